import type { Random } from '../../numeric/random';
import { argMax, extent, indices, sum } from '../../numeric/vector';
import { leadOver, totalGain, tuningWeights, type CrossValidated } from '../cross-validation';
import type { MultinomialFit } from '../multinomial/fit';
import {
  EXACT,
  ROUGH,
  withRegressions,
  type Coefficients,
  type PenalisedRegression,
  type ScoreData,
  type Strength,
} from './regression';
import { geneScores } from './score';

/** What is null is chosen by cross-validation. `genes` asks for a lasso of at most that size. */
export interface Request {
  lambda: number | null;
  mixing: number | null;
  genes: number | null;
}

/** Its `gains` are one per fold, as a partial likelihood has no share for each sample. */
export type Trial = Strength & CrossValidated & { genes: number };

export interface TunedScore {
  coefficients: Coefficients;
  converged: boolean;
  chosen: Trial;
  trials: Trial[];
  /** Each sample's gene score from the fold that held it out. */
  heldOut: Float64Array;
}

/** All but ridge, which suits the many weak signals of most real cohorts. */
export const SCORE_MIXING = 0.001;
const TUNING_RATIO = 0.8;
const MOST_STEPS = 45;
/** A weak signal spread over many genes can show only after the first few have done harm. */
const FEWEST_STEPS = 8;
const PATIENCE = 4;
/** Of the best gain so far. A fixed amount would stop ridge, whose first gains are tiny, at its start. */
const NEGLIGIBLE_SHARE = 0.002;

const SIZE_RATIO = 0.9;
const MOST_SIZE_STEPS = 50;
const BISECTIONS = 5;

/** For each of the ascending sizes, the weakest lasso before the path first outgrows it. */
function lassoBySize(whole: PenalisedRegression, sizes: number[]) {
  const fitAt = (lambda: number, start: MultinomialFit) => ({
    lambda,
    fit: whole.fit({ lambda, mixing: 1 }, start, EXACT),
  });
  const empty = whole.withoutGenes();
  const path = [{ lambda: whole.firstLambda(), fit: empty }];
  return sizes.map((size) => {
    const isOver = ({ fit }: (typeof path)[number]) => fit.features.length > size;
    while (!path.some(isOver) && path.length <= MOST_SIZE_STEPS) {
      const { lambda, fit } = path[path.length - 1];
      path.push(fitAt(lambda * SIZE_RATIO, fit));
    }
    const over = path.findIndex(isOver);
    if (over < 0) return path[path.length - 1];
    let [within, beyond] = [path[over - 1], path[over]];
    for (let step = 0; step < BISECTIONS && within.fit.features.length < size; step++) {
      const middle = fitAt(Math.sqrt(within.lambda * beyond.lambda), within.fit);
      [within, beyond] = isOver(middle) ? [within, middle] : [middle, beyond];
    }
    return within;
  });
}

/** A lasso of at most each of these ascending numbers of genes. */
export function shortScores(data: ScoreData, sizes: number[]): Coefficients[] {
  return withRegressions(data, [], (whole) =>
    lassoBySize(whole, sizes).map(({ fit }) => whole.coefficientsOf(fit)),
  );
}

/** Weakens the penalty in all folds together, until the held-out samples stop gaining. */
function followPath(
  data: ScoreData,
  parts: PenalisedRegression[],
  strengths: Strength[],
  onStep: (step: number) => void,
) {
  let fits = parts.map((part) => part.withoutGenes());
  const bases = parts.map((part, fold) => part.heldOutLikelihood(fits[fold]));
  const isMeasured = data.outcome.kind === 'continuous';
  const dispersion = (isMeasured && (-2 * sum(bases)) / data.genes.columns) || 1;
  const steps: { trial: Trial; fits: MultinomialFit[] }[] = [];
  let [record, sinceRecord] = [0, 0];
  for (const strength of strengths) {
    fits = fits.map((fit, fold) => parts[fold].fit(strength, fit, ROUGH));
    const gains = Float64Array.from(
      parts,
      (part, fold) => (part.heldOutLikelihood(fits[fold]) - bases[fold]) / dispersion,
    );
    const genes = Math.round(sum(fits.map(({ features }) => features.length)) / fits.length);
    steps.push({ trial: { ...strength, gains, genes }, fits });
    onStep(steps.length);
    sinceRecord = sum(gains) > record * (1 + NEGLIGIBLE_SHARE) ? 0 : sinceRecord + 1;
    if (sinceRecord === 0) record = sum(gains);
    if (steps.length >= FEWEST_STEPS && sinceRecord >= PATIENCE) break;
  }
  const trials = steps.map(({ trial }) => trial);
  return { trials, ...steps[argMax(trials.map(totalGain))] };
}

/** Ridge's best strength can lie anywhere over several powers of ten, and matters less. */
const ratioFor = (mixing: number): number => TUNING_RATIO ** (mixing > SCORE_MIXING ? 1 : 2);

function pathsFor(whole: PenalisedRegression, { lambda, mixing, genes }: Request): Strength[][] {
  if (genes !== null) return [[{ lambda: lassoBySize(whole, [genes])[0].lambda, mixing: 1 }]];
  if (lambda !== null) return [[{ lambda, mixing: mixing ?? 1 }]];
  whole.withoutGenes();
  const first = whole.firstLambda();
  return (mixing === null ? [SCORE_MIXING, 1] : [mixing]).map((share) =>
    indices(MOST_STEPS).map((step) => ({
      // Ridge drops no gene at any strength, so its path starts where glmnet's does.
      lambda: (first / Math.max(share, SCORE_MIXING)) * ratioFor(share) ** (step + 1),
      mixing: share,
    })),
  );
}

export function tuneScore(
  data: ScoreData,
  request: Request,
  random: Random,
  progress: (fraction: number) => void = () => undefined,
): TunedScore {
  return withRegressions(data, tuningWeights(data, random), (whole, parts) => {
    const plans = pathsFor(whole, request);
    const paths = plans.map((strengths, at) =>
      followPath(data, parts, strengths, (step) =>
        progress((at + step / MOST_STEPS) / plans.length),
      ),
    );
    // On real cohorts a score of many genes is the steadier, so the lasso has to prove itself.
    const [first, lasso = first] = paths;
    const { trial: chosen, fits } = leadOver(lasso.trial, first.trial) > 1 ? lasso : first;
    const heldOut = new Float64Array(data.genes.columns);
    parts.forEach((part, fold) => {
      geneScores(part.coefficientsOf(fits[fold]), data.genes).forEach((score, sample) => {
        if (part.weights[sample] === 0) heldOut[sample] = score;
      });
    });
    const fit = whole.fit(chosen, fits[0], EXACT);
    const trials = paths.flatMap((path) => path.trials);
    const coefficients = whole.coefficientsOf(fit);
    return { coefficients, converged: fit.converged, chosen, trials, heldOut };
  });
}

/** Odds or hazards this far apart, in logs, come from an estimate that is running off. */
const RUNAWAY_SPAN = 12;

/** The covariates whose effect has no finite estimate, or as good as none. */
export function runawayCovariates(
  { outcome, covariates }: ScoreData,
  { effects }: Coefficients,
): number[] {
  if (outcome.kind === 'continuous') return [];
  return indices(effects.length).filter((row) => {
    const [low, high] = extent(geneScores({ rows: [row], weights: [effects[row]] }, covariates));
    return high - low > RUNAWAY_SPAN;
  });
}
