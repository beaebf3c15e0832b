import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const write = (name, rows) =>
  writeFileSync(scratch(name), rows.map((row) => row.join('\t')).join('\n'));
const read = (...path) => readFileSync(scratch(...path), 'utf8');
function run(folder, ...words) {
  const all = ['out/main/cli.js', ...words, '--jobs', '1', '--out', scratch(folder)];
  return spawnSync('node', all, { encoding: 'utf8' });
}

const FIT = [
  'run',
  'fabia',
  '--data',
  scratch('m.tsv'),
  '--platform',
  scratch('p.tsv'),
  '--k',
  '1',
  '--no-checks',
];

beforeAll(() => {
  const random = new Random(1);
  const cells = (gene) =>
    indices(40).map((at) => random.normal(gene < 10 && at < 8 ? 6 : 0).toFixed(2));
  write('m.tsv', [
    ['probe', ...indices(40).map((at) => `patient${at}x`)],
    ...indices(60).map((gene) => [`${gene}_at`, ...cells(gene)]),
  ]);
  write('p.tsv', [
    ['probe', 'note', 'what'],
    ...indices(60).map((gene) => [`${gene}_at`, 'x', `GENE_${gene}`]),
  ]);
  write(
    'sets.gmt',
    [0, 30].map((from) => [`FROM${from}`, '', ...indices(10).map((at) => `GENE_${from + at}`)]),
  );
});

it('asks which column of a platform table names the genes', () => {
  const { status, stderr } = run('asked', ...FIT);
  expect([status, stderr]).toEqual([2, expect.stringContaining('--platform-symbol-column')]);
});

it('writes symbols beside ids, and enriches the finished run', () => {
  expect(run('fit', ...FIT, '--platform-symbol-column', 'what').status).toBe(0);
  expect(read('fit', 'biclusters.csv')).toMatch(
    /^bicluster,kind,id,score,symbol\n1,feature,(\d)_at,[^,]+,GENE_\1\n/,
  );
  const { status, stderr } = run(
    'sets',
    'enrich',
    scratch('fit'),
    '--gene-sets',
    scratch('sets.gmt'),
    '--mask-ids',
  );
  expect(status, stderr).toBe(0);
  expect(read('sets', 'enrichment.csv')).toMatch(/\nlist,Bicluster 1,FROM0,,,10,10,/);
  expect(read('sets', 'enrichment.csv')).toMatch(/\nranking,Bicluster 1,FROM0,,higher,10,10,1,/);
  expect(read('sets', 'gene-set-scores.csv').trim().split('\n')).toHaveLength(81);
  expect(read('sets', 'gene-set-scores.csv') + read('sets', 'report.html')).not.toMatch(
    /patient\d+x/,
  );
});
