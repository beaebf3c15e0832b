import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import { euclideanDistances } from '@core/numeric/distances';
import { singularSystem } from '@core/numeric/eigen';
import { fromRows, matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import method from '.';
import { blockCounts, countsOf } from './counts';
import { fitDensity, thresholdsOf } from './density';
import { hdbscanCount } from './hdbscan';
import { QUICK_DESIGN, simulateHistories } from './simulate';
import { eigengapEstimate, embed, leadingTriplets } from './spectrum';

const PAPER = { radiusExponent: 0.9, sizeExponent: 0.1, thresholdExponent: 0.75, rank: null };
const tableData = (columns) => ({
  shape: 'table',
  table: tableOf('t.csv', columns),
  clinical: null,
});
const read = ({ data, options }) => method.read(data, resolveOptions(method.options, options));
const countsOfInput = ({ codes, from, to }) => countsOf(codes.length, from, to);
const dense = (counts) => blockCounts(counts, indices(counts.size), counts.size);

describe('block Markov chain', () => {
  const simulation = simulateHistories(new Random(1), { codes: 30, transitions: 3000 });
  const counts = countsOfInput(read(simulation));

  it('credits no estimator with a number of kinds that the analyst set', async () => {
    const fitWith = (k) =>
      fitMethod(method, simulation.data, { ...simulation.options, k, starts: 1 });
    expect(method.finding(await fitWith([5, 5]))).not.toContain('held-out likelihood');
    const result = await fitWith([2, 4]);
    expect(method.methodsParagraph(result)).toContain('was chosen by');
    const other = { ...result, fit: result.fit.alternatives[0] };
    expect(method.methodsParagraph(other)).toContain('was set by the analyst');
  });

  it("has the paper's thresholds at its size", () => {
    const { singular, radius, fewest, trimmed } = thresholdsOf(1000, 47_717, PAPER);
    expect([singular.toFixed(2), radius.toFixed(3), fewest.toFixed(1), trimmed]).toEqual([
      '18.16',
      '1.244',
      '45.4',
      0,
    ]);
  });

  it('counts nothing across patients or gaps, and follows time rather than the file', () => {
    const history = ['a', 'b', null, 'c', 'd'];
    const rows = new Random(1).shuffle(indices(50));
    const data = tableData([
      textColumn(
        'id',
        rows.map((row) => `P${Math.floor(row / 5)}`),
      ),
      numberColumn(
        'day',
        rows.map((row) => row % 5),
      ),
      textColumn(
        'code',
        rows.map((row) => history[row % 5]),
      ),
    ]);
    const input = read({ data, options: { subject: 'id', time: 'day', value: ['code'] } });
    expect([...dense(countsOfInput(input)).values]).toEqual([
      0, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 10, 0, 0, 0, 0,
    ]);
  });

  it('reads a square of counts as those transitions', () => {
    const square = dense(counts);
    const codes = indices(30).map((code) => `C${code}`);
    const columns = codes.map((code, to) =>
      numberColumn(
        code,
        codes.map((_, from) => rowOf(square, from)[to]),
      ),
    );
    const data = tableData([textColumn('from', codes), ...columns]);
    expect(dense(countsOfInput(read({ data, options: { countMatrix: true } })))).toEqual(square);
  });

  it('finds rank 2 and three points in the expected counts of a rank-deficient chain', () => {
    const chances = [
      [0.1, 0.3, 0.6],
      [0.1, 0.3, 0.6],
      [0.8, 0.1, 0.1],
    ];
    const sizes = [114, 66, 120];
    const kinds = sizes.flatMap((size, kind) => indices(size).map(() => kind));
    const expected = (from, to) =>
      ((1e6 / 300) * chances[kinds[from]][kinds[to]]) / sizes[kinds[to]];
    const cells = Int32Array.from(indices(300 * 300));
    const exact = countsOf(
      300,
      cells.map((at) => at / 300),
      cells.map((at) => at % 300),
    );
    exact.outgoing.values = matrixOf(300, 300, expected).values;
    exact.incoming.values = matrixOf(300, 300, (to, from) => expected(from, to)).values;
    const { density, distances } = fitDensity({ ...exact, total: 1e6 }, PAPER);
    expect([density.rank, density.k]).toEqual([2, 3]);
    expect(
      distances.values.every(
        (value, at) => value < 1e-3 === (kinds[Math.floor(at / 300)] === kinds[at % 300]),
      ),
    ).toBe(true);
  });

  it('embeds with the row distances of [R, Rᵀ]', () => {
    const { values, left, right } = singularSystem(dense(counts), 3);
    const entry = (x, y) =>
      sum(values.map((value, at) => value * rowOf(left, at)[x] * rowOf(right, at)[y]));
    const joined = euclideanDistances(
      matrixOf(30, 60, (x, y) => (y < 30 ? entry(x, y) : entry(y - 30, x))),
    );
    const embedded = euclideanDistances(
      embed(leadingTriplets(counts, new Float64Array(30).fill(1), 3), 3),
    );
    expect(
      Math.max(...joined.values.map((value, at) => Math.abs(value - embedded.values[at]))),
    ).toBeLessThan(1e-8);
  });

  it('counts clear kinds by the eigenvalue gap and by HDBSCAN', () => {
    expect(eigengapEstimate(counts)).toBe(3);
    const random = new Random(2);
    const blobs = fromRows(
      indices(120).map((at) => [random.normal(20 * (at % 4)), random.normal()]),
    );
    expect(hdbscanCount(euclideanDistances(blobs), 12)).toBe(4);
  });

  it('recovers kinds whose codes differ in frequency, and finds none in frequency alone', async () => {
    const { data, options, truth } = simulateHistories(new Random(3), {
      ...QUICK_DESIGN,
      skew: 0.8,
    });
    const light = { ...options, k: [1, 4], starts: 2 };
    const { fit } = await fitMethod(method, data, light);
    expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBe(1);
    new Random(4).shuffle(data.table.columns[2].cells);
    expect((await fitMethod(method, data, light)).fit.k).toBe(1);
  });

  it('reports too little evidence when the density rule accepts no neighbourhood', async () => {
    const { data, options } = simulateHistories(new Random(1), { codes: 60, transitions: 400 });
    const fitted = await fitMethod(method, data, {
      ...options,
      estimator: 'density',
      rank: 20,
      starts: 1,
    });
    const result = { ...fitted, data, groupName: String };
    expect(method.finding(result)).toMatch(/too little evidence/);
    expect(fitted.fit.groups.labels.every((label) => label === 0)).toBe(true);
    expect(method.sections(result)).toHaveLength(2);
  });
});
