// Flags: --sets=N; --only=ID,ID; --parts=planted,real,verdict.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import {
  FOR_COUNTS,
  FOR_MEASUREMENTS,
  plantedCounts,
  plantedMeasurements,
} from '../support/clustering';
import { cohortsWithKnownClasses } from '../support/known-classes';
import { checksOf, runOf } from '../support/runs';
import { cpuSeconds, flag, report } from '../support/targets';

const seeds = indices(flag('sets', 10)).map((at) => at + 1);
const parts = flag('parts', 'planted,real,verdict').split(',');
const only = flag('only', '');
const methods = [...FOR_MEASUREMENTS, ...FOR_COUNTS].filter(
  ({ id }) => !only || only.split(',').includes(id),
);

const DESIGNS = {
  equal: [[40, 40, 40], {}],
  unequal: [[80, 30, 10], {}],
  noisier: [[60, 40, 20], { unevenness: 0.25, dispersion: 0.2 }],
};
const ANSWERS_ONE = ['gaussian-mixture', 'similarity-mixture', 'poisson-mixture', 'aspect-model'];

function draw(method, seed, sizes, changes = {}) {
  const plant = FOR_COUNTS.includes(method) ? plantedCounts : plantedMeasurements;
  return plant(new Random(seed, `clustering/${sizes}`), sizes, changes);
}

async function fitEach(method, sizes, changes) {
  const results = [];
  for (const seed of seeds) {
    const { data, labels } = draw(method, seed, sizes, changes);
    const { fit } = await fitMethod(method, data);
    results.push({ k: fit.k, ari: adjustedRandIndex(fit.groups.labels, labels) });
  }
  return results;
}

async function reportPlanted(method) {
  for (const [name, [sizes, changes]] of Object.entries(DESIGNS)) {
    const lowest = Math.min(...(await fitEach(method, sizes, changes)).map(({ ari }) => ari));
    report(`${method.id}, ${name}: lowest ARI`, lowest, { atLeast: 0.9 });
  }
  if (!ANSWERS_ONE.includes(method.id)) return;
  const single = (await fitEach(method, [120], DESIGNS.noisier[1])).filter(({ k }) => k === 1);
  report(`${method.id}, no groups: sets of ${seeds.length} with K = 1`, single.length);
}

async function reportReal(method, { name, data, labels }) {
  const { fit } = await fitMethod(method, data);
  const ari = ({ groups }) => adjustedRandIndex(groups.labels, labels);
  report(`${method.id}, ${name}: ARI at its own K = ${fit.k}`, ari(fit));
  report(
    `${method.id}, ${name}: ARI at K = 2`,
    ari((await fitMethod(method, data, { k: [2, 2] })).fit),
  );
}

async function reportVerdicts(method) {
  const fitted = await cpuSeconds(() => runOf(method, draw(method, 1, [40, 40, 40]).data));
  const checked = await cpuSeconds(() => checksOf(fitted.result));
  report(`${method.id}: planted groups are supported`, +(checked.result.verdict === 'supported'), {
    atLeast: 1,
  });
  report(`${method.id}: seconds for the fit`, fitted.seconds);
  report(`${method.id}: seconds for the checks`, checked.seconds);
  const { verdict } = await checksOf(
    await runOf(method, draw(method, 1, [120]).data, { k: [2, 2] }),
  );
  report(`${method.id}: two groups cut from noise are supported`, +(verdict === 'supported'), {
    atMost: 0,
  });
}

const cohorts = parts.includes('real') ? cohortsWithKnownClasses() : [];
for (const method of methods) {
  if (parts.includes('planted')) await reportPlanted(method);
  if (FOR_MEASUREMENTS.includes(method))
    for (const cohort of cohorts) await reportReal(method, cohort);
  if (parts.includes('verdict')) await reportVerdicts(method);
}
