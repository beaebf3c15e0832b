// Needs an otherwise idle machine, and the built command line: npm run bench -- platform --build
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { matrixOf } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { median } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { cpuSeconds, hasRPackage, publicData, report, runR } from '../support/targets';

const REPEATS = 5;

function productSeconds(rows, inner, columns) {
  const random = new Random(1);
  return withWorkspace((space) => {
    const draw = (height, width) => space.copy(matrixOf(height, width, () => random.normal()));
    const operands = [draw(rows, inner), draw(inner, columns), space.matrix(rows, columns)];
    const times = Array.from({ length: REPEATS }, () => {
      const started = performance.now();
      multiply(...operands);
      return (performance.now() - started) / 1000;
    });
    return Math.min(...times);
  });
}

for (const [rows, inner, columns] of [
  [12_624, 128, 10],
  [1000, 1000, 1000],
]) {
  const name = `${rows} × ${inner} × ${columns} product`;
  const seconds = productSeconds(rows, inner, columns);
  report(`${name}: GFLOPS`, (2 * rows * inner * columns) / seconds / 1e9);
  if (!hasRPackage('stats')) continue;
  const [theirs] = runR(`options(matprod = "blas"); a <- matrix(rnorm(${rows * inner}), ${rows})
    b <- matrix(rnorm(${inner * columns}), ${inner})
    cat(min(replicate(${REPEATS}, { start <- Sys.time(); a %*% b; as.numeric(Sys.time() - start, units = "secs") })))`);
  report(`${name}: our speed over that of R's BLAS`, theirs / seconds);
}

const folder = mkdtempSync(join(tmpdir(), 'stratiscope-'));

async function timeCommand(words, jobs) {
  const out = mkdtempSync(join(folder, 'run-'));
  const all = ['out/main/cli.js', 'run', ...words, '--jobs', `${jobs}`, '--out', out];
  const { elapsed: whole } = await cpuSeconds(() => promisify(execFile)(process.execPath, all));
  return { whole, fit: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')).fitSeconds };
}

/** In turn, since a shared machine's speed drifts. */
async function timeSearch(words) {
  const fitSeconds = async (jobs) => (await timeCommand([...words, '--no-checks'], jobs)).fit;
  const one = await fitSeconds(1);
  const two = await fitSeconds(2);
  const sideBySide = await Promise.all([fitSeconds(1), fitSeconds(1)]);
  return { one, gain: one / two, ceiling: (2 * one) / Math.max(...sideBySide) };
}

const SEARCHES = [
  ['fabia', '--data', publicData('all/expression.tsv.gz')],
  [
    'growth-mixture',
    '--data',
    publicData('paquid/paquid.csv'),
    '--subject',
    'ID',
    '--time',
    'age65',
    '--value',
    'normMMSE',
  ],
  [
    'ogclust',
    '--data',
    publicData('dlbcl/chop-expression.tsv.gz'),
    '--clinical',
    publicData('dlbcl/chop-samples.csv'),
    '--survival',
    'time,status',
    '--event',
    '1',
  ],
];
for (const words of SEARCHES.filter((search) => !search.includes(null))) {
  const rounds = [];
  while (rounds.length < REPEATS) rounds.push(await timeSearch(words));
  const middle = (name) => median(rounds.map((round) => round[name]));
  report(`${words[0]}, default search on one process: seconds`, middle('one'));
  report('times as fast on two', middle('gain'), { atLeast: 1.7 });
  report("the machine's ceiling: two unrelated runs at once", middle('ceiling'));
  const { whole } = await timeCommand(words, 1);
  report('the whole command, with its checks, on one process: seconds', whole);
  report('times as fast on two', whole / (await timeCommand(words, 2)).whole);
}
rmSync(folder, { recursive: true });
