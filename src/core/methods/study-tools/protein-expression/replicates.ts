// A Gibbs sampler that pools replicates: each protein's mean is from an unchanged or a changed group.
import { defineTask, type Context } from '@core/analysis/tasks';
import type { SweepRange } from '@core/analysis/blocks/chain-sections';
import { diagnoseTrace, type ChainDiagnostics, type Trace } from '@core/models/chains';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import {
  indices,
  mean,
  median,
  percentileInterval,
  standardDeviation,
  sum,
} from '@core/numeric/vector';
import type { Options } from './options';
import { NORMAL_DEGREES, type RatioEstimate } from './random-effects';
import { robustSpread } from './two-groups';

const MOST_KEPT = 400;
/** The shape of every inverse gamma prior. */
const SHAPE = 2;
/** For the unchanged and the changed group. Spreads are in units of the proteins' robust spread. */
const PRIORS = [
  { count: 9, spread: 0.25 },
  { count: 1, spread: 5 },
];
const TRACED = [
  'Share of changed proteins',
  'Spread of unchanged proteins',
  'Spread between replicates',
];

interface Shared {
  /** Each protein's estimates, one for each replicate that has it. */
  proteins: RatioEstimate[][];
  unit: number;
  sweeps: number;
}

interface Group {
  share: number;
  centre: number;
  variance: number;
}

export interface Sampling {
  traces: Trace[];
  diagnostics: ChainDiagnostics[];
  sweeps: SweepRange;
}

function keptSweeps(sweeps: number): number[] {
  const burnIn = Math.floor(sweeps / 4);
  const every = Math.ceil((sweeps - burnIn) / MOST_KEPT);
  return indices(Math.floor((sweeps - burnIn) / every)).map((at) => burnIn + (at + 1) * every);
}

/** The normal posterior from a prior and one measurement. */
function drawBetween(
  prior: number,
  priorVariance: number,
  value: number,
  variance: number,
  random: Random,
): number {
  const trust = priorVariance / (priorVariance + variance);
  return random.normal(prior + trust * (value - prior), Math.sqrt(trust * variance));
}

/** Draws the group and mean with the replicates' true ratios integrated out, which mixes far faster. */
function drawProtein(
  replicates: RatioEstimate[],
  scatter: number,
  groups: Group[],
  random: Random,
) {
  let [precision, total] = [0, 0];
  for (const { value, error } of replicates) {
    const weight = 1 / (error * error + scatter);
    precision += weight;
    total += weight * value;
  }
  const [unchanged, changed] = groups.map(({ share, centre, variance }) => {
    const whole = variance + 1 / precision;
    return Math.log(share / Math.sqrt(whole)) - (total / precision - centre) ** 2 / (2 * whole);
  });
  const chanceUnchanged = logistic(unchanged - changed);
  const group = +(random.uniform() > chanceUnchanged);
  const ratio = drawBetween(
    groups[group].centre,
    groups[group].variance,
    total / precision,
    1 / precision,
    random,
  );
  let squares = 0;
  for (const { value, error } of replicates) {
    squares += (drawBetween(ratio, scatter, value, error * error, random) - ratio) ** 2;
  }
  return { chanceUnchanged, group, ratio, squares };
}

function drawGroups(members: number[][], groups: Group[], unit: number, random: Random): Group[] {
  const weights = PRIORS.map(({ count }, at) => random.gamma(count + members[at].length));
  return members.map((ratios, at) => {
    const { length } = ratios;
    const centre =
      length > 0
        ? drawBetween(0, unit ** 2, mean(ratios), groups[at].variance / length, random)
        : random.normal(0, unit);
    const squares = sum(ratios.map((ratio) => (ratio - centre) ** 2));
    const variance =
      ((PRIORS[at].spread * unit) ** 2 + squares / 2) / random.gamma(SHAPE + length / 2);
    return { share: weights[at] / sum(weights), centre, variance };
  });
}

const runChain = defineTask(
  'protein-expression/replicates',
  ({ proteins, unit, sweeps }: Shared, _: { key: string }, { random, progress }: Context) => {
    const kept = new Set(keptSweeps(sweeps));
    const dispersed = (spread: number) => (spread * unit) ** 2 * Math.exp(random.normal());
    let groups = PRIORS.map(({ count, spread }) => ({
      share: count,
      centre: 0,
      variance: dispersed(spread),
    }));
    let scale = dispersed(0.5);
    const scatters = proteins.map(() => scale);
    const ratios = proteins.map((): number[] => []);
    const chances = proteins.map(() => 0);
    const traced: number[][] = [];
    for (let sweep = 1; sweep <= sweeps; sweep++) {
      const members: number[][] = [[], []];
      const isKept = kept.has(sweep);
      proteins.forEach((replicates, at) => {
        const drawn = drawProtein(replicates, scatters[at], groups, random);
        scatters[at] = (scale + drawn.squares / 2) / random.gamma(SHAPE + replicates.length / 2);
        members[drawn.group].push(drawn.ratio);
        if (!isKept) return;
        ratios[at].push(drawn.ratio);
        chances[at] += drawn.chanceUnchanged / kept.size;
      });
      groups = drawGroups(members, groups, unit, random);
      scale =
        random.gamma(SHAPE * (1 + proteins.length)) /
        (SHAPE / unit ** 2 + sum(scatters.map((own) => 1 / own)));
      if (isKept) traced.push([groups[1].share, Math.sqrt(groups[0].variance), Math.sqrt(scale)]);
      progress(sweep / sweeps);
    }
    return { ratios, chances, traced };
  },
);

export async function poolReplicates(
  proteins: RatioEstimate[][],
  { chains, sweeps }: Options,
  context: Context,
): Promise<{ estimates: RatioEstimate[]; sampling: Sampling }> {
  const unit = Math.max(
    robustSpread(proteins.map((own) => mean(own.map(({ value }) => value)))),
    median(proteins.flat().map(({ error }) => error)),
  );
  const items = indices(chains).map((at) => ({ key: String(at) }));
  const runs = await context.map(runChain, { proteins, unit, sweeps }, items);
  const estimates = proteins.map(({ length }, at): RatioEstimate => {
    const draws = runs.flatMap(({ ratios }) => ratios[at]);
    return {
      value: mean(draws),
      error: standardDeviation(draws),
      degrees: NORMAL_DEGREES,
      interval: percentileInterval(draws),
      localRate: mean(runs.map(({ chances }) => chances[at])),
      ...(length === 1 && { note: 'In one replicate only' }),
    };
  });
  const traces = TRACED.map((name, at) => ({
    name,
    chains: runs.map(({ traced }) => traced.map((values) => values[at])),
  }));
  const kept = keptSweeps(sweeps);
  return {
    estimates,
    sampling: {
      traces,
      diagnostics: traces.map(diagnoseTrace),
      sweeps: [kept[0], kept[kept.length - 1]],
    },
  };
}
