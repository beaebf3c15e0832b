import { consensusScore } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { selectSamples } from '@core/data/dataset';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import fabia from '.';

const members = (prefix, [first, count]) =>
  indices(count).map((at) => ({ id: `${prefix}${first + at}`, score: 1 }));

/** A block's features and samples are each [first, count]. */
const truthOf = (blocks) =>
  blocks.map(({ features, samples }) => {
    return { features: members('g', features), samples: members('s', samples) };
  });

function dataWith(blocks, { rows = 150, columns = 40, spreadOf = () => 1, unitOf = () => 1 } = {}) {
  const random = new Random(1);
  const holds = ([first, count], at) => at >= first && at < first + count;
  const values = matrixOf(rows, columns, (row, column) => {
    const here = blocks.filter(
      (block) => holds(block.features, row) && holds(block.samples, column),
    );
    const shift = here.reduce((total, block) => total + block.shift, 0);
    return unitOf(row) * random.normal(shift, spreadOf(column));
  });
  const featureIds = indices(rows).map((at) => `g${at}`);
  const sampleIds = indices(columns).map((at) => `s${at}`);
  return { shape: 'matrix', matrix: { name: 'x', featureIds, sampleIds, values }, clinical: null };
}

const OVERLAPPING = [
  { features: [0, 40], samples: [0, 12], shift: 4 },
  { features: [30, 20], samples: [8, 8], shift: -4 },
];

const fitOf = async (data, options = {}) =>
  (await fitMethod(fabia, data, { starts: 1, ...options })).fit;

async function recovery(blocks, design, options) {
  return consensusScore(
    (await fitOf(dataWith(blocks, design), options)).biclusters,
    truthOf(blocks),
  );
}

describe('FABIA', () => {
  it('drops surplus biclusters, ranks the rest, and signs their features', async () => {
    const { biclusters } = await fitOf(dataWith(OVERLAPPING), { k: [6, 6] });
    expect(consensusScore(biclusters, truthOf(OVERLAPPING))).toBeGreaterThan(0.9);
    expect(biclusters.map(({ features }) => Math.sign(features[0].score))).toEqual([1, -1]);
    expect(biclusters[0].strength.value).toBeGreaterThan(biclusters[1].strength.value);
  });

  it.each([
    { algorithm: 'plain' },
    { algorithm: 'plain', variant: 'fabias' },
    { algorithm: 'plain', loadingExponent: 0.5, factorExponent: 1 },
    { variant: 'fabias' },
  ])('recovers overlapping biclusters with %o', async (options) => {
    // The paper's threshold for features assumes that a bicluster holds well under a quarter of them.
    expect(await recovery(OVERLAPPING, { rows: 400 }, { k: [2, 2], ...options })).toBeGreaterThan(
      0.75,
    );
  });

  it.each([
    ['a tiny matrix', [0, 8], [0, 4], { rows: 30, columns: 12 }],
    ['half of the samples', [0, 40], [0, 20], {}],
    ['most of the features', [0, 110], [0, 10], {}],
    ['a dozen features among many', [0, 12], [0, 8], { rows: 1000 }],
  ])('finds one bicluster in %s', async (_, features, samples, design) => {
    const blocks = [{ features, samples, shift: 5 }];
    expect(await recovery(blocks, design, { k: [3, 3] })).toBeGreaterThan(0.9);
  });

  it('measures the variation that it explains about the means, not the baselines', async () => {
    const blocks = [{ features: [0, 75], samples: [0, 16], shift: 2 }];
    const { summary } = await fitOf(dataWith(blocks), { k: [1, 1] });
    const between = 0.4 * 0.6 * 2 ** 2;
    const planted = (0.5 * between) / (between + 1);
    expect(Math.abs(summary.varianceExplained - planted)).toBeLessThan(0.03);
  });

  it('does not depend on the units of the features', async () => {
    const unitOf = (row) => 10 ** ((row % 9) - 2);
    expect(await recovery(OVERLAPPING, { unitOf }, { k: [3, 3] })).toBeGreaterThan(0.9);
  });

  it.each(['refined', 'plain'])('finds nothing in noise (%s)', async (algorithm) => {
    expect((await fitOf(dataWith([]), { algorithm })).biclusters).toEqual([]);
  });

  it('does not take noisy samples for a bicluster, and says so', async () => {
    const spreadOf = (column) => (column >= 36 ? 2.5 : 1);
    const fit = await fitOf(dataWith(OVERLAPPING, { spreadOf }), { k: [6, 6] });
    expect(fit.k).toBe(2);
    expect(fit.warnings.join()).toMatch(/noisier than the rest/);
  });

  describe('where a group lies at the end of a gradient', () => {
    // 80 features follow the gradient, and 20 of them mark its last 8 samples more sharply.
    const data = dataWith([{ features: [0, 20], samples: [52, 8], shift: 5 }], { columns: 60 });
    const { values } = data.matrix;
    for (const row of indices(80)) {
      const slope = row < 20 ? 0.02 : 0.06;
      rowOf(values, row).forEach((_, at, cells) => (cells[at] += slope * at));
    }

    it('ends the bicluster where its markers do, for new samples too', async () => {
      const fit = await fitOf(data, { k: [1, 1] });
      const { samples } = fit.biclusters[0];
      expect(samples.map(({ id }) => id).sort()).toEqual(members('s', [52, 8]).map(({ id }) => id));
      expect(fit.details.factors.values.filter((value) => value >= 0.5).length).toBeGreaterThan(12);
      const { coordinates } = fabia.predict(fit.model, selectSamples(data, [50, 52])).map;
      expect([0, 1].map((row) => rowOf(coordinates, row)[1])).toEqual([0, 1]);
      expect(rowOf(coordinates, 1)[0]).toBeCloseTo(samples.find(({ id }) => id === 's52').score, 9);
    });

    it('still holds members to the score that was asked for', async () => {
      const { samples } = (await fitOf(data, { k: [1, 1], sampleThreshold: 1.5 })).biclusters[0];
      expect(samples.at(-1).score).toBeGreaterThanOrEqual(1.5);
    });
  });

  it('scores a few samples as it scored them in the fit', async () => {
    const data = dataWith(OVERLAPPING);
    const fit = await fitOf(data, { k: [2, 2] });
    const { coordinates } = fabia.predict(fit.model, selectSamples(data, [10, 30])).map;
    [10, 30].forEach((sample, row) => {
      expect(rowOf(coordinates, row)[0]).toBeCloseTo(rowOf(fit.map.coordinates, sample)[0], 9);
    });
    expect([0, 1].map((row) => [...rowOf(coordinates, row).subarray(2)])).toEqual([
      [1, 1],
      [0, 0],
    ]);
  });
});

describe('the consensus score', () => {
  const [first, shifted, unrelated] = truthOf([
    { features: [0, 2], samples: [0, 2] },
    { features: [1, 2], samples: [0, 2] },
    { features: [5, 2], samples: [5, 2] },
  ]);

  it.each([
    ['jaccard', 1 / 3],
    ['kulczynski', 0.5],
    ['ochiai', 0.5],
    ['sorensen', 0.5],
  ])('counts shared cells and surplus biclusters by %s', (index, expected) => {
    expect(consensusScore([first, unrelated], [unrelated, first], index)).toBe(1);
    expect(consensusScore([first], [shifted], index)).toBeCloseTo(expected, 12);
    expect(consensusScore([first], [unrelated, shifted], index)).toBeCloseTo(expected / 2, 12);
  });
});
