import { adjustedRandIndex } from '@core/analysis/agreement';
import { commonOptions, valuesOfK } from '@core/analysis/common-options';
import { mapOf } from '@core/families/grouping/maps';
import { numberBySize } from '@core/analysis/numbering';
import { readNewSamples, readSamples, type Samples } from '@core/families/matrices/samples';
import { edgeWarnings, type Criterion } from '@core/families/matrices/group-sections';
import {
  type GroupFit,
  groupSizes,
  groupsFromProbabilities,
  type Groups,
  type Prediction,
  type SampleMap,
} from '@core/analysis/results';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option, type ValuesOf } from '@core/data/options';
import {
  divideMatrix,
  filledMatrix,
  largestColumns,
  matrixOf,
  rowOf,
  rowsOf,
  scaleRows,
  selectRows,
  transpose,
  type Matrix,
} from '@core/numeric/matrix';
import { argMin, extent, indices, mean, norm, sum } from '@core/numeric/vector';
import { factorise, randomStart, type Factorisation, type Settings } from './factorise';

export const options = {
  k: commonOptions.k('metagenes', 1, 50),
  loss: option.choice({
    label: 'Measure of misfit',
    help: 'Squared error suits logged values. Kullback–Leibler suits counts and intensities, and is slower.',
    level: 'basic',
    choices: { euclidean: 'Squared error', 'kullback-leibler': 'Kullback–Leibler' },
    default: 'euclidean',
  }),
  sparseness: option.number({
    label: 'Sparseness of the metagenes',
    help: 'Near 1, each metagene rests on very few features. Leave empty to let the data decide.',
    shownWhen: { option: 'loss', is: ['euclidean'] },
    default: null,
    min: 0.01,
    max: 0.99,
  }),
  signed: option.boolean({
    label: 'Allow negative values',
    help: 'Metagenes may then lower features as well as raise them, which centred data and log ratios need.',
    level: 'basic',
    shownWhen: { option: 'loss', is: ['euclidean'] },
    default: false,
  }),
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(2000),
};
export type Options = ValuesOf<typeof options>;

export interface Model {
  featureIds: string[];
  /** k × features, in unit rows. */
  metagenes: Matrix;
  /** What the data are divided by. */
  scale: number;
  /** Each metagene's lowest and highest amount. What every sample has tells none apart. */
  ranges: [number, number][];
}

export interface Details {
  criterion: Criterion;
  /** The mean adjusted Rand index between the best start's groups and the other starts'. */
  agreement: number;
}

const LEAST_SHARE = 1e-9;
const MOST_AUTOMATIC = 6;
const SAMPLES_PER_GROUP = 4;
/** The largest number whose starts agree this well is chosen, as coarser splits repeat too. */
const STABLE = 0.85;

function requireNonNegative({ name, featureIds, sampleIds, values }: FeatureMatrix): void {
  const at = values.values.findIndex((value) => value < 0);
  if (at < 0) return;
  throw new InputError(
    'negative-values',
    `${name} has negative values, the first for "${featureIds[Math.floor(at / values.columns)]}" in sample ` +
      `"${sampleIds[at % values.columns]}". Use data that are not centred, or allow negative values.`,
    { option: 'signed' },
  );
}

export function read(data: Dataset, { k, loss, signed, sparseness, starts }: Options): Samples {
  if (loss !== 'euclidean' && (signed || sparseness !== null)) {
    throw new InputError(
      'bad-option',
      'Sparseness and negative values need squared error as the measure of misfit.',
      { option: 'loss' },
    );
  }
  if (starts === 1 && (!k || k[0] < k[1])) {
    throw new InputError(
      'bad-option',
      'The number of metagenes is chosen by how well starts agree. Use more than one start, or fix the number.',
      { option: 'starts' },
    );
  }
  const least = Math.max(2, k?.[0] ?? 2);
  const samples = readSamples(data, {
    fewestSamples: Math.max(SAMPLES_PER_GROUP, least),
    fewestFeatures: least,
  });
  if (!signed) requireNonNegative(samples.matrix);
  return samples;
}

function withUnitMetagenes({ metagenes, amounts }: Factorisation): Factorisation {
  const lengths = rowsOf(metagenes).map((row) => norm(row) || 1);
  return {
    metagenes: scaleRows(
      metagenes,
      lengths.map((length) => 1 / length),
    ),
    amounts: scaleRows(amounts, lengths),
  };
}

/** Samples × metagenes: each amount's place between its extremes, as a share of the sample's total. */
function sharesOf(amounts: Matrix, ranges: Model['ranges']): Matrix {
  const excess = matrixOf(amounts.columns, amounts.rows, (sample, metagene) => {
    const [low, high] = ranges[metagene];
    return Math.max(LEAST_SHARE, (rowOf(amounts, metagene)[sample] - low) / (high - low) || 0);
  });
  return scaleRows(
    excess,
    indices(excess.rows).map((sample) => 1 / sum(rowOf(excess, sample))),
  );
}

const rangesOf = (amounts: Matrix): Model['ranges'] => rowsOf(amounts).map(extent);

function dominant(amounts: Matrix): number[] {
  return largestColumns(sharesOf(amounts, rangesOf(amounts)));
}

function placed(
  ids: string[],
  amounts: Matrix,
  { scale, ranges }: Model,
): { groups: Groups; map: SampleMap } {
  return {
    groups: groupsFromProbabilities(ids, sharesOf(amounts, ranges)),
    map: mapOf(ids, divideMatrix(transpose(amounts), 1 / scale), 'Metagene'),
  };
}

const startTask = defineTask(
  'nmf/start',
  (
    { values, given }: { values: Matrix; given: Settings },
    { k }: TaskItem & { k: number },
    { random },
  ) => {
    const { objective, converged, ...factors } = factorise(
      values,
      randomStart(values, k, random),
      given,
    );
    return { objective, converged, ...withUnitMetagenes(factors) };
  },
);

export async function fit(
  { matrix }: Samples,
  given: Options,
  context: Context,
): Promise<GroupFit<Model, Details>> {
  const { featureIds, sampleIds } = matrix;
  const scale = mean(matrix.values.values.map(Math.abs));
  const shared = { values: divideMatrix(matrix.values, scale), given };
  const room = Math.min(featureIds.length, sampleIds.length);
  const most = Math.max(
    2,
    Math.min(MOST_AUTOMATIC, Math.floor(sampleIds.length / SAMPLES_PER_GROUP)),
  );
  const counts = valuesOfK(given.k, [2, most]).filter((k) => k <= room);
  const criterion: Criterion = { name: 'Agreement between starts', better: 'higher', scores: [] };
  const fits: GroupFit<Model, Details>[] = [];
  for (const [at, k] of counts.entries()) {
    const stage = context.stage(
      `Fitting ${k} metagenes`,
      at / counts.length,
      (at + 1) / counts.length,
    );
    const starts = await stage.map(
      startTask,
      shared,
      indices(given.starts).map((start) => ({ key: `${start}`, k })),
    );
    const best = starts[argMin(starts.map(({ objective }) => objective))];
    const labels = dominant(best.amounts);
    const others = starts.filter((start) => start !== best || starts.length === 1);
    const agreement = mean(
      others.map(({ amounts }) => adjustedRandIndex(dominant(amounts), labels)),
    );
    const { clusters } = numberBySize(labels, k);
    const metagenes = selectRows(best.metagenes, clusters);
    const amounts = selectRows(best.amounts, clusters);
    const model = { featureIds, metagenes, scale, ranges: rangesOf(amounts) };
    criterion.scores.push({ k, value: agreement });
    fits.push({
      k,
      converged: best.converged,
      warnings: [],
      ...placed(sampleIds, amounts, model),
      summary: {
        loss: best.objective * scale ** (given.loss === 'euclidean' ? 2 : 1),
        ...(starts.length > 1 && { agreementBetweenStarts: agreement }),
      },
      model,
      details: { criterion, agreement },
    });
  }
  const filled = fits.filter(({ k, groups }) => k > 1 && !groupSizes(groups).includes(0));
  const candidates = filled.length > 0 ? filled : fits.slice(0, 1);
  const steadiest = Math.max(...candidates.map(({ details }) => details.agreement));
  const chosen =
    candidates.findLast(({ details }) => details.agreement >= Math.min(STABLE, steadiest)) ??
    fits[0];
  return {
    ...chosen,
    warnings: [...chosen.warnings, ...edgeWarnings(criterion, chosen.k)],
    alternatives: fits.filter((one) => one !== chosen),
  };
}

export function predict(model: Model, data: Dataset, given: Options): Prediction {
  const { featureIds, metagenes, scale } = model;
  const matrix = readNewSamples(data, featureIds);
  if (!given.signed) requireNonNegative(matrix);
  const start = { metagenes, amounts: filledMatrix(metagenes.rows, matrix.sampleIds.length, 1) };
  const { amounts } = factorise(divideMatrix(matrix.values, scale), start, given, true);
  return { ...placed(matrix.sampleIds, amounts, model), warnings: [] };
}
