// The verdict on public data, and the cost of its checks. --only=NAME,NAME picks data sets.
import { readFileSync } from 'node:fs';
import { loadDataset } from '@core/data/load';
import { bytesSource } from '@core/data/read';
import fabia from '@core/methods/biclustering/fabia';
import ogclust from '@core/methods/subtyping/ogclust';
import growthMixture from '@core/methods/trajectories/growth-mixture';
import kMeans from '@core/methods/grouping/kmeans';
import { checksOf, runOf } from '../support/runs';
import { cpuSeconds, flag, publicData, report } from '../support/targets';

const ALL = { files: ['all/expression.tsv.gz', 'all/samples.csv'], steps: { topVariable: 2000 } };
const GOLUB = { files: ['golub/expression.tsv', 'golub/samples.csv'] };
const TWO_MEANS = { method: kMeans, options: { k: [2, 2], starts: 25 }, timed: false };

const STUDIES = {
  all: { ...ALL, method: fabia, known: true },
  golub: { ...GOLUB, method: fabia, known: true },
  'all-kmeans': { ...ALL, ...TWO_MEANS, known: true },
  'golub-kmeans': { ...GOLUB, ...TWO_MEANS, options: { k: [3, 3], starts: 25 } },
  pbcseq: {
    files: ['pbcseq/pbcseq.csv'],
    method: growthMixture,
    options: { subject: 'id', time: 'years', value: ['logbili'] },
  },
  chop: {
    files: ['dlbcl/chop-expression.tsv.gz', 'dlbcl/chop-samples.csv'],
    method: ogclust,
    options: { survival: ['time', 'status'], event: ['1'] },
  },
};

for (const name of flag('only', Object.keys(STUDIES).join()).split(',')) {
  const { files, method, options, steps, known, timed = true } = STUDIES[name];
  const paths = files.map(publicData);
  if (paths.includes(null)) continue;
  const [main, clinical] = paths.map((path) => {
    return { source: bytesSource(path, readFileSync(path)), choices: {} };
  });
  const { data } = loadDataset({ shape: clinical ? 'matrix' : 'table', data: main, clinical });
  const fitted = await cpuSeconds(() => runOf(method, data, options, { steps }));
  const checked = await cpuSeconds(() => checksOf(fitted.result));
  const { verdict, reasons } = checked.result;
  console.log(`${name}: K = ${fitted.result.fit.k}, ${verdict}. ${reasons.join(' ')}`);
  if (known)
    report(`${name}: known structure is supported`, +(verdict === 'supported'), { atLeast: 1 });
  if (!timed) continue;
  report(`${name}: processor seconds for the fit`, fitted.seconds);
  report(`${name}: checks, in fits`, checked.seconds / fitted.seconds, { atMost: 10 });
}
