// Needs an otherwise idle machine, and the built command line: npm run bench -- platform --build
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { matrixOf } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { median } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { hasRPackage, publicData, report, runR } from '../support/targets';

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

function commandSeconds(words, jobs) {
  const started = performance.now();
  const all = ['out/main/cli.js', 'run', ...words, '--jobs', `${jobs}`, '--out', folder];
  execFileSync(process.execPath, all, { stdio: 'ignore' });
  return (performance.now() - started) / 1000;
}

function fitSeconds(words, jobs) {
  commandSeconds([...words, '--no-checks'], jobs);
  return JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8')).fitSeconds;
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
  // In turn, since a shared machine's speed drifts.
  const pairs = Array.from({ length: REPEATS }, () => [fitSeconds(words, 1), fitSeconds(words, 2)]);
  report(`${words[0]}, default search on one process: seconds`, median(pairs.map(([one]) => one)));
  report('times as fast on two', median(pairs.map(([one, two]) => one / two)), { atLeast: 1.7 });
  const whole = commandSeconds(words, 1);
  report('the whole command, with its checks, on one process: seconds', whole);
  report('times as fast on two', whole / commandSeconds(words, 2));
}
rmSync(folder, { recursive: true });
