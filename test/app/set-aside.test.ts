// Empty and duplicated samples, from the file to the lists of members.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const SAMPLES = 14;
const random = new Random(1);
const noise = indices(30).map(() => indices(SAMPLES).map(() => random.normal(8, 1).toFixed(3)));

function matrixFile(name, extend) {
  const rows = noise.map((cells, row) => [`g${row}`, ...extend(cells)]);
  const header = rows[0].map((_, at) => (at === 0 ? 'gene' : `id-${at}`));
  writeFileSync(scratch(name), [header, ...rows].join('\n'));
  return scratch(name);
}

function succeed(out, ...words) {
  const all = ['out/main/cli.js', ...words, '--out', scratch(out)];
  const { status, stderr } = spawnSync('node', all, { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  const read = (name) => readFileSync(scratch(out, name), 'utf8');
  const rows = read('assignments.csv').trim().split(/\r?\n/).slice(1);
  return { rows: rows.map((row) => row.split(',')), summary: JSON.parse(read('summary.json')) };
}

const kMeans = (out, data, ...more) =>
  succeed(out, 'run', 'kmeans', '--data', data, '--jobs', '1', ...more);

it('copies and an empty sample change neither the groups nor the verdict', () => {
  const clean = kMeans(
    'clean',
    matrixFile('clean.csv', (cells) => cells),
  );
  const data = matrixFile('twice.csv', (cells) => [...cells, ...cells, 0]);
  const { rows, summary } = kMeans('twice', data);
  const groups = clean.rows.map(([, group]) => group);
  expect(rows.map(([, group]) => group)).toEqual([...groups, ...groups, '0']);
  expect(summary.checks).toEqual(clean.summary.checks);
  expect(summary.warnings.join()).toMatch(/empty sample.*"id-29".*"id-15" repeats "id-1"/);

  const applied = succeed('applied', 'predict', scratch('twice', 'model.json'), '--data', data);
  expect(applied.rows.map(([, group]) => group)).toEqual([...groups, ...groups, '0']);
  expect(applied.summary.warnings.join()).toContain('"id-29"');
});

it('their ids are masked like the others', () => {
  const data = matrixFile('masked.csv', (cells) => [...cells, cells[0], 0]);
  const { rows, summary } = kMeans('masked', data, '--k', '2', '--no-checks', '--mask-ids');
  expect(rows).toHaveLength(SAMPLES + 2);
  expect(JSON.stringify([rows, summary])).not.toContain('id-1');
});
