// The recommended grouping, and its conclusion, against the known classes of public cancer cohorts.
// --seeds=N --cohorts=A,B --method=ID
import { adjustedRandIndex } from '@core/analysis/agreement';
import { methods } from '@core/methods/registry';
import { indices, mean } from '@core/numeric/vector';
import { cancerCohorts } from '../support/cancer-classes';
import { checksOf, runOf, tallied } from '../support/runs';
import { flag, report } from '../support/targets';

const SEEDS = flag('seeds', 5);
const method = methods.find(({ id }) => id === flag('method', 'consensus'));
const RISING = ['nothing', 'uncertain', 'strata', 'distinct'];

async function resultsOf({ name, data, steps, classes }) {
  const results = [];
  for (const seed of indices(SEEDS)) {
    const run = await runOf(method, data, {}, { seed: seed + 1, steps });
    const { labels } = run.fit.groups;
    const { conclusion } = (await checksOf(run)).assessment;
    results.push({ k: run.fit.k, labels, conclusion, ari: adjustedRandIndex(labels, classes) });
  }
  const agreement = Math.min(
    ...results.flatMap((a) => results.map((b) => adjustedRandIndex(a.labels, b.labels))),
  );
  const ari = mean(results.map((one) => one.ari));
  const conclusions = results.map(({ conclusion }) => conclusion);
  console.log(
    `  ${name}: K ${results.map(({ k }) => k)}, ARI ${ari.toFixed(3)}, least between seeds ${agreement.toFixed(2)}; ${tallied(conclusions)}`,
  );
  return { results, ari, isAlike: agreement >= 0.9, isAgreed: new Set(conclusions).size === 1 };
}

const cohorts = [];
for (const cohort of cancerCohorts()) cohorts.push(await resultsOf(cohort));
if (cohorts.length > 0) {
  const meanOf = (name) => mean(cohorts.map((cohort) => +cohort[name]));
  report('groups: mean ARI', meanOf('ari'), { atLeast: 0.35 });
  report(`share of cohorts with the same groups for ${SEEDS} seeds`, meanOf('isAlike'), {
    atLeast: 0.5,
  });
  report(`share of cohorts with one conclusion for ${SEEDS} seeds`, meanOf('isAgreed'), {
    atLeast: 0.8,
  });
  const results = cohorts.flatMap((cohort) => cohort.results);
  const concluded = (wanted) => results.filter(({ conclusion }) => conclusion === wanted);
  report(
    'nothing, with an ARI of 0.6 or more',
    concluded('nothing').filter(({ ari }) => ari >= 0.6).length,
    { atMost: 0 },
  );
  report('unchecked', concluded('unchecked').length, { atMost: 0 });
  let lower;
  for (const conclusion of RISING.filter((one) => concluded(one).length > 0)) {
    const own = concluded(conclusion);
    const ari = mean(own.map((one) => one.ari));
    report(`mean ARI of ${own.length} ${conclusion}`, ari, { atLeast: lower });
    lower = Number(ari.toFixed(3));
  }
}
