import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import latentBlock from '@core/methods/biclustering/latent-block';
import kMeans from '@core/methods/grouping/kmeans';
import poissonMixture from '@core/methods/grouping/poisson-mixture';
import pairedTrajectories from '@core/methods/trajectories/paired-trajectories';
import robustLatentClass from '@core/methods/trajectories/robust-latent-class';
import { matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { matrixData } from '../../../../test/support/verdict-designs';
import { cautions } from './cautions';

const random = new Random(1);
const count = () => random.poisson(Math.exp(random.normal(0.5, 1)));
const rows = indices(400);
const table = tableOf('visits.csv', [
  textColumn(
    'id',
    rows.map((row) => `P${Math.floor(row / 10)}`),
  ),
  numberColumn(
    'day',
    rows.map((row) => row % 10),
  ),
  numberColumn('seizures', rows.map(count)),
  numberColumn(
    'crp',
    rows.map(() => Math.exp(random.normal())),
  ),
]);

function callsSkewed(method, data, given = {}) {
  const options = resolveOptions(method.options, given);
  const run = { method, data, options, input: method.read(data, options), fit: {} };
  return cautions(run as never)
    .join()
    .includes('skewed');
}

describe('the caution about skew', () => {
  it('spares the measures that a method takes as counts, and only those', () => {
    const judged = (method, given) =>
      callsSkewed(
        method,
        { shape: 'table', table, clinical: null },
        { subject: 'id', time: 'day', value: ['seizures'], ...given },
      );
    expect(judged(robustLatentClass, {})).toBe(false);
    expect(judged(robustLatentClass, { continuous: ['seizures'] })).toBe(true);
    expect(judged(robustLatentClass, { value: ['seizures', 'crp'] })).toBe(true);
    expect(judged(pairedTrajectories, {})).toBe(false);
    expect(judged(pairedTrajectories, { type: 'continuous' })).toBe(true);
  });

  it('spares a matrix of counts only under a model for counts', () => {
    const data = matrixData(matrixOf(40, 60, count));
    expect(callsSkewed(latentBlock, data)).toBe(false);
    expect(callsSkewed(poissonMixture, data)).toBe(false);
    expect(callsSkewed(latentBlock, data, { values: 'real' })).toBe(true);
    expect(callsSkewed(kMeans, data)).toBe(true);
  });
});
