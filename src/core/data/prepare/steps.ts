import { copyMatrix, rowOf } from '../../numeric/matrix';
import { indices, order, sortedQuantile, sum } from '../../numeric/vector';
import { selectFeatures, selectSamples, type FeatureMatrix, type MatrixData } from '../dataset';
import { InputError } from '../errors';
import { counted, formatCount, formatNumber } from '../text';
import { removeBatches, selectBatchRows } from './batches';
import { expressedRows, fitLogCpm } from './counts';
import { kindOfValues } from './diagnose';
import { fillRows, gapsByColumn, rowMoments } from './moments';
import {
  fillFromNeighbours,
  findNeighbours,
  MOST_NEIGHBOUR_WORK,
  neighbourWork,
  NEIGHBOURS,
} from './neighbours';
import type { PreparationSettings } from './options';
import { sortedPresent } from './sorted';
import { matchQuantiles, meanQuantiles, takeLog2 } from './transform';
import type { FittedPreparation } from './types';

type FittedSteps = Omit<
  FittedPreparation,
  'featureIds' | 'means' | 'spreads' | 'allowsGaps' | 'scale'
>;

export const NOTHING_FITTED: FittedSteps = {
  basis: null,
  cpm: null,
  log: null,
  quantiles: null,
  batches: null,
  medians: null,
  neighbours: null,
};

/** A matrix part-way through its preparation. The analyst's own is never changed. */
export class Draft {
  readonly warnings: string[] = [];
  readonly fitted = { ...NOTHING_FITTED };
  private readonly original: Float64Array;

  constructor(
    public data: MatrixData,
    readonly outcomes: readonly string[],
  ) {
    this.original = data.matrix.values.values;
  }

  /** Copied the first time, unless a filter has made a copy already. */
  writable(): FeatureMatrix {
    const { matrix } = this.data;
    if (matrix.values.values === this.original) {
      this.data = { ...this.data, matrix: { ...matrix, values: copyMatrix(matrix.values) } };
    }
    return this.data.matrix;
  }

  /** Returns "12 of 3,000 features", the number kept. */
  keep(rows: number[], option: keyof PreparationSettings): string {
    const { matrix } = this.data;
    if (rows.length === 0) {
      throw new InputError(
        'nothing-left',
        `No feature of ${matrix.name} passes this filter. Loosen it.`,
        { option },
      );
    }
    if (rows.length < matrix.values.rows) {
      this.data = { ...this.data, matrix: selectFeatures(matrix, rows) };
      const { batches } = this.fitted;
      if (batches) this.fitted.batches = selectBatchRows(batches, rows);
    }
    return `${formatCount(rows.length)} of ${counted(matrix.values.rows, 'feature')}`;
  }
}

/** Does its work on the draft and says what it did, or returns null when it was not asked for. */
type Step = (draft: Draft, settings: PreparationSettings) => string | null;

const excludeSamples: Step = (draft, { excludeSamples: unwanted }) => {
  if (unwanted.length === 0) return null;
  const { name, sampleIds } = draft.data.matrix;
  const unknown = unwanted.find((id) => !sampleIds.includes(id));
  const kept = indices(sampleIds.length).filter((sample) => !unwanted.includes(sampleIds[sample]));
  if (unknown !== undefined || kept.length === 0) {
    const problem =
      unknown === undefined
        ? 'would have no samples left'
        : `has no sample "${unknown}" to leave out`;
    throw new InputError('bad-exclusion', `${name} ${problem}.`, { option: 'excludeSamples' });
  }
  draft.data = selectSamples(draft.data, kept);
  return `Left out ${sampleIds.length - kept.length} of ${counted(sampleIds.length, 'sample')}.`;
};

const maxMissing: Step = (draft, { maxMissing: percent }) => {
  if (percent === null) return null;
  const { values } = draft.data.matrix;
  const { gaps } = rowMoments(values);
  const rows = indices(values.rows).filter((row) => 100 * gaps[row] <= percent * values.columns);
  return `Kept the ${draft.keep(rows, 'maxMissing')} that were missing in at most ${percent}% of the samples.`;
};

const minCount: Step = (draft, { minCount: count, minCountSamples }) => {
  if (count === null) return null;
  const { matrix } = draft.data;
  const { columns } = matrix.values;
  const samples = minCountSamples ?? Math.min(columns, Math.max(2, Math.ceil(columns / 10)));
  const kept = draft.keep(expressedRows(matrix, count, samples), 'minCount');
  return `Kept the ${kept} with at least ${counted(count, 'read')}, at the median sequencing depth, in at least ${counted(samples, 'sample')}.`;
};

function warnIfLogged(draft: Draft): void {
  if (kindOfValues(draft.data.matrix.values) !== 'logged') return;
  draft.warnings.push(
    'The values looked already logged, and their logarithm was taken again. Check that this is wanted.',
  );
}

const logCpm: Step = (draft, settings) => {
  if (!settings.logCpm) return null;
  if (settings.log2) {
    throw new InputError(
      'logged-twice',
      'Log-CPM values are already logged. Choose log-CPM or log2, not both.',
    );
  }
  warnIfLogged(draft);
  draft.fitted.cpm = fitLogCpm(draft.writable());
  draft.fitted.basis = draft.data.matrix.featureIds;
  return 'Converted counts to log2 counts per million, with TMM normalisation (Robinson and Oshlack 2010) and a prior count of 2.';
};

const log2: Step = (draft, { log2: wanted, logFloor: floor }) => {
  if (!wanted) return null;
  warnIfLogged(draft);
  const matrix = draft.writable();
  const log = { floor, offset: floor === null && matrix.values.values.includes(0) ? 1 : 0 };
  const raised = takeLog2(
    matrix,
    log,
    'If the data is already logged, skip this step; otherwise raise low values to a floor.',
  );
  draft.fitted.log = log;
  if (floor !== null)
    return `Raised ${counted(raised, 'value')} below ${formatNumber(floor)} to that floor, and took logarithms to base 2.`;
  return log.offset > 0
    ? 'Added 1, because there are zeros, and took logarithms to base 2.'
    : 'Took logarithms to base 2.';
};

const quantileNormalise: Step = (draft, settings) => {
  if (!settings.quantileNormalise) return null;
  const { values, featureIds } = draft.writable();
  draft.fitted.quantiles = meanQuantiles(values);
  draft.fitted.basis = featureIds;
  matchQuantiles(values, draft.fitted.quantiles);
  return 'Gave every sample the same distribution by quantile normalisation (Bolstad et al. 2003).';
};

const removeBatch: Step = (draft, settings) => {
  const { removeBatch: name, batchMethod, protect, protectCategories } = settings;
  if (name === null) {
    if (batchMethod === 'means' && protect.length + protectCategories.length === 0) return null;
    const message = 'ComBat and protected columns need the column that names the batches.';
    throw new InputError('bad-batch', message, { option: 'removeBatch' });
  }
  const { clinical } = draft.data;
  if (!clinical) {
    const message = 'Removing batch differences needs a clinical table that names the batches.';
    throw new InputError('no-clinical', message);
  }
  const { values } = draft.writable();
  if (['counts', 'unlogged'].includes(kindOfValues(values))) {
    draft.warnings.push(
      'Batch differences were removed from values that look unlogged. Take logarithms first, as batches usually differ by a factor.',
    );
  }
  const removed = removeBatches(
    values,
    clinical,
    { ...settings, removeBatch: name },
    draft.outcomes,
  );
  draft.fitted.batches = removed.fitted;
  draft.warnings.push(...removed.warnings);
  return removed.effect;
};

const topVariable: Step = (draft, { topVariable: count }) => {
  if (count === null) return null;
  const { values } = draft.data.matrix;
  if (count >= values.rows)
    return `Kept all ${counted(values.rows, 'feature')}, as there were no more than ${formatCount(count)}.`;
  const rows = order(rowMoments(values).spreads, 'down')
    .slice(0, count)
    .sort((first, second) => first - second);
  return `Kept the ${draft.keep(rows, 'topVariable')} with the largest variance.`;
};

function imputeByNeighbours(draft: Draft): void {
  const { name, values } = draft.data.matrix;
  if (neighbourWork(values.rows, values.columns) > MOST_NEIGHBOUR_WORK) {
    throw new InputError(
      'too-costly',
      `Finding similar features among the ${formatCount(values.rows)} of ${name} would take too long. ` +
        'Keep only the most variable features, or fill gaps with the median.',
      { option: 'topVariable' },
    );
  }
  draft.fitted.neighbours = findNeighbours(values);
  const { bySampleMean } = fillFromNeighbours(draft.writable().values, draft.fitted.neighbours);
  if (bySampleMean === 0) return;
  draft.warnings.push(
    `No similar feature could fill ${counted(bySampleMean, 'gap')}, so the sample's mean was used. ` +
      'This is crude: leave out features that are missing in over half the samples.',
  );
}

function checkImputable(draft: Draft): void {
  const { name, sampleIds, values } = draft.data.matrix;
  const gaps = gapsByColumn(values);
  if (gaps.includes(values.rows)) {
    const message = `${name}: the sample "${sampleIds[gaps.indexOf(values.rows)]}" has no values to fill its gaps from. Leave it out.`;
    throw new InputError('empty-sample', message, { option: 'excludeSamples' });
  }
  const sparse = gaps.filter((count) => count > values.rows / 2).length;
  if (sparse > 0) {
    draft.warnings.push(
      `In ${counted(sparse, 'sample')}, over half the values were filled in. Consider leaving such samples out.`,
    );
  }
}

const impute: Step = (draft, { impute: rule }) => {
  if (rule === null) return null;
  const before = draft.data.matrix.values;
  const { gaps } = rowMoments(before);
  const seen = indices(before.rows).filter((row) => gaps[row] < before.columns);
  if (seen.length < before.rows) {
    draft.keep(seen, 'maxMissing');
    draft.warnings.push(
      `Left out ${counted(before.rows - seen.length, 'feature')} with no values at all.`,
    );
  }
  checkImputable(draft);
  const filled = `Filled ${counted(sum(seen.map((row) => gaps[row])), 'missing value')}`;
  if (rule === 'knn') {
    imputeByNeighbours(draft);
    return `${filled} with the mean of the ${NEIGHBOURS} nearest features (Troyanskaya et al. 2001).`;
  }
  const { values } = draft.writable();
  draft.fitted.medians = Float64Array.from(seen, (_, row) =>
    sortedQuantile(sortedPresent(rowOf(values, row)), 0.5),
  );
  fillRows(values, draft.fitted.medians);
  return `${filled} with the feature's median.`;
};

/**
 * In order. Samples are normalised over all their features, variance is judged after batches are
 * removed, and gaps are filled last, so that no filled value affects any other step.
 */
export const STEPS = {
  excludeSamples,
  maxMissing,
  minCount,
  logCpm,
  log2,
  quantileNormalise,
  removeBatch,
  topVariable,
  impute,
};
