// The recommended grouping, its conclusion, and FABIA against the known classes of public cancer cohorts.
// --seeds=N --cohorts=A,B --method=ID --only=groups|biclusters
import { adjustedRandIndex } from '@core/analysis/agreement';
import fabia from '@core/methods/biclustering/fabia';
import { methods } from '@core/methods/registry';
import { correlation, dot, indices, mean, sum } from '@core/numeric/vector';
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

const f1Of = (first, second) => (2 * dot(first, second)) / (sum(first) + sum(second));

/** F1 rewards a large bicluster for a large class; the correlation (phi) does not. */
async function biclustersOf({ data, classes }, seed) {
  const { fit } = await runOf(fabia, data, {}, { seed, steps: { topVariable: 2000 } });
  const found = fit.biclusters.map(({ samples }) =>
    data.matrix.sampleIds.map((id) => +samples.some((member) => member.id === id)),
  );
  const known = [...new Set(classes)].map((name) => classes.map((own) => +(own === name)));
  const best = (match) =>
    mean(known.map((cases) => Math.max(0, ...found.map((members) => match(members, cases)))));
  return { f1: best(f1Of), phi: best(correlation), k: fit.k };
}

const only = flag('only', 'groups,biclusters');
const searches = [];
for (const cohort of only.includes('biclusters') ? cancerCohorts() : []) {
  for (const seed of indices(SEEDS))
    searches.push({ seed, ...(await biclustersOf(cohort, seed + 1)) });
}
for (const seed of indices(searches.length && SEEDS)) {
  const meanOf = (name) =>
    mean(searches.filter((one) => one.seed === seed).map((one) => one[name]));
  report(`biclusters, seed ${seed + 1}: mean F1`, meanOf('f1'), { atLeast: 0.7 });
  report(`biclusters, seed ${seed + 1}: mean phi`, meanOf('phi'));
  report(`biclusters, seed ${seed + 1}: mean number`, meanOf('k'));
}

const cohorts = [];
for (const cohort of only.includes('groups') ? cancerCohorts() : [])
  cohorts.push(await resultsOf(cohort));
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
