import { adjustedRandIndex } from '@core/analysis/agreement';
import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/biclustering/plaid-mixture';
import { simulateOverlap, simulateShift } from '@core/methods/biclustering/plaid-mixture/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { clusteringF1, f1, reportOnAll } from '../support/bicluster-scores';
import { flag, report } from '../support/targets';

const sets = flag('sets', 20);
const parts = flag('parts', 'shift,overlap,choice,all').split(',');
/** The paper's variable F1 at each noise variance. */
const PAPER = { 0.64: 1, 1: 0.98, 1.21: 0.96, 1.44: 0.93, 1.69: 0.89 };

async function fitEach(simulate, options) {
  const results = [];
  for (const seed of indices(sets)) {
    const { data, truth } = simulate(new Random(seed + 1, 'validate'));
    results.push({ truth, fit: (await fitMethod(method, data, options)).fit });
  }
  return (measure) => mean(results.map(({ fit, truth }) => +measure(fit, truth)));
}

const ofSamples = (fit, truth) => clusteringF1(fit.biclusters, truth.biclusters);
const ofFeatures = (fit, truth) =>
  f1(
    fit.features.map(({ id }) => id),
    truth.features,
  );

for (const variant of ['full', 'restricted']) {
  for (const [variance, printed] of parts.includes('shift') ? Object.entries(PAPER) : []) {
    const simulate = (random) => simulateShift(random, { variance: Number(variance) });
    const average = await fitEach(simulate, { variant, k: [1, 1] });
    const name = `scenario 1, ${variant}, variance ${variance}`;
    report(`${name}: clustering F1`, average(ofSamples), { atLeast: 0.98 });
    report(`${name}: variable F1`, average(ofFeatures), { atLeast: +(printed - 0.04).toFixed(2) });
  }
  if (parts.includes('overlap')) {
    const average = await fitEach(simulateOverlap, { variant, k: [2, 2] });
    const target = variant === 'full' ? { atLeast: 0.85 } : {};
    report(`scenario 2, ${variant}: clustering F1`, average(ofSamples), target);
    report(`scenario 2, ${variant}: variable F1`, average(ofFeatures), { atLeast: 0.98 });
  }
}

if (parts.includes('choice')) {
  const designs = [
    ['scenario 1', simulateShift, 1],
    ['scenario 2', simulateOverlap, 2],
    ['noise', (random) => simulateShift(random, { features: 500, shift: 0 }), 0],
  ];
  for (const [name, simulate, k] of designs) {
    const average = await fitEach(simulate, {});
    report(
      `${name}, defaults: share with K = ${k}`,
      average((fit) => fit.k === k),
    );
  }
  const average = await fitEach((random) => simulateGroups(random, 'paper'), {});
  const agreement = (fit, truth) => adjustedRandIndex(fit.groups.labels, truth.groups.labels);
  report('three separate groups, defaults: ARI', average(agreement));
}

if (parts.includes('all')) await reportOnAll(method, 600);
