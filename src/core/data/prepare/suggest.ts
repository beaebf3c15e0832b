import { columnOf, selectRows, type Matrix } from '../../numeric/matrix';
import { extent, median, present, quantile, sortedQuantile, sum } from '../../numeric/vector';
import type { Dataset } from '../dataset';
import { counted, formatCount, formatNumber, formatPercent } from '../text';
import {
  evenlySpaced,
  FEWEST_OMICS_FEATURES,
  KIND_SENTENCES,
  kindOfValues,
  typicalValues,
} from './diagnose';
import { rowMoments } from './moments';
import { MOST_NEIGHBOUR_WORK, neighbourWork } from './neighbours';
import type { PreparationAdvice } from './types';

type Suggestions = PreparationAdvice['suggestions'];

const FEATURES_KEPT = 2000;
/** Quantile normalisation and similar features make sense only among many. */
const MANY_FEATURES = 500;
/** Below this, log2(x + 1) is nearly a straight line. */
const SMALL_BESIDE_ONE = 2;
const MISSING_LIMITS = [20, 50];

const FOR_COUNTS: Suggestions = [
  { option: 'minCount', value: 10, reason: 'Genes with hardly any reads carry only noise.' },
  {
    option: 'logCpm',
    value: true,
    reason:
      'Otherwise samples would group by sequencing depth, and a few abundant genes would decide everything.',
  },
];

function forIntensities(values: Matrix, sorted: Float64Array): Suggestions {
  const suggestions: Suggestions = [
    {
      option: 'log2',
      value: true,
      reason: 'Otherwise the few largest values would decide everything.',
    },
  ];
  const [lowest] = extent(values.values);
  if (lowest < 0) {
    const negatives = sorted.filter((value) => value < 0);
    const noise = Number(Math.abs(negatives.length > 0 ? median(negatives) : 1).toPrecision(1));
    const reason = `Negative values have no logarithm, and they show that noise is about ${formatNumber(noise)}.`;
    suggestions.push({ option: 'logFloor', value: noise, reason });
  }
  const positive = sorted.filter((value) => value > 0);
  if (lowest === 0 && sortedQuantile(positive, 0.75) < SMALL_BESIDE_ONE) {
    const floor = Number(sortedQuantile(positive, 0.01).toPrecision(1));
    const reason = 'Zeros have no logarithm, and adding 1 would drown values as small as these.';
    suggestions.push({ option: 'logFloor', value: floor, reason });
  }
  if (values.rows < MANY_FEATURES) return suggestions;
  const some = selectRows(values, evenlySpaced(values.rows, FEATURES_KEPT));
  const levels = evenlySpaced(values.columns, 200).map((sample) =>
    quantile(present(columnOf(some, sample)), 0.75),
  );
  const [low, high] = extent(levels);
  if (low > 0 && high > 1.5 * low) {
    const reason = `Samples differ up to ${formatNumber(high / low, 2)}-fold in overall intensity, which is usually technical.`;
    suggestions.push({ option: 'quantileNormalise', value: true, reason });
  }
  return suggestions;
}

function forGaps({ rows, columns }: Matrix, gaps: Int32Array): Suggestions {
  const share = sum(gaps) / (rows * columns);
  if (share === 0) return [];
  const suggestions: Suggestions = [];
  const keptAt = (percent: number) =>
    gaps.filter((count) => 100 * count <= percent * columns).length;
  const limit = MISSING_LIMITS.find(
    (percent) => keptAt(percent) >= Math.min(rows / 2, FEATURES_KEPT),
  );
  if (limit !== undefined && keptAt(limit) < rows) {
    const reason = `Gaps in over ${limit}% of the samples cannot be filled reliably; this leaves out ${counted(rows - keptAt(limit), 'feature')}.`;
    suggestions.push({ option: 'maxMissing', value: limit, reason });
  }
  const quick = neighbourWork(Math.min(rows, FEATURES_KEPT), columns) < MOST_NEIGHBOUR_WORK / 20;
  const value = rows >= MANY_FEATURES && limit !== undefined && quick ? 'knn' : 'median';
  const reason = `Most methods need every value, and ${share < 0.001 ? 'a few' : formatPercent(share, 1)} are missing.`;
  return [...suggestions, { option: 'impute', value, reason }];
}

/** What to do unless the analyst knows better. */
export function suggestPreparation(
  data: Dataset,
  { takesRawValues }: { takesRawValues?: boolean } = {},
): PreparationAdvice {
  if (data.shape === 'table')
    return { diagnosis: 'A table is analysed as it is.', suggestions: [] };
  const { values } = data.matrix;
  const sorted = typicalValues(values);
  const kind = kindOfValues(values, sorted);
  const batch = data.clinical?.columns.find(({ name }) => /batch|plate$/i.test(name));
  const hint = batch
    ? ` If the samples separate by "${batch.name}" in the PCA plot, consider removing batch differences.`
    : '';
  const advice: PreparationAdvice = { diagnosis: KIND_SENTENCES[kind] + hint, suggestions: [] };
  if (takesRawValues) return advice;

  const { suggestions } = advice;
  const { gaps, spreads } = rowMoments(values);
  if (kind === 'counts') suggestions.push(...FOR_COUNTS);
  if (kind === 'unlogged') suggestions.push(...forIntensities(values, sorted));
  suggestions.push(...forGaps(values, gaps));
  if (values.rows > FEATURES_KEPT) {
    const reason = `Features that vary least add mostly noise and time; this leaves out ${formatCount(values.rows - FEATURES_KEPT)} of the ${formatCount(values.rows)}.`;
    suggestions.push({ option: 'topVariable', value: FEATURES_KEPT, reason });
  }
  const [narrowest, widest] = extent(spreads.filter((spread) => spread > 0));
  const isPanel =
    kind === 'measurements' || (kind === 'logged' && values.rows < FEWEST_OMICS_FEATURES);
  if (isPanel && widest > 3 * narrowest) {
    const reason =
      'The features differ greatly in spread, so the widest would outweigh the others.';
    suggestions.push({ option: 'scale', value: true, reason });
  }
  return advice;
}
