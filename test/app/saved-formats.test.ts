import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { methods } from '@core/methods/registry';
import { getReady } from '@main/jobs/operations/analyse';
import { applyModel } from '@main/jobs/operations/apply-model';
import { resultTables } from '@core/report/result-files';
import { FORMAT_VERSIONS } from '@main/storage/formats';
import { parseModel } from '@main/storage/model';
import { parseRecipe } from '@main/storage/recipe';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startApplication } from '../support/client';
import { expectClose } from '../support/expect-close';
import { scratchFolder } from '../support/scratch';

const SAVED = 'test/fixtures/saved';
const scratch = scratchFolder();
const named = (start) => readdirSync(SAVED).filter((name) => name.startsWith(start));

it('has a fixture for the current formats and for every method', () => {
  const { project, recipe, model } = FORMAT_VERSIONS;
  expect(named('project-')).toContain(`project-${project}.stratiscope`);
  expect(readdirSync(join(SAVED, `recipe-${recipe}-model-${model}`)).sort()).toEqual(
    methods.map(({ id }) => `${id}.zip`).sort(),
  );
});

it.each(named('project-'))('opens %s whole', async (name) => {
  const app = await startApplication(scratch(name));
  onTestFinished(() => app.stop());
  await app.call('openProject', { file: await app.open(join(SAVED, name)) });
  const { analyses, notes, savedColumns } = await app.call('getProject');
  expect(notes).toBe('Shared with the lab.');
  expect(savedColumns[0].values).toContain('Rising');
  expect(analyses[0]).toMatchObject({
    name: 'Étude α',
    notes: 'Looks real.',
    verdict: 'supported',
  });
  const [biclusters, classes] = analyses.map(({ id }) => ({ analysis: id }));
  expect((await app.call('getResult', biclusters)).biclusters[0].samples).toHaveLength(8);
  expect((await app.call('getHeatmap', biclusters)).values).toMatchObject({ rows: 120 });
  expect((await app.call('getResult', classes)).availableK).toEqual([1, 2]);
  const subject = await app.call('describeSubject', { ...classes, subject: '2' });
  expect(subject.blocks.length).toBeGreaterThan(0);
  const report = await app.download('exportResult', { source: classes, what: { format: 'html' } });
  expect(String(report)).toContain('Steady');
});

const cellsOf = (text) => text.trim().split(/\r?\n|,/);
const numbersOf = (text) => cellsOf(text).map(Number).filter(Number.isFinite);

describe.each(named('recipe-'))('%s', (folder) => {
  it.each(readdirSync(join(SAVED, folder)))('%s still opens and predicts as it did', (name) => {
    const entries = unzipSync(readFileSync(join(SAVED, folder, name)));
    const recipe = parseRecipe(name, strFromU8(entries['fit/recipe.json']));
    const paths = {};
    const unpacked = (input) => {
      if (!input) return undefined;
      const file = input.path.replace('../', '');
      writeFileSync((paths[input.sha256] = scratch(input.sha256)), entries[file]);
      const size = entries[file].length;
      return { file: { id: input.sha256, name: file, size }, choices: input.choices };
    };
    const spec = { ...recipe, data: unpacked(recipe.data), clinical: unpacked(recipe.clinical) };
    expect(getReady(spec, paths).options).toMatchObject(recipe.options);
    if (!entries['fit/model.json']) return;

    const model = parseModel(name, strFromU8(entries['fit/model.json']));
    const { applied } = applyModel(model, { data: spec, options: {}, rescale: false }, paths);
    const tables = resultTables(applied.prediction);
    const saved = Object.keys(entries).filter((entry) => entry.startsWith('predicted/'));
    expect(saved.length).toBeGreaterThan(0);
    for (const entry of saved) {
      const now = tables[entry.replace('predicted/', '')];
      expectClose(numbersOf(now), numbersOf(strFromU8(entries[entry])), 1e-4);
    }
  });
});
