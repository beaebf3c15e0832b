import { covariateNames, type CovariateCoding } from '@core/data/covariates';
import { baselineCovariates, type Visits } from '@core/data/visits';
import type { MixedModel } from '@core/models/mixed/marginal';
import {
  selectStatistics,
  subjectStatistics,
  type SubjectStatistics,
} from '@core/models/mixed/statistics';
import { basisSize, evaluateBasis, type TimeBasis } from '@core/models/splines';
import { matrixOf, rowOf, selectRows, zeros, type Matrix } from '@core/numeric/matrix';
import { whitenRows, type Whitening } from '@core/numeric/orthonormal-design';
import { covarianceFactor, residualVariance, type Classes, type Structure } from './parameters';

/**
 * Turns visits into working units, in which the columns are orthonormal and the measurement is
 * standardised. The search is therefore the same whatever the units and origins in the file.
 */
export interface Design {
  structure: Structure;
  basis: TimeBasis;
  codings: CovariateCoding[];
  /** Which encoded covariates act on the measurement, and which on membership. */
  outcomeColumns: number[];
  membershipColumns: number[];
  outcomeWhitening: Whitening;
  membershipWhitening: Whitening;
  response: { centre: number; scale: number };
}

export interface GrowthModel {
  design: Design;
  classes: Classes;
  /** The earliest and latest time in the data that were fitted. */
  timeRange: [number, number];
}

/** The data as the likelihood sees them. */
export interface Problem {
  structure: Structure;
  statistics: SubjectStatistics;
  /** subjects × membership columns. */
  membership: Matrix;
}

export function encodedColumns(codings: CovariateCoding[], names: string[]): number[] {
  const owners = codings.flatMap((coding) => covariateNames([coding]).map(() => coding.column));
  return owners.flatMap((owner, at) => (names.includes(owner) ? [at] : []));
}

/** visits × (curve terms, covariates). */
export function outcomeRows(
  { times, covariates }: Visits,
  basis: TimeBasis,
  columns: number[],
): Matrix {
  const terms = basisSize(basis);
  const rows = zeros(times.length, terms + columns.length);
  times.forEach((time, visit) => {
    const row = evaluateBasis(basis, time, rowOf(rows, visit));
    columns.forEach(
      (column, at) => (row[terms + at] = covariates.values[visit * covariates.columns + column]),
    );
  });
  return rows;
}

/** subjects × (1, covariates at the first visit). */
export function membershipRows(visits: Visits, columns: number[]): Matrix {
  const baseline = baselineCovariates(visits);
  return matrixOf(baseline.rows, 1 + columns.length, (subject, at) =>
    at === 0 ? 1 : baseline.values[subject * baseline.columns + columns[at - 1]],
  );
}

export function problemOf(visits: Visits, design: Design): Problem {
  const { structure, response } = design;
  const rows = whitenRows(
    design.outcomeWhitening,
    outcomeRows(visits, design.basis, design.outcomeColumns),
  );
  const values = visits.values.values.map((value) => (value - response.centre) / response.scale);
  return {
    structure,
    statistics: subjectStatistics(visits.offsets, rows, values, structure.randomCount),
    membership: whitenRows(
      design.membershipWhitening,
      membershipRows(visits, design.membershipColumns),
    ),
  };
}

export function subproblem(
  { structure, statistics, membership }: Problem,
  subjects: number[],
): Problem {
  return {
    structure,
    statistics: selectStatistics(statistics, subjects),
    membership: selectRows(membership, subjects),
  };
}

/** The working design row at one time; the covariates default to their means over all visits. */
export function designRow(
  { basis, outcomeWhitening }: Design,
  time: number,
  covariates?: number[],
): Float64Array {
  const values = evaluateBasis(basis, time, outcomeWhitening.means.slice());
  if (covariates) values.set(covariates, basisSize(basis));
  return whitenRows(outcomeWhitening, { rows: 1, columns: values.length, values }).values;
}

/** One class, as the shared mixed-model code knows it. */
export function mixedModelOf(structure: Structure, row: Float64Array): MixedModel {
  const variance = residualVariance(structure, row);
  const { l00, l10, l11 } = covarianceFactor(structure, row);
  const { randomCount, columns } = structure;
  return {
    coefficients: row.slice(0, columns),
    residualVariance: variance,
    relativeFactor: matrixOf(randomCount, randomCount, (effect, at) =>
      at > effect ? 0 : [l00, l10, l11][effect + at] / Math.sqrt(variance),
    ),
  };
}
