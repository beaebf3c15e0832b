import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { toDelimited } from '@core/data/write';
import { modelOptions } from '@core/evidence/meaning/by-group/options';
import { methods } from '@core/methods/registry';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { beforeAll, expect, it } from 'vitest';
import expected from '../reference/outcome-models.json';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const run = (...words) => spawnSync('node', ['out/main/cli.js', ...words], { encoding: 'utf8' });
const findings = (folder) => readFileSync(scratch(folder, 'outcomes.csv'), 'utf8');

function succeed(folder, ...words) {
  const { status, stderr } = run(...words, '--jobs', '1', '--out', scratch(folder));
  expect(status, stderr).toBe(0);
}

const FILES = ['--data', scratch('genes.csv'), '--clinical', scratch('patients.csv')];
const KMEANS = ['run', 'kmeans', ...FILES, '--k', '3', '--no-checks'];
const ASKED = '--survival time,status --event 1 --competing 2 --adjust age,stage'.split(' ');

beforeAll(() => {
  const { group, ...clinical } = expected.data;
  const ids = group.map((_, at) => `P${at}`);
  const random = new Random(1);
  const genes = indices(6).map((gene) => [
    `G${gene}`,
    ...group.map((label) => random.normal(label === 1 + (gene % 3) ? 20 : 5)),
  ]);
  const patients = ids.map((id, at) => [id, ...Object.values(clinical).map((cells) => cells[at])]);
  writeFileSync(scratch('genes.csv'), toDelimited([['gene', ...ids], ...genes], ',', 'data'));
  writeFileSync(
    scratch('patients.csv'),
    toDelimited([['id', ...Object.keys(clinical)], ...patients], ',', 'data'),
  );
  succeed('run', ...KMEANS, ...ASKED);
});

it('a run reports R’s estimates, with their methods', () => {
  const line = findings('run')
    .split('\n')
    .find((text) => text.startsWith('subdistribution hazard ratio,adjusted,"age'));
  expect(Math.log(Number(line.split(',').at(-6)))).toBeCloseTo(expected.fineGray[2][0], 8);
  expect(readFileSync(scratch('run', 'report.html'), 'utf8')).toContain('Fine JP, Gray RJ');
});

it('its recipe, its folder and its model all give the same again', () => {
  succeed('rerun', 'rerun', scratch('run', 'recipe.json'));
  succeed('later', 'outcomes', scratch('run', 'recipe.json'), ...ASKED);
  succeed('predict', 'predict', scratch('run', 'model.json'), ...FILES, ...ASKED);
  for (const folder of ['rerun', 'later', 'predict'])
    expect(findings(folder)).toBe(findings('run'));
});

it('an open question names its flag before the fit, and a later problem keeps the fit', () => {
  const open = run(...KMEANS, '--survival', 'time,status', '--out', scratch('open'));
  expect([open.status, open.stderr.includes('Fitting')]).toEqual([2, false]);
  expect(open.stderr).toContain('--event 0|1|2');
  const late = run(
    ...KMEANS,
    ...ASKED,
    '--reference-group',
    '7',
    '--jobs',
    '1',
    '--out',
    scratch('late'),
  );
  expect([late.status, existsSync(scratch('late', 'assignments.csv'))]).toEqual([2, true]);
  expect(late.stderr).toContain('--reference-group 1|2|3');
});

it('no method has an option whose flag the outcome analysis takes', () => {
  const names = methods.flatMap(({ options }) => Object.keys(options));
  expect(names.filter((name) => name in modelOptions)).toEqual([]);
});
