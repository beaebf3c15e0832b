import { defineMethod } from '@core/analysis/method';
import type { Prediction } from '@core/analysis/results';
import {
  asMatrixData,
  dropConstantFeatures,
  requireComplete,
  requireSize,
  selectFeatures,
  type Dataset,
} from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, listed } from '@core/data/text';
import { fit } from './fit';
import { expectation, withMoments } from './mixture';
import { options, type Options } from './options';
import { groupsOf, type Input, type Model } from './result';
import { applyScaling } from './scaling';
import { sections } from './sections';
import { simulate } from './simulate';
import { SMALLEST_GROUP } from './tuning';
import { finding, methodsParagraph } from './wording';

const FEWEST_SAMPLES = 8;
const MOST_CELLS = 10_000_000;

function read(data: Dataset, { k }: Options): Input {
  const whole = asMatrixData(data).matrix;
  requireSize(whole, 1, Math.max(FEWEST_SAMPLES, SMALLEST_GROUP * (k?.[0] ?? 1)));
  requireComplete(whole);
  const { matrix, warnings } = dropConstantFeatures(whole);
  requireSize(matrix, 1, FEWEST_SAMPLES);
  const { rows, columns } = matrix.values;
  if (rows * columns <= MOST_CELLS) return { matrix, warnings };
  throw new InputError(
    'too-large',
    `${matrix.name} has ${counted(rows, 'feature')} and ${counted(columns, 'sample')}, and this ` +
      'method refits them hundreds of times. Keep only the most variable features: at most ' +
      `${counted(Math.floor(MOST_CELLS / columns), 'feature')}.`,
    { option: 'topVariable' },
  );
}

function predict(model: Model, data: Dataset): Prediction {
  const whole = asMatrixData(data).matrix;
  const rowById = new Map(whole.featureIds.map((id, row) => [id, row]));
  const absent = model.genes.filter((id) => !rowById.has(id));
  if (absent.length > 0) {
    throw new InputError(
      'missing-features',
      `${whole.name} lacks ${counted(absent.length, 'gene')} that the model needs: ${listed(absent)}.`,
    );
  }
  const matrix = selectFeatures(
    whole,
    model.genes.flatMap((id) => rowById.get(id) ?? []),
  );
  requireComplete(matrix);
  const posterior = withMoments(applyScaling(matrix.values, model.scaling), (moments) =>
    expectation(moments, model.mixture),
  );
  return { groups: groupsOf(matrix.sampleIds, posterior), warnings: [] };
}

export default defineMethod({
  id: 'robust-t-mixture',
  family: 'grouping',
  title: 'Robust groups with ranked genes',
  question:
    'Do my samples fall into groups when some are noisy or extreme, and which genes reliably separate them?',
  whenToUse:
    'When only a few of many genes may matter, when some samples are much noisier than the rest, or when you want a ranked list of the genes behind the groups.',
  rank: 30,
  pattern: ['888111191', '888111191', '111888191', '111888191', '222222292', '222222292'],
  references: [
    'Cozzini A, Jasra A, Montana G. Robust model-based clustering with gene ranking. Manuscript.',
  ],
  departures: [
    'Genes are standardised by a one-group t fit. A t with unit variance has a scale below 1, so with mean and standard deviation the penalty flags noise genes when tails are heavy.',
    'BIC uses the likelihood at the penalised estimates, and counts the non-zero locations and non-unit scales. The paper’s count can be negative, and its penalised likelihood (an option here) favours keeping noise genes.',
    'One group is compared with the paper’s two to five, so that finding no groups is possible. Every group needs at least three samples.',
    'A number of groups that only a weaker penalty than BIC’s choice can keep adds no genes to the pooled set.',
    'When the full penalties empty a group in more than a tenth of the half-size resamples, and penalties scaled to that size halve this, the scaled ones are used and the result says so.',
    'Starts are k-means partitions of the leading principal components. Resamples start from the fit to all samples, and the refit on the kept genes also starts from its groups.',
    'In a resample, a group in which one sample has most of the weight selects no gene: such a group closes in on that sample and would select every one.',
    'Degrees of freedom, between 2 and 200, are found by Newton steps on the likelihood itself.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  predict,
  neededFeatures: (model) => model.genes,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given, { k }) => ({
      ...given,
      k: [k, k] as [number, number],
      resamples: Math.min(given.resamples, 10),
      starts: Math.min(given.starts, 3),
      gridSize: Math.min(given.gridSize, 3),
    }),
  },
  finding,
  sections,
  methodsParagraph,
  simulate,
});
