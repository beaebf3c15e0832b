import { numberColumn, tableOf, textColumn } from '@core/data/table';
import fabia from '@core/methods/biclustering/fabia';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { blockOf } from '../../../../test/support/runs';
import { biclusterMeanings, guideSection, guideTo } from '..';

const span = (prefix, from, to) => indices(to - from).map((at) => `${prefix}${from + at}`);
const scored = (ids) => ids.map((id) => ({ id, score: 1 }));
const bicluster = (features, samples) => ({
  features: scored(span('G', ...features)),
  samples: scored(span('s', ...samples)),
});
const biclusters = [
  bicluster([40, 50], [30, 40]),
  bicluster([20, 30], [15, 25]),
  bicluster([0, 10], [0, 10]),
  bicluster([5, 15], [0, 9]),
];

const random = new Random(1);
const [featureIds, sampleIds] = [span('G', 0, 100), span('s', 0, 60)];
const shiftOf = (row, sample) => (row < 10 && sample < 10 ? (row === 2 ? -4 : 4) : 0);
const values = matrixOf(100, 60, (row, sample) => random.normal(shiftOf(row, sample), 1));
const column = (name, cellOf) => textColumn(name, indices(60).map(cellOf));
const columns = [
  textColumn('id', sampleIds),
  column('fusion', (at) => (at === 0 ? null : at < 11 ? 'present' : 'absent')),
  column('batch', (at) => (at >= 30 && at < 40 ? 'b' : 'a')),
  numberColumn(
    'age',
    Float64Array.from(indices(60), (at) => 50 + (at % 5)),
  ),
];
const matrix = { name: 'x', featureIds, sampleIds, values };
const data = { shape: 'matrix', matrix, clinical: tableOf('c', columns) };
const run = {
  method: fabia,
  options: {},
  preparation: {},
  raw: data,
  data,
  fit: { k: 4, biclusters },
};
const bundle = (genes) => ({
  sets: [
    { name: 'repair', description: '', genes: span('G', 0, 6) },
    { name: 'transport', description: '', genes: span('G', 60, 80) },
  ],
  aliases: {
    current: new Map(genes.map((id) => [id, id])),
    former: new Map(),
    species: [],
    coversSets: true,
  },
});

describe('the guide to biclusters', () => {
  const meanings = biclusterMeanings(run, () => bundle(featureIds));
  const symbols = new Map([
    ['G0', 'MEIS1'],
    ['G1', 'MEIS1'],
  ]);
  const guide = guideTo(biclusters, meanings, null, symbols);
  const leading = (entries) => entries.filter((one) => one.isWorthReading).map((one) => one.number);

  it('names the top genes, the gene set and the clinical link in a line', () => {
    expect(guide[0].line).toMatch(
      /^High MEIS1, G3, G4, G5\. Low G2\. Gene set: repair \(6 of its 6 analysed genes\)\. Clinical link: fusion is present in 9 of 9, against 1 of 50 others/,
    );
  });

  it('leads with a clinical link, and not with a repeat or a batch', () => {
    expect(guide.map(({ number }) => number)).toEqual([3, 4, 2, 1]);
    expect(leading(guide)).toEqual([3]);
    expect(guide[1].line).toMatch(/same samples as bicluster 3/);
    expect(guide[2].line).not.toMatch(/Gene set|Clinical link/);
    expect(guide[3].line).toMatch(/follow "batch"/);
  });

  it('puts first what the checks found reproducible', () => {
    const checks = { summary: { conclusions: 'artefact,distinct,uncertain,nothing' } };
    expect(leading(guideTo(biclusters, meanings, checks, symbols))).toEqual([2, 3]);
  });

  it('draws the overlaps in the order of the table', () => {
    const sections = [guideSection(biclusters, meanings, guide)];
    const firstRow = (side) => [
      ...rowOf(blockOf(sections, `bicluster-shared-${side}`).chart.values, 0),
    ];
    expect(firstRow('samples')).toEqual([1, 9 / 10, 0, 0]);
    expect(firstRow('features')).toEqual([1, 5 / 15, 0, 0]);
  });

  it('says when the features could not be looked up', () => {
    const unknown = biclusterMeanings(run, () => bundle([]));
    const { footnotes } = blockOf([guideSection(biclusters, unknown, guide)], 'bicluster-meanings');
    expect(footnotes.join()).toMatch(/not recognised/);
  });
});
