// The recommended grouping against the known classes of public cancer cohorts. --seeds=N.
import { adjustedRandIndex } from '@core/analysis/agreement';
import consensus from '@core/methods/grouping/consensus';
import { indices, mean } from '@core/numeric/vector';
import { cancerCohorts } from '../support/cancer-classes';
import { runOf } from '../support/runs';
import { flag, report } from '../support/targets';

const SEEDS = flag('seeds', 5);

const cohorts = [];
for (const { name, data, steps, classes } of cancerCohorts()) {
  const runs = [];
  for (const seed of indices(SEEDS))
    runs.push(await runOf(consensus, data, {}, { seed: seed + 1, steps }));
  const labels = runs.map(({ fit }) => fit.groups.labels);
  const ari = mean(labels.map((own) => adjustedRandIndex(own, classes)));
  const agreement = Math.min(...labels.flatMap((a) => labels.map((b) => adjustedRandIndex(a, b))));
  cohorts.push({ ari, agreement });
  const counts = runs.map(({ fit }) => fit.k).join();
  console.log(
    `  ${name}: K ${counts}, ARI ${ari.toFixed(2)}, least between seeds ${agreement.toFixed(2)}`,
  );
}
if (cohorts.length > 0) {
  report('groups: mean ARI', mean(cohorts.map(({ ari }) => ari)), { atLeast: 0.35 });
  const alike = mean(cohorts.map(({ agreement }) => +(agreement >= 0.9)));
  report(`groups: share of cohorts alike for ${SEEDS} seeds`, alike, { atLeast: 0.5 });
}
