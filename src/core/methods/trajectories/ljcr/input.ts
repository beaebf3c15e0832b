import { checkedInput, type VisitsInput } from '@core/families/trajectories/covariate-classes';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { formatCount, listed } from '@core/data/text';
import { readVisits, visitTable, type Visits } from '@core/data/visits';
import { columnOf } from '@core/numeric/matrix';
import { median } from '@core/numeric/vector';
import { fillGaps, gapRules, type GapRule } from './gaps';
import type { Options } from './options';
import { profileRecipe, subjectMeans, type ProfileRecipe } from './profiles';

export interface Input extends VisitsInput {
  gapRules: GapRule[];
  filledGaps: boolean;
}

const MOST_LINKED_AUTOMATICALLY = 500;
const MOST_LINKED = 2000;
const TIED_SHARE = 0.3;

/** The graphical lasso's penalty, or null for a diagonal covariance. */
export function rhoFor(
  { covariance, rho }: Options,
  subjects: number,
  amounts: number,
): number | null {
  const isTooWide = covariance === 'automatic' && amounts > MOST_LINKED_AUTOMATICALLY;
  if (covariance === 'diagonal' || isTooWide || amounts < 2) return null;
  return rho ?? Math.sqrt(2 * subjects * Math.log(amounts)) / 2;
}

function profileWarnings(visits: Visits, { amounts, categories }: ProfileRecipe): string[] {
  const means = subjectMeans(visits);
  const tied = amounts.filter(({ column }) => {
    const values = columnOf(means, column);
    const middle = median(values);
    return values.filter((value) => value === middle).length > TIED_SHARE * values.length;
  });
  const names = (some: { name: string }[]) => listed(some.map(({ name }) => `"${name}"`));
  return [
    categories.length > 0 &&
      `The normal model of the covariates does not suit ${names(categories)}, so each class has a share for each category instead, unrelated to its other covariates.`,
    tied.length > 0 &&
      `Many subjects have the very same value of ${names(tied)}, which a normal model does not expect, so classes may form around that value. If the numbers are grades or codes, mark them as categories.`,
  ].filter((warning) => warning !== false);
}

export function readInput(data: Dataset, options: Options): Input {
  const { subject, covariates, categorical } = options;
  if (subject === null)
    throw new InputError('no-subject', 'Choose the column that names the subjects.', {
      option: 'subject',
    });
  const raw = visitTable(data, subject);
  const rules = gapRules(raw, covariates, categorical);
  const { table, warnings } = fillGaps(raw, rules, options);
  const visits = readVisits({ shape: 'table', table, clinical: null }, options, {
    covariates,
    categorical,
  });
  const input = checkedInput(visits, options.degree, options.k);
  const recipe = profileRecipe(visits);
  if (options.covariance === 'sparse' && recipe.amounts.length > MOST_LINKED) {
    throw new InputError(
      'too-large',
      `Links can be estimated among at most ${formatCount(MOST_LINKED)} covariates. Choose fewer, or no links.`,
      { option: 'covariance' },
    );
  }
  return {
    visits,
    gapRules: rules,
    filledGaps: warnings.length > 0,
    warnings: [...input.warnings, ...warnings, ...profileWarnings(visits, recipe)],
  };
}
