import { expect, test } from 'vitest';
import { applyPreparation, prepare } from '@core/data/prepare';
import { textColumn } from '@core/data/table';
import { expectClose } from '../support/expect-close';
import { matrixData } from '../support/matrix-data';
import reference from './preparation.json';

const batch = textColumn('batch', [...'aaabbccc']);

function expectValues({ data }, rows) {
  const { values } = data.matrix.values;
  const expected = rows.flat();
  expect(Array.from(values, Number.isNaN)).toEqual(expected.map((value) => value === null));
  expectClose(
    values.map((value) => value || 0),
    expected.map((value) => value ?? 0),
    1e-8,
  );
}

test.each([
  ["edgeR's TMM log-CPM", 'counts', { logCpm: true }, 'logCpm'],
  [
    "edgeR's filterByExpr",
    'counts',
    { minCount: 10, minCountSamples: 3, logCpm: true },
    'filteredLogCpm',
  ],
  ["limma's normalizeQuantiles, with ties", 'complete', { quantileNormalise: true }, 'quantiles'],
  [
    "limma's normalizeQuantiles, with gaps",
    'gapped',
    { quantileNormalise: true },
    'gappedQuantiles',
  ],
  ["limma's removeBatchEffect", 'complete', { removeBatch: 'batch' }, 'withoutBatches'],
  ['impute.knn', 'gapped', { impute: 'knn' }, 'neighbours'],
  ["R's scale", 'gapped', { scale: true }, 'scaled'],
])('preparing, and applying the saved preparation, agree with %s', (_, input, settings, output) => {
  const data = matrixData(reference[input], [batch]);
  const prepared = prepare(data, settings);
  expectValues(prepared, reference[output]);
  expectValues(applyPreparation(prepared.fitted, data), reference[output]);
  expectValues({ data }, reference[input]);
});
