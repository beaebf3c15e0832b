import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { methodById, methods } from '@core/methods/registry';
import { layoutFault } from './layout';
import LAYOUTS from './layouts.json';
import { currentModel, modelText, modelVersionOf, parseModel } from './model';

const fixture = unzipSync(readFileSync('test/fixtures/saved/recipe-1-model-1/kmeans.zip'));
const saved = parseModel('model.json', strFromU8(fixture['fit/model.json']));
/** Saved anew, so the checksum is right. */
const reopened = (changes) => () => parseModel('model.json', modelText({ ...saved, ...changes }));

test('every method that predicts has a layout for its present model', () => {
  const needed = methods
    .filter(({ predict }) => predict)
    .map((m) => `${m.id} ${modelVersionOf(m)}`);
  expect(Object.keys(LAYOUTS)).toEqual(expect.arrayContaining(needed));
});

test.each([
  ['model.clusters.1', { model: { ...saved.model, clusters: [0, 'one'] } }],
  ['model.frame', { model: { ...saved.model, frame: undefined } }],
  [
    'model.parameters',
    { model: { ...saved.model, parameters: { ...saved.model.parameters, rows: 9 } } },
  ],
  ['model.projection', { method: 'pca' }],
  ['preparation.means', { preparation: { ...saved.preparation, means: [1] } }],
])('a model whose %s is wrong is refused by name', (entry, changes) => {
  expect(reopened(changes)).toThrow(`its entry "${entry}" is missing or wrong`);
});

test('a field that a later version added is let through, but a later layout is not', () => {
  expect(reopened({ model: { ...saved.model, note: 1 } })().model.note).toBe(1);
  expect(reopened({ modelVersion: 2 })).toThrow(/newer Stratiscope \(k-means model 2;/);
});

test('an older model passes through the upgrades that it has missed, in order', () => {
  const modelUpgrades = [(older) => ({ inner: older }), (older) => [older]];
  const method = { ...methodById('kmeans'), modelUpgrades };
  const { model } = saved;
  expect(currentModel(method, 'model.json', { model })).toEqual([{ inner: model }]);
});

test('stored sections are checked down to their blocks', () => {
  const section = { id: 'a', title: 'A', blocks: [{ type: 'paragraph', text: '' }] };
  expect(layoutFault('section', section)).toBeNull();
  expect(layoutFault('section', { ...section, blocks: [null] })).toContain('"section.blocks.0"');
});
