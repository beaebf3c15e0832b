import type { Plot } from '../analysis/figures';
import type { Section } from '../analysis/sections';
import { asMatrixData, type Dataset } from '../data/dataset';
import type { OptionValues } from '../data/options';
import { prepare, UNPROTECTED, type Prepared } from '../data/prepare';
import { batchesOf, batchMeans } from '../data/prepare/batch-model';
import { kindOfValues } from '../data/prepare/diagnose';
import { findColumn } from '../data/table';
import { counted, formatPercent } from '../data/text';
import { rowsOf } from '../numeric/matrix';
import { dot, indices, sum, sumOfSquares } from '../numeric/vector';
import { sampleMap, View } from './data-overview-samples';

/** Gaps are left unfilled, which is slow and which the map does not need. */
const WITHOUT_REMOVAL = { ...UNPROTECTED, removeBatch: null, batchMethod: null, impute: null };

function panelOf(title: string, data: Dataset, batches: number[], levels: string[]) {
  const { values, sampleIds } = asMatrixData(data).matrix;
  const features = new View(values, kindOfValues(values)).variableFeatures();
  const map = sampleMap(features);
  if (!map) return null;
  const between = rowsOf(features).map((row) => {
    const { means, sizes } = batchMeans(row, batches, levels.length);
    return dot(
      sizes,
      means.map((value) => value ** 2),
    );
  });
  const [x, y] = map.shares.map((share, axis) => ({
    label: `PC${axis + 1} (${formatPercent(share)})`,
  }));
  const layers = levels.map((name, category): Plot['layers'][number] => {
    const members = indices(batches.length).filter((at) => batches[at] === category);
    const [first, second] = map.scores.map((scores) => members.map((at) => scores[at]));
    const ids = members.map((at) => sampleIds[at]);
    return { type: 'points', name, colour: { category }, x: first, y: second, ids };
  });
  const plot: Plot = { type: 'plot', title, x, y, layers };
  return { plot, features: features.rows, share: sum(between) / sumOfSquares(features.values) };
}

/** The samples without and with batch removal; nothing when no batches were removed. */
export function batchSections(raw: Dataset, settings: OptionValues, prepared: Prepared): Section[] {
  const { data, fitted } = prepared;
  if (!fitted.batches || !data.clinical) return [];
  const { column, levels } = fitted.batches;
  const batches = batchesOf(findColumn(data.clinical, column), levels);
  const uncorrected = prepare(raw, { ...settings, ...WITHOUT_REMOVAL }).data;
  const before = panelOf('Before', uncorrected, batches, levels);
  const after = panelOf('After', data, batches, levels);
  if (!before || !after) return [];
  const caption =
    `Principal components of the ${counted(after.features, 'most variable feature')} at each stage, coloured by "${column}". ` +
    `Differences between batch means make up ${formatPercent(before.share)} of their variance before and ${formatPercent(after.share)} after; ` +
    `chance alone gives about ${formatPercent((levels.length - 1) / (batches.length - 1))}. ` +
    'The correction lowers this share whatever caused it, and a protected column’s part of it stays.';
  const blocks: Section['blocks'] = [
    {
      type: 'figure',
      id: 'batch-pca',
      title: 'The samples before and after batch removal',
      caption,
      chart: { type: 'panels', panels: [before.plot, after.plot] },
    },
  ];
  return [{ id: 'batches', title: 'Batches', blocks }];
}
