import { runInline } from '@core/analysis/tasks';
import { toDelimited } from '@core/data/write';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { maskDocument } from '@core/report/mask';
import { strToU8 } from 'fflate';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch';
import { BlobStore } from '../../storage/blobs';
import { addSurvival, applyInProject, compareResults } from './project-extras';
import { exportToFile } from './project-files';
import { fitIntoStore, groupsAsColumn, viewResult } from './project-results';

const store = scratchFolder()();
const blobs = new BlobStore(store);
const STYLE = { names: ['Good prognosis', 'Poor prognosis'], colours: ['#112233', '#445566'] };
let record;

async function input(name, rows) {
  const file = await blobs.add([strToU8(toDelimited(rows, ',', 'data'))]);
  return { file: { ...file, name }, choices: {} };
}

async function cohort(seed, prefix) {
  const random = new Random(seed);
  const samples = indices(60);
  const genes = indices(12).map((gene) => [
    `G${gene}`,
    ...samples.map((at) => (gene < 6 ? 4 * (at % 2) : 0) + random.normal()),
  ]);
  const ids = samples.map((at) => `${prefix}-${at}`);
  const outcomes = ids.map((id, at) => [id.toLowerCase(), 5 * (at % 2) + random.normal()]);
  return {
    data: await input('genes.csv', [['gene', ...ids], ...genes]),
    clinical: await input('patients.csv', [['id', 'score'], ...outcomes, ['MRN-7731', 1]]),
  };
}

beforeAll(async () => {
  const spec = {
    shape: 'matrix',
    ...(await cohort(1, 'PT')),
    ...{ matching: { matchIds: 'ignore-case' }, addedColumns: [], preparation: {} },
    ...{ method: 'ogclust', options: { outcome: 'score', k: [2, 3], starts: 2 } },
    ...{ seed: 1, checks: false },
  };
  const fitted = await fitIntoStore({ spec, store }, { executor: runInline, progress() {} });
  record = { ...fitted, spec, name: 'First', notes: '', additions: [], groupStyle: STYLE };
});

const documentAt = (k, changes = {}) =>
  viewResult({ store, record: { ...record, ...changes }, k, siblings: [] }).document;

async function exported(source, what) {
  const path = blobs.pathOf('exported');
  await exportToFile({ store, source, what, path });
  return readFileSync(path, 'utf8');
}

it('an outcome analysis is stored with its answers, which reach the recipe', async () => {
  const options = { outcome: 'score', referenceGroup: 2 };
  const additions = [await addSurvival({ store, record, options })];
  const view = viewResult({ store, record: { ...record, additions }, siblings: [] });
  expect(view.comparison).toEqual(options);
  expect(JSON.parse(view.document.recipe).comparison).toEqual(options);
  const section = view.document.sections.find(({ id }) => id === 'survival-by-group');
  expect(JSON.stringify(section)).toMatch(/Descriptive only.*Good prognosis/);
});

describe('names and colours', () => {
  it('stay with the K that they were given at', () => {
    expect(documentAt(2).groupStyle).toEqual(STYLE);
    expect(JSON.stringify(documentAt(3))).not.toMatch(/prognosis|#112233/);
    expect(groupsAsColumn({ store, record, k: 3, name: 'x' }).values.join()).not.toMatch(/prog/);
    const three = { names: ['A', 'B', 'C'], colours: ['#000001', '#000002', '#000003'] };
    expect(documentAt(3, { otherGroupStyles: { 3: three } }).groupStyle).toEqual(three);
    expect(documentAt(2, { otherGroupStyles: { 3: three } }).groupStyle).toEqual(STYLE);
  });

  it('are used for new patients, from the project and from a saved model', async () => {
    const text = await exported({ store, record }, { format: 'model' });
    const file = { ...(await blobs.add([strToU8(text)])), name: 'model.json' };
    const others = { ...record.spec, ...(await cohort(2, 'N')) };
    for (const model of [{ store, record }, file]) {
      const request = { store, model, data: others, options: {}, rescale: false };
      const { document } = await applyInProject(request);
      expect(document.groupStyle).toEqual(STYLE);
      const validation = JSON.stringify(document.sections.find(({ id }) => id === 'validation'));
      expect(validation).toContain('Good prognosis');
      expect(JSON.stringify(document)).not.toMatch(/Subtype \d/);
    }
  });

  it("are each result's own in a comparison", async () => {
    const results = [2, 3].map((k) => ({ store, record, k }));
    const { document } = await compareResults({ store, results });
    const { nodes } = document.sections[0].blocks.find(({ id }) => id === 'run-flow').chart;
    expect(nodes.slice(0, 3)).toEqual([
      { label: 'Good prognosis', stage: 0, colour: { hex: '#112233' } },
      { label: 'Poor prognosis', stage: 0, colour: { hex: '#445566' } },
      { label: 'Subtype 1', stage: 1, colour: { group: 1 } },
    ]);
  });
});

it('a model applied to its own patients names them, validates nothing, and holds no id', async () => {
  const text = await exported({ store, record }, { format: 'model' });
  expect(text).not.toMatch(/PT-\d/i);
  const model = { ...(await blobs.add([strToU8(text)])), name: 'model.json' };
  const request = { store, model, data: record.spec, options: {}, rescale: false };
  const { document } = await applyInProject(request);
  expect(document.warnings.join()).toContain(
    'leaves out 60 samples that the model was fitted to: PT-0',
  );
  const { blocks } = document.sections.find(({ id }) => id === 'validation');
  expect(blocks.map(({ id }) => id)).toEqual([undefined, 'validation-left-out']);
  const labels = (shown) => shown.sections.at(-1).blocks[0].rows.map((row) => row.slice(0, 2));
  expect(labels(document)).toEqual(labels(documentAt(2)));
});

describe('masking', () => {
  const notes = 'MRN-7731 had no array; PT-4 is pt-4 in the sheet.';

  it('covers unmatched patients, and ids as the clinical file spells them', () => {
    expect(maskDocument(documentAt(2, { notes })).notes).toMatch(
      /^\d+ had no array; 5 is \d+ in the sheet\.$/,
    );
  });

  it('covers them in a result that was stored without them', async () => {
    const stored = blobs.get(record.result);
    const result = await blobs.put({ ...stored, subjectIds: stored.subjectIds.slice(0, 60) });
    const source = { store, record: { ...record, result, notes } };
    const report = await exported(source, { format: 'html', maskIds: true });
    expect(report).toContain('had no array');
    expect(report).not.toMatch(/MRN-|pt-4/i);
  });
});
