// From estimates to z-scores, p-values and false discovery rates.
import type { Context } from '@core/analysis/tasks';
import { benjaminiHochberg } from '@core/models/tests/adjust';
import { normalQuantile } from '@core/numeric/distributions';
import { order } from '@core/numeric/vector';
import type { Options } from './options';
import {
  backgroundScatter,
  bendOf,
  betaUniformRate,
  fitBetaUniform,
  pValueOf,
  type BetaUniform,
} from './p-values';
import type { RatioEstimate } from './random-effects';
import { fitTwoGroups, localRates, nullTails, robustSpread, type TwoGroups } from './two-groups';

/** Fewer proteins cannot show what the unchanged ones look like. */
export const FEWEST_FOR_NULL = 100;
const SMALLEST_P = 1e-300;
const DEFAULT_RATES = { list: 0.05, local: 0.1 };

export interface NullModels {
  scatter?: number;
  twoGroups?: TwoGroups;
  betaUniform?: BetaUniform & { converged: boolean };
}

/** One entry for each tested protein; absent where the estimator has no such figure. */
export interface Tests {
  z?: number[];
  p?: number[];
  q: number[];
  local?: number[];
  models: NullModels;
}

export interface Rule {
  by: NonNullable<Options['callBy']>;
  cut: number;
}

async function testScores(
  estimates: RatioEstimate[],
  options: Options,
  context: Context,
): Promise<Tests> {
  const isLarge = estimates.length >= FEWEST_FOR_NULL;
  const isRaw = options.estimator === 'minque';
  const scatter = isLarge && !isRaw ? backgroundScatter(estimates) : undefined;
  const nominal = estimates.map((own) => Math.max(SMALLEST_P, pValueOf(own, scatter ?? 0)));
  const z = estimates.map(({ value, error }, at) =>
    isRaw ? value / error : -Math.sign(value) * normalQuantile(nominal[at] / 2),
  );
  if (!isLarge || robustSpread(z) < 1e-6)
    return { z, p: nominal, q: benjaminiHochberg(nominal), models: { scatter } };
  const nullModel = options.nullModel ?? (isRaw ? 'skew-normal' : 'normal');
  const twoGroups = await fitTwoGroups(z, { ...options, nullModel }, context);
  const p = isRaw ? nullTails(twoGroups, z) : nominal;
  const q = benjaminiHochberg(p);
  // The last protein of a list is its likeliest error, so a rate below q is noise in the fitted tails.
  const local = localRates(twoGroups, z).map((rate, at) => (isRaw ? rate : Math.max(rate, q[at])));
  return { z, p, q, local, models: { scatter, twoGroups } };
}

function testResamples(p: number[]): Tests {
  const q = benjaminiHochberg(p);
  if (p.length < FEWEST_FOR_NULL) return { p, q, models: {} };
  const betaUniform = fitBetaUniform(p);
  return {
    p,
    q,
    local: p.map((own) => betaUniformRate(betaUniform, own)),
    models: { betaUniform },
  };
}

/** The rate of the list that ends at each protein is the mean of its local rates. */
function testPosteriors(local: number[]): Tests {
  const q = [...local];
  let total = 0;
  order(local).forEach((at, rank) => (q[at] = (total += local[at]) / (rank + 1)));
  return { q, local, models: {} };
}

export async function testProteins(
  estimates: RatioEstimate[],
  options: Options,
  context: Context,
): Promise<Tests> {
  switch (options.estimator) {
    case 'bootstrap':
    case 'regression':
      return testResamples(estimates.flatMap(({ p }) => p ?? []));
    case 'replicates':
      return testPosteriors(estimates.flatMap(({ localRate }) => localRate ?? []));
    default:
      return testScores(estimates, options, context);
  }
}

export function wantedRule({ callBy, estimator }: Options): Rule['by'] {
  return callBy ?? (estimator === 'moderated' || estimator === 'missing' ? 'list' : 'local');
}

export function chooseRule({ local }: Tests, options: Options): Rule {
  const by = wantedRule(options);
  if (!local || by === 'list') return { by: 'list', cut: options.rate ?? DEFAULT_RATES.list };
  return { by, cut: by === 'bend' ? bendOf(local) : (options.rate ?? DEFAULT_RATES.local) };
}
