import { chooseAmong, defineSolver, type Searched } from '@core/analysis/search/choice';
import type { Criterion, Noun } from '@core/analysis/search/description';
import { runStarts } from '@core/analysis/search/starts';
import type { Context } from '@core/analysis/tasks';
import { selectFeatures } from '@core/data/dataset';
import { rescaleRows } from '@core/models/feature-rows';
import { columnOf, selectRows, transpose, type Matrix, largestColumns } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import { blendsOf, climb, type Climbed, type Decomposition } from './em';
import { measureScaling, type Input } from './input';
import { priorOf, screens, tunesPrior, type Options } from './options';
import { resultOf, selectProcesses, SMALLEST_SHARE, type Result } from './result';
import { coVaryingRows } from './screen';
import { randomStart, startFrom, startingWeights, trainingOf } from './start';
import {
  crossValidate,
  peakOf,
  plateauStart,
  type Candidate,
  type Score,
  PLATEAU_ERRORS,
} from './tuning';

const TOLERANCE = 1e-6;
const VARIANCE_SCALES = [0.05, 0.1, 0.2, 0.3, 0.5];
/** Every start runs this long, and only the best goes on. Random blends take longer to part. */
const SHORT_RUN = { kmeans: 15, random: 60 };

const PROCESSES: Noun = ['process', 'processes'];
const BY_HELD_OUT: Criterion = { name: 'Held-out gain in log-likelihood', better: 'higher' };

interface Shared {
  data: Matrix;
  options: Options;
  varianceScale: number;
}

function occupiedProcesses(decomposition: Decomposition): number[] {
  const blends = blendsOf(decomposition);
  return indices(blends.columns).filter((at) => mean(columnOf(blends, at)) >= SMALLEST_SHARE);
}

const solveEachK = defineSolver(
  'lpd/fit',
  ({ data, options, varianceScale }: Shared, k, random, { progress }) => {
    const training = trainingOf(data);
    const prior = priorOf(options, varianceScale);
    const stopping = { maxIterations: options.iterations, relativeTolerance: TOLERANCE };
    const maxIterations = Math.min(options.iterations, SHORT_RUN[options.startFrom]);
    const { best, tally } = runStarts<Climbed, Climbed>({
      starts: k === 1 ? 1 : options.starts,
      begin(at) {
        const start =
          options.startFrom === 'random'
            ? randomStart(training, k, prior, random)
            : startFrom(training, startingWeights(training, k, at, random), prior);
        return climb(data, start, prior, { ...stopping, maxIterations });
      },
      finish: (brief) => climb(data, brief, prior, { ...stopping, onProgress: progress }),
      labels: ({ gamma }) => largestColumns(gamma),
    });
    if (!best) return null;
    const occupied = occupiedProcesses(best);
    const kept = occupied.length;
    const found = kept === k ? best : climb(data, selectProcesses(best, occupied), prior, stopping);
    return { k, kept, converged: found.converged, starts: tally, found };
  },
);

function candidatesOf({ ks }: Input, options: Options): Candidate[] {
  if (!tunesPrior(options)) return ks.map((k) => ({ k, varianceScale: options.variancePrior }));
  return VARIANCE_SCALES.map((varianceScale) => ({ k: ks[ks.length - 1], varianceScale }));
}

function choose(scores: Score[], options: Options): Candidate {
  return options.priors && !tunesPrior(options) ? plateauStart(scores) : peakOf(scores);
}

export async function fit(
  input: Input,
  options: Options,
  context: Context,
): Promise<Searched<Result>> {
  const { values } = input.matrix;
  const { centres, spreads } = measureScaling(values, options.standardise);
  const scaled = rescaleRows(values, centres, spreads);
  const data = options.blendsOf === 'samples' ? scaled : transpose(scaled);
  const candidates = candidatesOf(input, options);
  const tuned = candidates.length > 1;
  const scores = tuned
    ? await crossValidate({ data, options, candidates }, context.stage('Cross-validating', 0, 0.6))
    : [];
  const chosen = tuned ? choose(scores, options) : candidates[0];

  const rows = screens(options) ? coVaryingRows(scaled) : indices(scaled.rows);
  const counts = tunesPrior(options) ? [chosen.k] : input.ks;
  const { varianceScale } = chosen;
  const shared = { data: screens(options) ? selectRows(data, rows) : data, options, varianceScale };
  const fits = await solveEachK(shared, counts, context.stage('Fitting', tuned ? 0.6 : 0, 1));
  const trials = fits
    .filter((trial) => trial !== null)
    .map((trial) => {
      const own = scores.find((one) => one.k === trial.k && one.varianceScale === varianceScale);
      return { ...trial, score: own?.gain ?? NaN };
    });

  const ofRows = (all: Float64Array) => Float64Array.from(rows, (row) => all[row]);
  const setting = {
    matrix: selectFeatures(input.matrix, rows),
    scaling: { centres: ofRows(centres), spreads: ofRows(spreads) },
    rows,
    setAside: values.rows - rows.length,
    scores,
    options,
  };
  const name = options.priors
    ? `the smallest number within ${PLATEAU_ERRORS} paired standard errors of the best`
    : 'the best';
  const pick = (eligible: typeof trials) => eligible.find(({ k }) => k === chosen.k) ?? eligible[0];
  const plan = { noun: PROCESSES, criterion: BY_HELD_OUT, rule: { name, pick } };
  return chooseAmong(plan, trials, ({ k, found }) =>
    resultOf(found, { k, varianceScale }, setting),
  );
}
