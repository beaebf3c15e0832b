import { bestStart } from '@core/analysis/search/starts';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { selectFeatures } from '@core/data/dataset';
import { rescaleRows } from '@core/models/feature-rows';
import { columnOf, selectRows, transpose, type Matrix } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import { blendsOf, climb, type Climbed, type Decomposition } from './em';
import { measureScaling, type Input } from './input';
import { priorOf, screens, tunesPrior, type Options } from './options';
import { resultOf, selectProcesses, SMALLEST_SHARE, type Result } from './result';
import { coVaryingRows } from './screen';
import { randomStart, startFrom, startingWeights, trainingOf } from './start';
import { crossValidate, peakOf, plateauStart, type Candidate, type Score } from './tuning';

const TOLERANCE = 1e-6;
const VARIANCE_SCALES = [0.05, 0.1, 0.2, 0.3, 0.5];
/** Every start runs this long, and only the best goes on. Random blends take longer to part. */
const SHORT_RUN = { kmeans: 15, random: 60 };

function occupiedProcesses(decomposition: Decomposition): number[] {
  const blends = blendsOf(decomposition);
  return indices(blends.columns).filter((at) => mean(columnOf(blends, at)) >= SMALLEST_SHARE);
}

const fitTask = defineTask(
  'lpd/fit',
  (
    { data, options }: { data: Matrix; options: Options },
    { k, varianceScale }: TaskItem & Candidate,
    { random, progress },
  ): Climbed => {
    const training = trainingOf(data);
    const prior = priorOf(options, varianceScale);
    const stopping = { maxIterations: options.iterations, relativeTolerance: TOLERANCE };
    const maxIterations = Math.min(options.iterations, SHORT_RUN[options.startFrom]);
    const starts = indices(k === 1 ? 1 : options.starts).map((at) => {
      const start =
        options.startFrom === 'random'
          ? randomStart(training, k, prior, random)
          : startFrom(training, startingWeights(training, k, at, random), prior);
      return climb(data, start, prior, { ...stopping, maxIterations });
    });
    const best = bestStart(starts).best ?? starts[0];
    const finished = climb(data, best, prior, { ...stopping, onProgress: progress });
    const occupied = occupiedProcesses(finished);
    if (occupied.length === k) return finished;
    return climb(data, selectProcesses(finished, occupied), prior, stopping);
  },
);

function candidatesOf({ ks }: Input, options: Options): Candidate[] {
  if (!tunesPrior(options)) return ks.map((k) => ({ k, varianceScale: options.variancePrior }));
  return VARIANCE_SCALES.map((varianceScale) => ({ k: ks[ks.length - 1], varianceScale }));
}

function choose(scores: Score[], options: Options): Candidate {
  return options.priors && !tunesPrior(options) ? plateauStart(scores) : peakOf(scores);
}

export async function fit(input: Input, options: Options, context: Context): Promise<Result> {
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
  const wanted = tunesPrior(options) ? [chosen] : candidates;
  const items = wanted.map(({ k, varianceScale }) => ({ key: `${k}`, k, varianceScale }));
  const shared = { data: screens(options) ? selectRows(data, rows) : data, options };
  const fits = await context.stage('Fitting', tuned ? 0.6 : 0, 1).map(fitTask, shared, items);

  const ofRows = (all: Float64Array) => Float64Array.from(rows, (row) => all[row]);
  const setting = {
    matrix: selectFeatures(input.matrix, rows),
    scaling: { centres: ofRows(centres), spreads: ofRows(spreads) },
    rows,
    setAside: values.rows - rows.length,
    scores,
    options,
  };
  const results = fits.map((found, at) => resultOf(found, items[at], setting));
  const shown = results[items.findIndex(({ k }) => k === chosen.k)];
  // A fit that lost a process repeats a smaller one.
  const alternatives = results.filter((own, at) => own.k !== shown.k && own.k === items[at].k);
  return { ...shown, alternatives };
}
