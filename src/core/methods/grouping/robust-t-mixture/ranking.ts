import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { selectColumns, selectRows, type Matrix } from '@core/numeric/matrix';
import { indices, mean, sum } from '@core/numeric/vector';
import {
  fitMixture,
  selectionsOf,
  withMoments,
  type Mixture,
  type MixtureFit,
  type Selections,
  type Settings,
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

const BATCH_SIZE = 10;
const MOST_LOST = 0.1;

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

function sharesSelected(fits: Selections[]): Pick<Ranking, 'level' | 'spread' | 'either'> {
  const [level, spread, either] = indices(3).map(() => new Float64Array(fits[0].level.length));
  for (const fit of fits) {
    fit.level.forEach((selected, gene) => {
      level[gene] += selected;
      spread[gene] += fit.spread[gene];
      either[gene] += selected | fit.spread[gene];
    });
  }
  const shares = (counts: Float64Array) => counts.map((count) => count / fits.length);
  return { level: shares(level), spread: shares(spread), either: shares(either) };
}

/** Without resampling, every share is 0 or 1. */
export function rankingOfOneFit(mixture: Mixture): Ranking {
  return { ...sharesSelected([selectionsOf(mixture)]), lostGroup: 0, scaled: false };
}

const halfOf = ({ columns }: Matrix): number => Math.ceil(columns / 2);

const refitHalves = defineResampling(
  'robust-t-mixture/resample',
  (
    { values, mixture, settings }: { values: Matrix; mixture: Mixture; settings: Settings },
    random,
  ) => {
    const drawn = random.resample(values.columns, halfOf(values));
    const fit = withMoments(selectColumns(values, drawn), (moments) =>
      fitMixture(moments, mixture, settings),
    );
    return { ...selectionsOfSoundGroups(fit, drawn), lostGroup: !hasAllGroups(fit, 1) };
  },
  BATCH_SIZE,
);

async function resample(
  { values, options }: ScaledGenes,
  { mixture, penalties }: Tuned,
  scaled: boolean,
  context: Context,
): Promise<Ranking> {
  const factor = scaled ? Math.sqrt(halfOf(values) / values.columns) : 1;
  const settings = {
    penalties: { location: penalties.location * factor, scale: penalties.scale * factor },
    maxIterations: options.iterations,
    relativeTolerance: TOLERANCE,
  };
  const refits = await refitHalves({ values, mixture, settings }, options.resamples, context);
  return {
    ...sharesSelected(refits),
    lostGroup: mean(refits.map((refit) => +refit.lostGroup)),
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
