// Protein ratios from models that use incomplete cases.
import type { Context } from '@core/analysis/tasks';
import type { Random } from '@core/numeric/random';
import { argMax, indices, mean, sum, variance } from '@core/numeric/vector';
import { defineProteinTask } from './batches';
import {
  fitIncomplete,
  independentStart,
  littleTest,
  patternsOf,
  type GapTest,
} from './incomplete';
import type { Options } from './options';
import { NO_VARIANCE, NORMAL_DEGREES, type RatioEstimate } from './random-effects';
import { groupBy, isComplete, scansOf, type Peptide, type Protein } from './input';
import { gapTest, patternMixture, posteriorOfRatio, summariseMonotone } from './single-peptide';

export const MOST_PEPTIDES = 5;
export const CASE_RESAMPLES = 50;
export const LAMBDAS = [0.5, 1, Infinity];
/** With fewer, the posterior of the ratio has no variance. */
const FEWEST_PAIRS = 6;
const PRIOR_CASES = 1;

interface Common {
  value: number;
  /** Of the mean of these peptides, which are themselves a sample of the protein's. */
  variance: number;
  peptides: string[];
  cases: number;
  missingShare: number;
  test: GapTest | null;
}

export interface SeveralPeptides extends Common {
  kind: 'several';
  degrees: number | null;
  patterns: { seen: number[]; count: number }[];
}

export interface OnePeptide extends Common {
  kind: 'one';
  completeCase: number;
  interval: [number, number];
  /** The ratio at each of `LAMBDAS`; null unless the two intensities rise together. */
  sensitivity: (number | null)[];
}

export type GapModel = (SeveralPeptides | OnePeptide) & { protein: string };

/** Cases × peptides. A case is the nth scan of a fraction. */
function casesOf(peptides: Peptide[]): number[][] {
  const cases = new Map<string, number[]>();
  peptides.forEach(({ occurrences }, column) => {
    for (const [place, own] of groupBy(
      occurrences,
      (one) => `${one.experiment}\t${one.fraction}`,
    )) {
      for (const [rank, scan] of own.flatMap(({ scans }) => scans).entries()) {
        if (!isComplete(scan)) continue;
        const key = `${place}\t${rank}`;
        const values = cases.get(key) ?? peptides.map(() => NaN);
        values[column] = scan.heavy - scan.light;
        cases.set(key, values);
      }
    }
  });
  return [...cases.values()];
}

/** The most frequent peptides, as many as have enough ratios each for their covariances. */
function frequentPeptides({ peptides }: Protein): Peptide[] {
  return peptides
    .map((peptide) => ({ peptide, count: scansOf(peptide).filter(isComplete).length }))
    .sort((a, b) => b.count - a.count)
    .filter(({ count }, rank) => rank < MOST_PEPTIDES && count >= rank + 4)
    .map(({ peptide }) => peptide);
}

function fitSeveral(protein: Protein, options: Options, random: Random): SeveralPeptides | null {
  const peptides = frequentPeptides(protein);
  if (peptides.length < 2) return null;
  const cases = casesOf(peptides);
  const patterns = patternsOf(cases);
  const settings = { estimateDegrees: false, priorCases: PRIOR_CASES, relativeTolerance: 1e-6 };
  const normal = fitIncomplete(patterns, independentStart(cases), settings);
  if (!normal) return null;
  const isRobust = options.tails === 't';
  const model = isRobust
    ? fitIncomplete(patterns, normal, { ...settings, estimateDegrees: true })
    : normal;
  if (!model) return null;
  const resampled = indices(CASE_RESAMPLES).flatMap(() => {
    const drawn = random.resample(cases.length).map((at) => cases[at]);
    const refit = fitIncomplete(patternsOf(drawn), model, { ...settings, relativeTolerance: 1e-3 });
    return refit ? mean(refit.means) : [];
  });
  if (resampled.length < CASE_RESAMPLES / 2) return null;
  const gaps = sum(patterns.map((own) => own.unseen.length * own.cases.length));
  return {
    kind: 'several',
    value: mean(model.means),
    variance: variance(resampled),
    peptides: peptides.map(({ name }) => name),
    cases: cases.length,
    missingShare: gaps / (cases.length * peptides.length),
    test: littleTest(patterns, normal),
    degrees: isRobust ? model.degrees : null,
    patterns: patterns.map((own) => ({ seen: own.seen, count: own.cases.length })),
  };
}

function fitOne(peptide: Peptide, options: Options, random: Random): OnePeptide | null {
  const given = scansOf(peptide);
  // The model lets one label have gaps: the one that has more.
  const gaps = (['heavy', 'light'] as const).map(
    (label) => given.filter((scan) => Number.isNaN(scan[label])).length,
  );
  const sign = argMax(gaps) === 0 ? 1 : -1;
  const scans =
    sign > 0 ? given : given.map((scan) => ({ ...scan, light: scan.heavy, heavy: scan.light }));
  const pairs = scans.filter(isComplete);
  if (pairs.length < FEWEST_PAIRS) return null;
  const lightOnly = scans.filter(({ heavy }) => Number.isNaN(heavy)).map(({ light }) => light);
  const data = summariseMonotone(pairs, lightOnly);
  if (data.complete.lightVariance < NO_VARIANCE) return null;
  const ratioAt = (lambda: number) => sign * (patternMixture(data, lambda).heavy - data.light);
  const posterior = posteriorOfRatio(data, options.draws, random);
  const [low, high] = posterior.interval;
  return {
    kind: 'one',
    value: ratioAt(0),
    variance: posterior.variance,
    peptides: [peptide.name],
    cases: data.cases,
    missingShare: lightOnly.length / data.cases,
    test: gapTest(data),
    completeCase: sign * (data.complete.heavy - data.complete.light),
    interval: sign > 0 ? [low, high] : [-high, -low],
    sensitivity: LAMBDAS.map((lambda) => (data.complete.covariance > 0 ? ratioAt(lambda) : null)),
  };
}

const fitProteins = defineProteinTask('gaps', (protein, options, random): GapModel | null => {
  const { peptides } = protein;
  const model =
    peptides.length === 1
      ? fitOne(peptides[0], options, random)
      : fitSeveral(protein, options, random);
  return model && { ...model, protein: protein.name };
});

/**
 * `fallbacks` are the moderated estimates, which serve the proteins with too few cases. They also
 * set a floor under each error: resampling the same peptides cannot show how others would differ.
 */
export async function estimateWithGaps(
  proteins: Protein[],
  fallbacks: (RatioEstimate | null)[],
  options: Options,
  context: Context,
): Promise<{ estimates: (RatioEstimate | null)[]; gapModels: GapModel[] }> {
  const models = await fitProteins(proteins, options, context);
  const estimates = models.map((model, at) => {
    const fallback = fallbacks[at];
    if (!model) return fallback && { ...fallback, note: 'Too few cases: moderated estimate' };
    const own = Math.sqrt(model.variance);
    if (!fallback) return { value: model.value, error: own, degrees: NORMAL_DEGREES };
    const unusedPeptides = Math.sqrt(proteins[at].peptides.length / model.peptides.length);
    return {
      value: model.value,
      error: Math.max(own, fallback.error * unusedPeptides),
      degrees: fallback.degrees,
    };
  });
  return { estimates, gapModels: models.filter((model) => model !== null) };
}
