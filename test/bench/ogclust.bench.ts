// Flag: --no-large=1 skips the 20,000 × 1,000 fit.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { simulateSubtypes } from '@core/families/subtyping/simulate';
import { numbersOf } from '@core/data/table';
import ogclust from '@core/methods/subtyping/ogclust';
import { Random } from '@core/numeric/random';
import { median } from '@core/numeric/vector';
import { publicCohort } from '../support/public-cohorts';
import { cpuSeconds, flag, hasRPackage, publicData, report, runR } from '../support/targets';

const RECORDED = { seconds: 3.3, ari: 0.878, logLikelihood: -976.891 };
const COLUMNS = { outcome: 'Y', covariates: ['X1', 'X2'] };
const ONE_FIT = { ...COLUMNS, k: [3, 3], lambda: 0.05, refit: 'never', starts: 1, bootstraps: 0 };

function runPeer() {
  if (!hasRPackage('ogClust')) {
    console.log('The R package ogClust is not installed: comparing with its recorded figures.');
    return RECORDED;
  }
  const [seconds, ari, logLikelihood] = runR(`
    library(ogClust)
    G <- as.data.frame(t(read.delim("${publicData('ogclust-sim/expression.tsv.gz')}", row.names = 1)))
    d <- read.csv("${publicData('ogclust-sim/samples.csv')}")
    set.seed(1)
    theta <- c(runif(2, 0, 3), runif(2 * 1001, 0, 1), runif(3, 0, 3), runif(1, 1, 3))
    time <- system.time(fit <- fit.ogClust(600, 3, 2, 1000, 0.05, alpha = 0.5, G = G,
      Y = d$Y, X = d[c("X1", "X2")], theta_int = theta))
    cat("\\n", time[["user.self"]], mclust::adjustedRandIndex(fit$grp_assign, d$true_class), fit$ll)`);
  return { seconds, ari, logLikelihood };
}

const data = publicCohort('ogclust-sim/');
if (data) {
  const peer = runPeer();
  const runs = [];
  for (let run = 0; run < 5; run++)
    runs.push(await cpuSeconds(() => fitMethod(ogclust, data, ONE_FIT)));
  const seconds = median(runs.map((run) => run.seconds));
  const { fit } = runs[0].result;
  report('one start at one penalty: R, seconds', peer.seconds);
  report('one start at one penalty: ours, median seconds of five', seconds);
  report('times as fast', peer.seconds / seconds, { atLeast: 30 });
  report(
    'times as fast on the first call, which also compiles the code',
    peer.seconds / runs[0].seconds,
  );
  report("log-likelihood less R's", fit.logLikelihood - peer.logLikelihood, { atLeast: 0 });
  report('genes (R kept 72)', fit.features.length);
  report(
    `ARI (R: ${peer.ari.toFixed(4)})`,
    adjustedRandIndex(fit.groups.extra.groupWithOutcome, numbersOf(data.clinical, 'true_class')),
  );
  report(
    'the default search, seconds',
    (await cpuSeconds(() => fitMethod(ogclust, data, COLUMNS))).seconds,
  );
}

if (!flag('no-large', 0)) {
  const large = simulateSubtypes(new Random(1), { genes: 20_000, samples: 1000 });
  const { result, seconds } = await cpuSeconds(() => fitMethod(ogclust, large.data, large.options));
  report('20,000 × 1,000: the default search, seconds', seconds);
  report(
    '20,000 × 1,000: ARI',
    adjustedRandIndex(result.fit.groups.extra.groupWithOutcome, large.truth.groups.labels),
  );
  report('20,000 × 1,000: peak memory, GB', process.resourceUsage().maxRSS / 1e6, { atMost: 1.5 });
}
