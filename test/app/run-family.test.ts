import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const read = (...parts) => readFileSync(scratch(...parts), 'utf8');
const run = (out, ...words) =>
  spawnSync(
    'node',
    ['out/main/cli.js', ...words, '--no-checks', '--jobs', '1', '--out', scratch(out)],
    {
      encoding: 'utf8',
    },
  );

function intensities() {
  const random = new Random(1);
  const row = (gene) =>
    indices(24).map(
      (sample) => 2 ** random.normal(8 + gene / 50 + (gene < 20 && sample < 12 ? 3 : 0), 0.5),
    );
  const lines = indices(200).map((gene) => [`gene${gene}`, ...row(gene)]);
  const header = ['gene', ...indices(24).map((sample) => `s${sample}`)];
  writeFileSync(scratch('matrix.csv'), [header, ...lines].join('\n'));
  return ['--data', scratch('matrix.csv')];
}

it('a family is prepared as suggested, says so, and is repeated by its recipe', () => {
  const { status, stdout, stderr } = run('next', 'run', 'grouping', ...intensities(), '--k', '2');
  expect(status, stderr).toBe(0);
  const recipe = JSON.parse(read('next', 'recipe.json'));
  expect(recipe).toMatchObject({ preparation: { log2: true }, options: { k: [2, 2] } });
  expect(stdout).toContain('Suggested: --log2');
  expect(stdout).toContain(`Method: ${recipe.method} `);
  expect(run('again', 'rerun', scratch('next', 'recipe.json')).status).toBe(0);
  expect(read('again', 'assignments.csv')).toBe(read('next', 'assignments.csv'));
});

it('a flag turns a suggestion off, and one of another method is refused', () => {
  const words = ['run', 'grouping', ...intensities(), '--k', '2'];
  expect(run('raw', ...words, '--no-log2').stdout).not.toContain('--log2');
  expect(JSON.parse(read('raw', 'recipe.json')).preparation.log2).toBe(false);
  const refused = run('refused', ...words, '--perplexity', '5');
  expect(refused.status).toBe(2);
  expect(refused.stderr).toContain('has no --perplexity');
});

it('the columns of visits are guessed, except those that a flag names', () => {
  const random = new Random(2);
  const visits = indices(120).map((at) => [
    `p${at >> 2}`,
    at % 4,
    random.normal(),
    random.normal(),
  ]);
  writeFileSync(scratch('visits.csv'), ['patient,year,first,second', ...visits].join('\n'));
  const words = ['--data', scratch('visits.csv'), '--value', 'second', '--k', '1'];
  const { stdout, stderr } = run('visits', 'run', 'trajectories', ...words);
  expect(stdout, stderr).toContain('Guessed: --subject patient');
  expect(JSON.parse(read('visits', 'recipe.json')).options).toMatchObject({
    subject: 'patient',
    time: 'year',
    value: ['second'],
  });
});

it('a column marked as technical is warned of, kept in the recipe, and must exist', () => {
  const rows = indices(24).map((sample) => `s${sample},${sample < 12 ? 'old' : 'new'}`);
  writeFileSync(scratch('sheet.csv'), ['sample,freezer', ...rows].join('\n'));
  const words = [
    'run',
    'grouping',
    ...intensities(),
    '--clinical',
    scratch('sheet.csv'),
    '--k',
    '2',
  ];
  run('marked', ...words, '--technical', 'freezer');
  expect(run('remarked', 'rerun', scratch('marked', 'recipe.json')).stderr).toContain(
    'largely follows "freezer"',
  );
  expect(JSON.parse(read('marked', 'summary.json'))).toMatchObject({
    conclusion: 'unchecked',
    answers: { reproducible: 'untested', otherCause: 'untested' },
  });
  const { status, stderr } = run('absent', ...words, '--technical', 'fridge');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/"fridge".*--technical/)]);
});
