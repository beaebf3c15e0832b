import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { asMatrixData, selectSamples, type Dataset } from '@core/data/dataset';
import type { OptionValues } from '@core/data/options';
import { labelledMatrix, simulateGroups } from '@core/families/matrices/simulate';
import { matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, test } from 'vitest';
import consensus from '.';

async function fitted(data: Dataset, given: OptionValues = {}) {
  const { input, options, fit } = await fitMethod(
    consensus,
    data,
    { resamples: 12, ...given },
    new Context(new Random(1)),
  );
  return { input, options, fit };
}

function cloud(seed: number, stretch: number): Dataset {
  const random = new Random(seed);
  const factor = indices(50).map(() => stretch * random.normal());
  const values = matrixOf(120, 50, (row, sample) => random.normal(Math.sin(row) * factor[sample]));
  return labelledMatrix(values, new Array<number>(50).fill(1)).data;
}

// About one cloud in fifty is divided by chance.
test.each([0, 2])('clouds stretched by %d along a factor are seldom divided', async (stretch) => {
  let divided = 0;
  for (const seed of indices(6)) divided += +((await fitted(cloud(seed, stretch))).fit.k > 1);
  expect(divided).toBeLessThanOrEqual(1);
});

test('a range from 2 divides even one cloud', async () => {
  expect((await fitted(cloud(1, 0), { k: [2, 4] })).fit.k).toBeGreaterThan(1);
});

test('a small group far from the rest is not taken for the end of one cloud', async () => {
  const random = new Random(4);
  const labels = indices(60).map((sample) => (sample < 10 ? 2 : 1));
  const values = matrixOf(200, 60, (row, at) => random.normal(row < 40 ? 2 * labels[at] : 0));
  const { fit } = await fitted(labelledMatrix(values, labels).data);
  expect(fit.details.own.cloud?.hasValley).toBe(true);
  expect(adjustedRandIndex(fit.groups.labels, labels)).toBe(1);
});

test.each(['spectral', 'hierarchical', 'pam', 'kmeans'])(
  '%s finds planted groups and places new samples in them',
  async (algorithm) => {
    const { data, truth } = simulateGroups(new Random(3), 'paper', { samples: 90, shift: 2.5 });
    const [seen, unseen] = [indices(60), indices(90).slice(60)];
    const part = (samples: number[]) => selectSamples(asMatrixData(data), samples);
    const { fit, options } = await fitted(part(seen), {
      algorithm,
      k: algorithm === 'spectral' ? null : [3, 3],
    });
    const placed = consensus.predict?.(fit.model, part(unseen), options).groups?.labels ?? [];
    expect(adjustedRandIndex([...fit.groups.labels, ...placed], truth.groups?.labels ?? [])).toBe(
      1,
    );
  },
);
