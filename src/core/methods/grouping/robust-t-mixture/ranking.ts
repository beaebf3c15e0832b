import { defineTask, type Context } from '@core/analysis/tasks';
import { selectColumns, selectRows } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import {
  fitMixture,
  selectionsOf,
  withMoments,
  type Mixture,
  type MixtureFit,
  type Penalties,
  type Selections,
} from './mixture';
import { hasAllGroups, TOLERANCE, type ScaledGenes, type Tuned } from './tuning';

/** For each gene, the share of fits that selected its level, its spread, or either. */
export interface Ranking {
  level: Float64Array;
  spread: Float64Array;
  either: Float64Array;
  /** The share of fits in which a group emptied. */
  lostGroup: number;
  /** Whether the penalties were scaled to the resamples' size. */
  scaled: boolean;
}

interface Batch {
  key: string;
  mixture: Mixture;
  penalties: Penalties;
  scaled: boolean;
  count: number;
}

const BATCH_SIZE = 10;
const MOST_LOST = 0.1;

function emptyRanking(genes: number): Ranking {
  const blank = () => new Float64Array(genes);
  return { level: blank(), spread: blank(), either: blank(), lostGroup: 0, scaled: false };
}

/** Whether one sample, counting all its copies, has most of the say in a group. */
function restsOnOneSample(
  { memberships, weights }: MixtureFit,
  group: number,
  drawn: number[],
): boolean {
  const says = new Map<number, number>();
  drawn.forEach((sample, at) => {
    const cell = group * drawn.length + at;
    says.set(sample, (says.get(sample) ?? 0) + memberships.values[cell] * weights.values[cell]);
  });
  return 2 * Math.max(...says.values()) >= sum([...says.values()]);
}

/** With many genes, a group can close in on one sample and select them all. That is not counted. */
function selectionsOfSoundGroups(fit: MixtureFit, drawn: number[]): Selections {
  const { shares, locations, scales } = fit.mixture;
  const sound = indices(shares.length).filter((group) => !restsOnOneSample(fit, group, drawn));
  return selectionsOf({
    locations: selectRows(locations, sound),
    scales: selectRows(scales, sound),
  });
}

function addSelections(ranking: Ranking, { level, spread }: Selections): Ranking {
  level.forEach((selected, gene) => {
    ranking.level[gene] += selected;
    ranking.spread[gene] += spread[gene];
    ranking.either[gene] += selected | spread[gene];
  });
  return ranking;
}

/** Without resampling, every share is 0 or 1. */
export function rankingOfOneFit(mixture: Mixture): Ranking {
  return addSelections(emptyRanking(mixture.locations.columns), selectionsOf(mixture));
}

const resampleTask = defineTask(
  'robust-t-mixture/resample',
  ({ values, options }: ScaledGenes, batch: Batch, context): Ranking => {
    const size = Math.ceil(values.columns / 2);
    const factor = batch.scaled ? Math.sqrt(size / values.columns) : 1;
    const { location, scale } = batch.penalties;
    const settings = {
      penalties: { location: location * factor, scale: scale * factor },
      maxIterations: options.iterations,
      relativeTolerance: TOLERANCE,
    };
    const counts = emptyRanking(values.rows);
    for (let done = 0; done < batch.count; done++) {
      const drawn = indices(size).map(() => context.random.integer(values.columns));
      const fit = withMoments(selectColumns(values, drawn), (moments) =>
        fitMixture(moments, batch.mixture, settings),
      );
      addSelections(counts, selectionsOfSoundGroups(fit, drawn));
      if (!hasAllGroups(fit, 1)) counts.lostGroup++;
      context.progress((done + 1) / batch.count);
    }
    return counts;
  },
);

async function resample(problem: ScaledGenes, fit: Tuned, scaled: boolean, context: Context) {
  const { resamples } = problem.options;
  const { mixture, penalties } = fit;
  const batches = indices(Math.ceil(resamples / BATCH_SIZE)).map((batch) => ({
    key: String(batch),
    mixture,
    penalties,
    scaled,
    count: Math.min(BATCH_SIZE, resamples - batch * BATCH_SIZE),
  }));
  const parts = await context.map(resampleTask, problem, batches);
  const shareOf = (count: (part: Ranking) => number) => sum(parts.map(count)) / resamples;
  const shares = (kind: 'level' | 'spread' | 'either') =>
    parts[0][kind].map((_, gene) => shareOf((part) => part[kind][gene]));
  return {
    level: shares('level'),
    spread: shares('spread'),
    either: shares('either'),
    lostGroup: shareOf((part) => part.lostGroup),
    scaled,
  };
}

/** From refits to half-size resamples drawn with replacement. */
export async function rankGenes(
  problem: ScaledGenes,
  fit: Tuned,
  context: Context,
): Promise<Ranking> {
  const rule = problem.options.resamplePenalty;
  const label = `Ranking genes for ${fit.mixture.shares.length} groups`;
  const ranking = await resample(problem, fit, rule === 'scaled', context.stage(label, 0, 0.7));
  if (rule !== 'automatic' || fit.forced || ranking.lostGroup <= MOST_LOST) return ranking;
  const gentler = await resample(problem, fit, true, context.stage(label, 0.7, 1));
  // A small group is often not drawn at all, and then weaker penalties would only let noise in.
  return gentler.lostGroup <= ranking.lostGroup / 2 ? gentler : ranking;
}
