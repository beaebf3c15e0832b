import { expect, test } from 'vitest';
import { expectClose } from '../../../../test/support/expect-close';
import { refusal } from '../../../../test/support/files';
import { matrixData } from '../../../../test/support/matrix-data';
import { columnOf } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { selectFeatures, selectSamples } from '../dataset';
import { textColumn } from '../table';
import { applyPreparation, prepare, suggestPreparation } from '.';

const SAMPLES = 12;
const batch = textColumn('batch', [...'aaaaaabbbbbb']);

/** 80 features whose values are logged to begin with, each passed through `shape`. */
function simulated(shape, columns = [batch]) {
  const random = new Random(3);
  const rows = indices(80).map(() => {
    const level = random.normal(7, 3);
    return indices(SAMPLES).map(() => shape(random.normal(level, 0.7), random));
  });
  return matrixData(rows, columns);
}

const asLogged = (value) => value;
const asCounts = (value) => Math.round(2 ** value);
const asIntensities = (value) => 2 ** value;
const withGaps = (value, random) => (random.normal() > 1.2 ? null : 2 ** value);

test.each([
  ['raw counts', asCounts, ['minCount', 'logCpm']],
  ['unlogged intensities', asIntensities, ['log2']],
  ['unlogged intensities', withGaps, ['log2', 'maxMissing', 'impute']],
  ['already logged', asLogged, []],
])('%s are recognised, and get steps that suit them (%#)', (kind, shape, options) => {
  const { diagnosis, suggestions } = suggestPreparation(simulated(shape));
  expect(diagnosis).toContain(kind);
  expect(suggestions.map(({ option }) => option)).toEqual(options);
});

/** 200 features of 20 samples, each value drawn from its feature's level. */
function drawn(draw, unit = 1) {
  const random = new Random(5);
  const rows = indices(200).map(() => {
    const level = random.normal();
    return indices(20).map(() => unit * draw(level, random.normal()));
  });
  return suggestPreparation(matrixData(rows), 'grouping');
}

test.each([
  ['log-normal intensities', 'unlogged', (level, noise) => Math.exp(level + 0.5 * noise)],
  ['log-normal noise', 'unlogged', (_, noise) => Math.exp(0.7 * noise)],
  ['a mild skew', 'ordinary measurements', (_, noise) => Math.exp(0.5 * noise)],
  ['logarithms', 'already logged', (level, noise) => 8 + 2 * level + 0.5 * noise],
  [
    'logarithms with a floor',
    'already logged',
    (level, noise) => Math.max(3.3, 3 + 2 * level + noise),
  ],
  [
    'log2(x + 1)',
    'already logged',
    (level, noise) => Math.log2(1 + Math.exp(2.5 * level + 0.5 * noise)),
  ],
  ['skewed values, standardised', 'already logged', (_, noise) => (Math.exp(noise) - 1.65) / 2.16],
])('%s are diagnosed alike in every unit', (_, kind, draw) => {
  for (const unit of [1e-6, 0.01, 1, 1000]) expect(drawn(draw, unit).diagnosis).toContain(kind);
});

test('methylation levels are proportions, even when most are low', () => {
  const beta = (level, noise) => 1 / (1 + Math.exp(1.5 - 2.5 * level - 0.3 * noise));
  expect(drawn(beta).diagnosis).toContain('proportions');
});

test('small values with zeros get a floor, since adding 1 would undo the logarithm', () => {
  const { suggestions } = drawn((level, noise) => (noise < -1 ? 0 : Math.exp(level + noise)), 1e-4);
  expect(suggestions.map(({ option }) => option)).toEqual(['log2', 'logFloor']);
  expect(suggestions[1].value).toBeLessThan(1e-4);
});

test('the advice to filter says how many features it leaves out', () => {
  const data = matrixData(
    indices(2122).map((row) => [7, 8, 9].map((at) => at + Math.sin(row * at))),
  );
  const { suggestions } = suggestPreparation(data);
  const { reason } = suggestions.find(({ option }) => option === 'topVariable');
  expect(reason).toContain('leaves out 122 of the 2,122');
});

test('nothing is done unless asked', () => {
  const data = simulated(withGaps);
  expect(prepare(data, {})).toMatchObject({ data, steps: [], warnings: [] });
});

test.each([
  [asCounts, { minCount: 10, logCpm: true, removeBatch: 'batch', topVariable: 30, scale: true }],
  [withGaps, { maxMissing: 20, log2: true, quantileNormalise: true, impute: 'knn' }],
  [withGaps, { log2: true, removeBatch: 'batch', topVariable: 30, impute: 'median', scale: true }],
])('a new sample, alone and reordered, is prepared as in training (%#)', (shape, settings) => {
  const data = simulated(shape);
  const trained = prepare(data, settings);
  const reversed = { ...data, matrix: selectFeatures(data.matrix, indices(80).reverse()) };
  for (const sample of indices(SAMPLES)) {
    const { matrix } = applyPreparation(trained.fitted, selectSamples(reversed, [sample])).data;
    expect(matrix.featureIds).toEqual(trained.data.matrix.featureIds);
    expectClose(matrix.values.values, columnOf(trained.data.matrix.values, sample), 1e-10);
  }
});

test('a few absent features are said and filled; many are refused', () => {
  const data = simulated(asLogged);
  const { fitted } = prepare(data, {});
  const first = (count) => ({ ...data, matrix: selectFeatures(data.matrix, indices(count)) });
  const applied = applyPreparation(fitted, first(79));
  expect(applied.absent).toEqual(['g80']);
  expect(applied.data.matrix.values.values.at(-1)).toBe(fitted.means[79]);
  expect(refusal(() => applyPreparation(fitted, first(40))).code).toBe('absent-features');
});

test('new data on another scale is pointed out', () => {
  const { fitted } = prepare(simulated(asLogged), {});
  expect(applyPreparation(fitted, simulated(asLogged)).warnings).toEqual([]);
  expect(applyPreparation(fitted, simulated(asIntensities)).warnings[0]).toContain('scale');
});

test.each([
  ['yyyyyynnnnnn', 1],
  ['ynynynynynyn', 0],
])('with the outcomes %s, batch removal gives %i warning of confounding', (outcomes, count) => {
  const data = simulated(asLogged, [batch, textColumn('relapse', [...outcomes])]);
  const { warnings } = prepare(data, { removeBatch: 'batch' }, ['relapse']);
  expect(warnings.filter((text) => text.includes('confounded'))).toHaveLength(count);
});

test('samples that are left out take their clinical rows with them', () => {
  const { data } = prepare(simulated(asLogged), { excludeSamples: ['s1', 's12'] });
  expect(data.matrix.sampleIds).toHaveLength(10);
  expect(data.clinical.columns[0].cells).toEqual(data.matrix.sampleIds);
});

test.each([
  [{ log2: true }, '"g1" in sample "s2" is -1, which has no logarithm'],
  [{ logCpm: true }, 'need raw counts'],
  [{ excludeSamples: ['s9'] }, 'no sample "s9"'],
  [{ removeBatch: 'batch' }, 'needs a clinical table'],
])('%j is refused where it cannot apply', (settings, message) => {
  expect(refusal(() => prepare(matrixData([[4, -1]]), settings)).message).toContain(message);
});
