import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  copyFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { methods } from '@core/methods/registry';
import { beforeAll, describe, expect, it } from 'vitest';
import { plantedMatrix } from '../support/planted';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const run = (...words) => spawnSync('node', ['out/main/cli.js', ...words], { encoding: 'utf8' });
const read = (...parts) => readFileSync(scratch(...parts), 'utf8');

function succeed(...words) {
  const result = run(...words);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

function expectSameFiles(first, second) {
  const steady = (folder, name) => read(folder, name).replace(/"fitSeconds": [^,]+/, '');
  expect(readdirSync(scratch(second))).toEqual(readdirSync(scratch(first)));
  for (const name of readdirSync(scratch(first))) {
    expect(steady(first, name) === steady(second, name), name).toBe(true);
  }
}

const fabia = ['run', 'fabia', '--data', scratch('matrix.tsv'), '--k', '2', '--starts', '3'];

beforeAll(() => {
  writeFileSync(
    scratch('matrix.tsv'),
    plantedMatrix(1, (number) => `patient-${number}`),
  );
  succeed(...fabia, '--jobs', '1', '--out', scratch('one'));
});

describe('run', () => {
  it('finds the planted bicluster and writes every file', () => {
    expect(JSON.parse(read('one', 'summary.json'))).toMatchObject({
      method: 'fabia',
      verdict: 'supported',
      conclusion: 'distinct',
      answers: { reproducible: 'yes', separate: 'yes', predictive: 'untested' },
    });
    const members = read('one', 'biclusters.csv')
      .split(/\r?\n/)
      .map((line) => line.split(','));
    expect(members[0]).toEqual(['bicluster', 'kind', 'id', 'score']);
    const samples = members.filter(([number, kind]) => number === '1' && kind === 'sample');
    expect(samples.map(([, , id]) => id).sort()).toEqual(
      [1, 2, 3, 4, 5, 6, 7, 8].map((n) => `patient-${n}`),
    );
    expect(read('one', 'report.html')).toContain('<svg');
    expect(read('one', 'report.html')).not.toContain('<script');
    expect(JSON.parse(read('one', 'recipe.json')).data.path).toBe('../matrix.tsv');
  });

  it('writes the same bytes with two processes as with one, checks included', () => {
    succeed(...fabia, '--jobs', '2', '--out', scratch('two'));
    expectSameFiles('one', 'two');
  });

  it('shows no id in any file when they are masked', () => {
    succeed(...fabia, '--no-checks', '--mask-ids', '--out', scratch('masked'));
    expect(read('one', 'biclusters.csv')).toContain('patient-');
    for (const name of readdirSync(scratch('masked'))) {
      expect(read('masked', name), name).not.toContain('patient-');
    }
  });
});

describe('a folder that is used again', () => {
  const listed = (folder) => readdirSync(scratch(folder)).sort();
  const quick = [...fabia, '--no-checks', '--jobs', '1'];

  it('holds the new run alone, beside what is not ours', () => {
    const out = ['--out', scratch('reused')];
    succeed(...quick, '--format', 'pdf,docx,xlsx,figures', ...out);
    writeFileSync(scratch('reused', 'notes.txt'), 'mine');
    succeed(...quick, '--mask-ids', ...out);
    expect(listed('reused')).toEqual([
      'biclusters.csv',
      'map.csv',
      'notes.txt',
      'recipe.json',
      'report.html',
      'summary.json',
    ]);
  });

  it('keeps the model that is applied, and its recipe', () => {
    cpSync(scratch('one'), scratch('applied'), { recursive: true });
    const words = [scratch('applied', 'model.json'), '--data', scratch('matrix.tsv'), '--mask-ids'];
    const { stderr } = succeed('predict', ...words, '--out', scratch('applied'));
    expect(listed('applied')).toEqual(expect.arrayContaining(['model.json', 'recipe.json']));
    expect(stderr).toMatch(/also holds the model/);
  });

  it("loses an earlier simulation's data to the next simulation", () => {
    for (const id of ['ogclust', 'growth-mixture']) {
      succeed('simulate', id, '--size', 'quick', '--out', scratch('simulated'));
    }
    expect(listed('simulated')).toEqual(['data.csv', 'recipe.json', 'truth.json']);
  });

  it.skipIf(process.platform === 'win32')('is found to be unwritable before the fit', () => {
    const limited = ['-c', 'ulimit -f 0; exec "$@"', 'sh', 'node', 'out/main/cli.js', ...quick];
    const { status, stderr } = spawnSync('sh', [...limited, '--out', scratch('no-room')]);
    expect(String(stderr)).toMatch(/^Error: .*no-room .*--out/);
    expect([status, listed('no-room')]).toEqual([2, []]);
  });
});

describe('rerun', () => {
  it('says when an input or the version differs', () => {
    copyFileSync(scratch('matrix.tsv'), scratch('changed.tsv'));
    appendFileSync(scratch('changed.tsv'), plantedMatrix(2).split('\n')[1].replace('G1', 'new'));
    const recipe = { ...JSON.parse(read('one', 'recipe.json')), version: '0.0.1', checks: false };
    writeFileSync(scratch('older.json'), JSON.stringify(recipe));
    const words = [
      scratch('older.json'),
      '--data',
      scratch('changed.tsv'),
      '--out',
      scratch('changed'),
    ];
    const { stderr } = succeed('rerun', ...words);
    expect(stderr).toMatch(/changed\.tsv differs/);
    expect(JSON.parse(read('changed', 'summary.json')).warnings.join()).toMatch(/version 0\.0\.1/);
  });
});

describe.each(['growth-mixture', 'ogclust'])('%s', (id) => {
  it('goes from simulation to prediction, and reruns to the same bytes', () => {
    const at = (...parts) => scratch(`${id}-${parts[0]}`, ...parts.slice(1));
    succeed('simulate', id, '--size', 'quick', '--out', at('data'));
    succeed('rerun', at('data', 'recipe.json'), '--no-checks', '--jobs', '2', '--out', at('fit'));
    succeed('rerun', at('fit', 'recipe.json'), '--jobs', '1', '--out', at('again'));
    expectSameFiles(`${id}-fit`, `${id}-again`);
    const { data, clinical } = JSON.parse(read(`${id}-data`, 'recipe.json'));
    const inputs = ['--data', at('data', data.path)];
    if (clinical) inputs.push('--clinical', at('data', clinical.path));
    succeed('predict', at('fit', 'model.json'), ...inputs, '--out', at('new'));
    const [header, ...rows] = read(`${id}-new`, 'assignments.csv').trim().split('\n');
    expect(header).toMatch(/^id,group,p1,p2/);
    expect(rows.length).toBe(JSON.parse(read(`${id}-data`, 'truth.json')).groups.ids.length);
  });
});

it('lists every method', () => {
  const listed = JSON.parse(succeed('methods', '--json').stdout);
  expect(listed.map(({ id }) => id)).toEqual(methods.map(({ id }) => id));
});

describe('a problem with the input', () => {
  const out = ['--out', scratch('refused')];
  const saved = (name, from, change) => () => {
    writeFileSync(scratch(name), change(read('one', from)));
    return scratch(name);
  };
  const newer = saved('newer.json', 'recipe.json', (text) =>
    text.replace('Version": 1', 'Version": 99'),
  );
  const edited = saved('edited.json', 'model.json', (text) =>
    text.replace('"values":[', '"values":[1,'),
  );

  it.each([
    ['an unknown method', () => ['run', 'nothing', ...out], /no method "nothing".*fabia/],
    ['a missing file', () => ['inspect', scratch('absent.csv')], /absent\.csv does not exist/],
    ['a folder', () => ['convert', scratch('one')], /is a folder/],
    [
      'a bad number',
      () => [...fabia.slice(0, -1), 'many', ...out],
      /whole number.*"many".*--starts/,
    ],
    ['a flag given twice', () => [...fabia, '--data', 'x', ...out], /--data is given more than/],
    ['an unknown flag', () => [...fabia, '--colour', ...out], /unknown option '--colour'/],
    [
      'an output that is a file',
      () => [...fabia, '--out', scratch('matrix.tsv')],
      /folder is needed/,
    ],
    ['a newer recipe', () => ['rerun', newer(), ...out], /newer Stratiscope/],
    ['an edited model', () => ['predict', edited(), '--data', 'x', ...out], /numbers have changed/],
  ])('exits 2 with one message for %s', (_name, words, message) => {
    const { status, stderr } = run(...words());
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(status).toBe(2);
  });
});
