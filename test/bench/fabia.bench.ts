// Flags: --no-peer=1 uses R's recorded figures; --no-large=1 skips the larger matrices.
import { consensusScore } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import fabia from '@core/methods/biclustering/fabia';
import { PAPER_DESIGN, simulateDesign } from '@core/methods/biclustering/fabia/simulate';
import { rowOf } from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { indices, mean, variance } from '@core/numeric/vector';
import { publicCohort } from '../support/public-cohorts';
import { cpuSeconds, flag, hasRPackage, publicData, report, runR } from '../support/targets';

const RECORDED = { seconds: 18.8, explained: 0.5363 };
const ONE_FIT = { k: [10, 10], starts: 1, alpha: 0.01 };

function runPeer() {
  if (flag('no-peer', 0) || !hasRPackage('fabia')) {
    console.log('The R package fabia was not run: comparing with its recorded figures.');
    return RECORDED;
  }
  const [seconds, explained] = runR(`
    X <- as.matrix(read.delim("${publicData('all/expression.tsv.gz')}", row.names = 1))
    set.seed(1)
    time <- system.time(fit <- fabia::fabia(X, p = 10, alpha = 0.01, cyc = 500))
    left <- rowSums((fit@X - fit@L %*% fit@Z)^2) / rowSums((fit@X - rowMeans(fit@X))^2)
    cat("\\n", time[["user.self"]], 1 - mean(left))`);
  return { seconds, explained };
}

/** The share of a gene's variance that the loadings times the factors reproduce, averaged. */
function meanExplained({ values }, { model, details }) {
  const fitted = crossProduct(details.loadings, details.factors);
  const left = indices(values.rows).map((gene) => {
    const [row, terms] = [rowOf(values, gene), rowOf(fitted, gene)];
    const errors = row.map((x, at) => x - model.centres[gene] - model.scales[gene] * terms[at]);
    return mean(errors.map((error) => error ** 2)) / (variance(row) * (1 - 1 / row.length));
  });
  return 1 - mean(left);
}

const data = publicCohort('all/');
if (data) {
  const peer = runPeer();
  report('ALL, one start: R, seconds', peer.seconds);
  report('ALL, one start: R, variance explained', peer.explained);
  const { result, seconds, elapsed } = await cpuSeconds(() => fitMethod(fabia, data, ONE_FIT));
  report('ours, seconds, compilation included', seconds);
  report('times as fast', peer.seconds / seconds, { atLeast: 15 });
  report('times as fast by the clock', peer.seconds / elapsed);
  report('variance explained', meanExplained(data.matrix, result.fit), {
    atLeast: +peer.explained.toFixed(4),
  });
}

async function timeDefaultSearch(name, changes) {
  const { data, truth } = simulateDesign({ ...PAPER_DESIGN, ...changes }, new Random(1));
  const { result, seconds } = await cpuSeconds(() => fitMethod(fabia, data, {}));
  report(`${name}, the default search: seconds`, seconds);
  report(`${name}: Jaccard consensus`, consensusScore(result.fit.biclusters, truth.biclusters));
  return seconds;
}

if (!flag('no-large', 0)) {
  const usual = await timeDefaultSearch('1,000 × 100', {});
  const taller = await timeDefaultSearch('10,000 × 100', {
    features: 10_000,
    memberFeatures: [100, 2100],
  });
  report('ten times the features: times as long', taller / usual, { atMost: 12 });
  const wider = await timeDefaultSearch('1,000 × 1,000', {
    samples: 1000,
    memberSamples: [50, 250],
  });
  report('ten times the samples: times as long', wider / usual, { atMost: 12 });
}
