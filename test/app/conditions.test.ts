// Conditions on the command line: through the run, its recipe and its model.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const random = new Random(1);
const ids = indices(24).map((at) => `s${at}`);
const genes = indices(30).map((gene) => [
  `g${gene}`,
  ...ids.map((_, at) => random.normal(8 + (gene < 9 ? 3 * (at % 2) : 0), 1).toFixed(3)),
]);

function write(name, rows) {
  writeFileSync(scratch(name), rows.map((row) => row.join('\t')).join('\n'));
  return scratch(name);
}

const matrixOf = (name, count) =>
  write(
    name,
    [['gene', ...ids], ...genes].map((row) => row.slice(0, count + 1)),
  );

function call(out, ...words) {
  const all = ['out/main/cli.js', ...words, '--jobs', '1', '--out', scratch(out)];
  const done = spawnSync('node', all, { encoding: 'utf8' });
  return { ...done, read: (name) => readFileSync(scratch(out, name), 'utf8') };
}

it('a condition equals a file cut by hand, and travels with the recipe and the model', () => {
  const tissue = (at) => (at < 16 ? 'tumour, primary' : at < 22 ? 'normal' : '');
  const sheet = write('sheet.tsv', [['id', 'tissue'], ...ids.map((id, at) => [id, tissue(at)])]);
  const data = ['--data', matrixOf('all.tsv', 24)];
  const files = [...data, '--clinical', sheet];
  const kMeans = ['run', 'kmeans', '--k', '2', '--top-variable', '12', '--no-checks'];
  const where = ['--where', 'tissue=tumour, primary', '--exclude-samples', 's20'];
  const kept = call('kept', ...kMeans, ...files, ...where);
  expect(kept.status, kept.stderr).toBe(0);
  const byHand = call('cut', ...kMeans, '--data', matrixOf('cut.tsv', 16)).read('assignments.csv');
  expect(kept.read('assignments.csv')).toBe(byHand);
  expect(kept.read('report.html')).toContain(
    'kept 16 of 24 samples, leaving out 6 that did not meet it and 2 with no value',
  );
  const again = call('again', 'rerun', scratch('kept', 'recipe.json'));
  expect(again.read('assignments.csv')).toBe(byHand);

  const predict = ['predict', scratch('kept', 'model.json')];
  const applied = call('applied', ...predict, ...files);
  expect(applied.stdout).toContain('Assigned 16 new cases');
  expect(applied.stderr).toContain('kept 16 of 24 samples');
  const refused = call('refused', ...predict, ...data);
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('--no-where')]);
  const everyone = call('everyone', ...predict, ...data, '--no-where');
  expect(everyone.stdout).toContain('Assigned 24 new cases');
  expect(everyone.stderr).toContain('fitted only to data with tissue=tumour, primary');
}, 120_000);
