import { fitMethod } from '@core/analysis/run';
import { prepare } from '@core/data/prepare';
import nmf from '@core/methods/grouping/nmf';
import pca from '@core/methods/grouping/pca';
import { publicCohort } from '../support/public-cohorts';
import { cpuSeconds, hasRPackage, publicData, report, runR } from '../support/targets';

/** Times `call` on ALL's most variable probes, `x`, and prints `result` after the seconds. */
const inR = (probes, call, result) =>
  runR(`x <- as.matrix(read.delim(${JSON.stringify(publicData('all/expression.tsv.gz'))}, row.names = 1))
    x <- x[order(-apply(x, 1, var))[seq_len(${probes})], ]; set.seed(1); ${call.setUp ?? ''}
    time <- system.time(fit <- ${call.fit})
    cat("\\n", time[[1]] + time[[2]], format(${result}, digits = 12), "\\n")`);

async function principalComponents(cohort) {
  const ours = await cpuSeconds(() => fitMethod(pca, cohort));
  report('PCA of ALL: seconds', ours.seconds);
  if (!hasRPackage('stats')) return console.log('skipped: R is not installed');
  const [seconds, variance] = inR(
    cohort.matrix.values.rows,
    { fit: 'prcomp(t(x))' },
    'fit$sdev[1]^2',
  );
  report('times as fast as prcomp', seconds / ours.seconds, { atLeast: 1 });
  report(
    'relative difference in the first variance',
    Math.abs(ours.result.fit.details.variances[0] / variance - 1),
    { atMost: 1e-8 },
  );
}

const LOSSES = [
  ['euclidean', 'lee', 'sum((x - fitted(fit))^2)'],
  ['kullback-leibler', 'brunet', 'sum(x * log(x / fitted(fit)) - x + fitted(fit))'],
];

async function metagenes(cohort) {
  const { data } = prepare(cohort, { topVariable: 2000 });
  for (const [loss, algorithm, inTheirTerms] of LOSSES) {
    const ours = await cpuSeconds(() => fitMethod(nmf, data, { loss, k: [3, 3], starts: 1 }));
    report(`NMF (${loss}) of 2,000 probes, rank 3, one start: seconds`, ours.seconds);
    if (!hasRPackage('NMF')) return console.log('skipped: the R package NMF is not installed');
    const call = { setUp: 'suppressMessages(library(NMF))', fit: `nmf(x, 3, "${algorithm}")` };
    const [seconds, theirLoss] = inR(2000, call, inTheirTerms);
    report(`times as fast as NMF's "${algorithm}"`, seconds / ours.seconds, { atLeast: 1 });
    report('our loss over theirs', ours.result.fit.summary.loss / theirLoss, { atMost: 1.001 });
  }
}

const cohort = publicCohort('all/');
if (cohort) {
  await principalComponents(cohort);
  await metagenes(cohort);
}
