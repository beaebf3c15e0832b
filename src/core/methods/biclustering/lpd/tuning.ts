import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { filledMatrix, selectColumns, selectRows, type Matrix } from '@core/numeric/matrix';
import { argMax, indices, mean, standardError } from '@core/numeric/vector';
import { climb } from './em';
import { itemLogLikelihoods, mixtureLogLikelihoods } from './held-out';
import { priorOf, screens, type Options } from './options';
import { coVaryingRows } from './screen';
import { startFrom, startingWeights, trainingOf } from './start';

export interface Candidate {
  k: number;
  varianceScale: number;
}

/** Log-likelihoods per held-out item, as gains over one Gaussian per variable. */
export interface Score extends Candidate {
  gain: number;
  standardError: number;
  /** The standard error of its difference from the best candidate, item by item. */
  errorAgainstBest: number;
  /** The gain of the diagonal Gaussian mixture. */
  mixtureGain: number;
}

interface Shared {
  data: Matrix;
  options: Options;
  candidates: Candidate[];
}

/** Held-out likelihood settles long before the bound does. */
const FOLD_TOLERANCE = 1e-4;
export const PLATEAU_ERRORS = 2;

const foldTask = defineTask(
  'lpd/fold',
  ({ data, options, candidates }: Shared, { held }: TaskItem & { held: number[] }, context) => {
    const { random } = context;
    const heldOut = new Set(held);
    const rest = indices(data.columns).filter((item) => !heldOut.has(item));
    const seen = selectColumns(data, rest);
    const rows = screens(options) ? coVaryingRows(seen) : indices(data.rows);
    const training = trainingOf(selectRows(seen, rows));
    const test = selectRows(selectColumns(data, held), rows);
    const together = filledMatrix(rest.length, 1, 1);
    const single = mixtureLogLikelihoods(training.powers, together, priorOf(options), test);
    const gains = (logs: number[]) => logs.map((own, at) => own - single[at]);
    const stopping = { maxIterations: options.iterations, relativeTolerance: FOLD_TOLERANCE };
    return candidates.map(({ k, varianceScale }, at) => {
      context.progress(at / candidates.length);
      const prior = priorOf(options, varianceScale);
      const weights = startingWeights(training, k, 0, random.fork(k));
      const fitted = climb(training.data, startFrom(training, weights, prior), prior, stopping);
      return {
        blended: gains(itemLogLikelihoods(test, fitted, options.draws, random)),
        mixture: gains(mixtureLogLikelihoods(training.powers, weights, prior, test)),
      };
    });
  },
);

export async function crossValidate(shared: Shared, context: Context): Promise<Score[]> {
  const shuffled = context.random.shuffle(indices(shared.data.columns));
  const count = Math.min(shared.options.folds, shuffled.length);
  const items = indices(count).map((fold) => {
    return { key: `${fold}`, held: shuffled.filter((_, at) => at % count === fold) };
  });
  const folds = await context.map(foldTask, shared, items);
  const gains = shared.candidates.map((_, at) => folds.flatMap((fold) => fold[at].blended));
  const best = gains[argMax(gains.map(mean))];
  return shared.candidates.map((candidate, at) => ({
    ...candidate,
    gain: mean(gains[at]),
    standardError: standardError(gains[at]),
    errorAgainstBest: standardError(gains[at].map((gain, item) => gain - best[item])),
    mixtureGain: mean(folds.flatMap((fold) => fold[at].mixture)),
  }));
}

export function peakOf(scores: Score[]): Score {
  return scores[argMax(scores.map(({ gain }) => gain))];
}

/** The first candidate that the best does not clearly beat. */
export function plateauStart(scores: Score[]): Score {
  const peak = peakOf(scores);
  const isLevel = (own: Score) => own.gain + PLATEAU_ERRORS * own.errorAgainstBest >= peak.gain;
  return scores.find(isLevel) ?? peak;
}
