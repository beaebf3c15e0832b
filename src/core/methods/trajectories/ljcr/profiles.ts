// A subject's profile is the mean of each covariate over their visits.
import { covariateNames } from '@core/data/covariates';
import type { Visits } from '@core/data/visits';
import { columnOf, matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { standardisationOf, varies, type Standardisation } from '@core/numeric/standardise';
import { extent, indices, sum } from '@core/numeric/vector';

/** Columns are those of `Visits.covariates`. It is part of a saved model. */
export interface ProfileRecipe {
  amounts: (Standardisation & { name: string; column: number })[];
  /** Each column runs from `low` to `high`; the reference level has no column. */
  categories: { name: string; columns: number[]; low: number; high: number }[];
}

export interface Profiles {
  /** Subjects × amounts, standardised. */
  amounts: Matrix;
  /** Subjects × the levels of every category: the share of the subject's visits at that level. */
  levels: Matrix;
}

export function subjectMeans({ covariates, offsets, ids }: Visits): Matrix {
  const means = zeros(ids.length, covariates.columns);
  for (const subject of indices(ids.length)) {
    const own = rowOf(means, subject);
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      const row = rowOf(covariates, visit);
      const seen = visit - offsets[subject] + 1;
      for (let at = 0; at < row.length; at++) own[at] += (row[at] - own[at]) / seen;
    }
  }
  return means;
}

export function profileRecipe(visits: Visits): ProfileRecipe {
  const means = subjectMeans(visits);
  const recipe: ProfileRecipe = { amounts: [], categories: [] };
  let next = 0;
  for (const coding of visits.codings) {
    const name = coding.column;
    const columns = covariateNames([coding]).map(() => next++);
    if (!columns.some((column) => varies(columnOf(means, column)))) continue;
    const [column] = columns;
    const values = columnOf(visits.covariates, column);
    const [low, high] = coding.levels ? [0, 1] : extent(values);
    if (coding.levels || values.every((value) => value === low || value === high)) {
      recipe.categories.push({ name, columns, low, high });
    } else recipe.amounts.push({ name, column, ...standardisationOf(columnOf(means, column)) });
  }
  return recipe;
}

export function buildProfiles(visits: Visits, { amounts, categories }: ProfileRecipe): Profiles {
  const means = subjectMeans(visits);
  const meanOf = (subject: number, column: number) =>
    means.values[subject * means.columns + column];
  const levels = zeros(means.rows, sum(categories.map(({ columns }) => columns.length + 1)));
  for (const subject of indices(means.rows)) {
    const shares = categories.flatMap(({ columns, low, high }) => {
      const others = columns.map((column) =>
        Math.min(1, Math.max(0, (meanOf(subject, column) - low) / (high - low))),
      );
      return [Math.max(0, 1 - sum(others)), ...others];
    });
    rowOf(levels, subject).set(shares);
  }
  return {
    amounts: matrixOf(means.rows, amounts.length, (subject, at) => {
      const { column, centre, scale } = amounts[at];
      return (meanOf(subject, column) - centre) / scale;
    }),
    levels,
  };
}
