// Flags: --parts=tree,kmeans,mixture,large. Each time is the better of two runs, on both sides.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { adjustedRandIndex } from '@core/analysis/agreement';
import { labelledMatrix } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import gaussianMixture from '@core/methods/grouping/gaussian-mixture';
import { FORMS } from '@core/methods/grouping/gaussian-mixture/forms';
import hierarchical from '@core/methods/grouping/hierarchical';
import { growTree } from '@core/models/trees/tree';
import kMeans from '@core/methods/grouping/kmeans';
import { fromRows, matrixOf, transpose } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import reference from '../reference/clustering.json';
import { publicCohort } from '../support/public-cohorts';
import { cpuSeconds, flag, hasRPackage, report, runR } from '../support/targets';

const parts = flag('parts', 'tree,kmeans,mixture,large').split(',');

/** Features × samples in four groups, whose centres are `spread` apart on each feature. */
function clouds(samples, features, spread = 1.5) {
  const random = new Random(1, `${samples}/${features}`);
  const centres = indices(4).map(() => indices(features).map(() => random.normal(0, spread)));
  return matrixOf(features, samples, (feature, at) => random.normal(centres[at % 4][feature]));
}

const dataOf = (values) =>
  labelledMatrix(
    values,
    indices(values.columns).map((at) => at % 4),
  ).data;

/** Seconds for `call` on the samples × features `X`, and the value of `figure` for its `fit`. */
function runPeer(library, values, call, figure) {
  const folder = mkdtempSync(join(tmpdir(), 'clustering-'));
  try {
    writeFileSync(join(folder, 'values'), values.values);
    return runR(`
      suppressMessages(library(${library})); set.seed(1)
      X <- matrix(readBin(${JSON.stringify(join(folder, 'values'))}, "double", ${values.values.length}), ${values.columns})
      seconds <- Inf
      for (run in 1:2) seconds <- min(seconds, sum(system.time(fit <- ${call})[1:2]))
      cat("\\n", seconds, format(${figure}, digits = 12))`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function compare(name, values, ours, [library, call, figure]) {
  const runs = [await cpuSeconds(ours), await cpuSeconds(ours)];
  const seconds = Math.min(...runs.map((run) => run.seconds));
  report(`${name}: seconds (${runs[0].seconds.toFixed(2)} with compilation)`, seconds);
  if (!hasRPackage(library)) return console.log(`${name}: R's ${library} is not here.`);
  const [theirSeconds, theirFigure] = runPeer(library, values, call, figure);
  console.log(`${name}: ${figure} is ${runs[0].result} here and ${theirFigure} in R`);
  report(`${name}: times as fast as R`, theirSeconds / seconds, { atLeast: 1 });
}

const tree = (name, values) =>
  compare(`tree, ${name}`, values, () => growTree(values, 'euclidean', 'ward').heights.at(-1), [
    'fastcluster',
    'fastcluster::hclust(dist(X), "ward.D2")',
    'max(fit$height)',
  ]);

async function means(name, values, k) {
  const data = dataOf(values);
  const ours = async () =>
    (await fitMethod(kMeans, data, { k: [k, k] })).fit.summary.withinSumOfSquares;
  const call = `kmeans(X, ${k}, iter.max = 300, nstart = 20)`;
  await compare(`k-means, ${name}`, values, ours, ['stats', call, 'fit$tot.withinss']);
}

async function mixture(name, values) {
  const data = dataOf(values);
  const ours = async () => (await fitMethod(gaussianMixture, data)).fit.bic;
  const forms = Object.keys(FORMS)
    .filter((form) => form.length > 1)
    .map((form) => `"${form}"`);
  const call = `Mclust(X, 1:9, modelNames = c(${forms}), verbose = FALSE)`;
  await compare(`mixture, ${name}`, values, ours, ['mclust', call, '-fit$bic']);
}

const all = publicCohort('all/')?.matrix.values;
const golub = publicCohort('golub/', 'expression.tsv')?.matrix.values;
if (parts.includes('tree')) {
  if (all) await tree('ALL’s 128 samples', all);
  if (golub) await tree('golub’s 3,051 genes', transpose(golub));
  await tree('5,000 × 4', clouds(5000, 4));
}
if (parts.includes('kmeans')) {
  if (all) await means('ALL', all, 3);
  if (golub) await means('golub’s genes', transpose(golub), 8);
  await means('10,000 × 10', clouds(10_000, 10), 6);
}
if (parts.includes('mixture')) {
  await mixture('iris', fromRows(reference.iris));
  await mixture('1,000 × 6', clouds(1000, 6));
}
if (parts.includes('large')) {
  const data = dataOf(clouds(20_000, 100, 1));
  const { result, seconds } = await cpuSeconds(() => fitMethod(hierarchical, data));
  const { labels } = result.fit.groups;
  report('tree of 20,000 × 100: seconds', seconds);
  report(
    'tree of 20,000 × 100: ARI',
    adjustedRandIndex(
      labels,
      labels.map((_, at) => at % 4),
    ),
    { atLeast: 0.9 },
  );
  report('peak memory of this process, GB', process.resourceUsage().maxRSS / 1e6, { atMost: 2 });
}
