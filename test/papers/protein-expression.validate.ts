// Coverage and false discoveries in simulated experiments of the thesis's size.
// Flags: --sets=N (for each design), --part=recommended|thesis, --only=NAME,NAME.
import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import method from '@core/methods/study-tools/protein-expression';
import {
  PAPER_DESIGN,
  simulateExperiment,
} from '@core/methods/study-tools/protein-expression/simulate';
import { Random } from '@core/numeric/random';
import { mean, standardDeviation } from '@core/numeric/vector';
import { flag, report } from '../support/targets';

const RATE = 0.05;
const ONE_SCAN = { scans: 1, gaps: 0 };
const RECOMMENDED = {
  standard: ONE_SCAN,
  unchanged: { ...ONE_SCAN, changedShare: 0 },
  background: { ...ONE_SCAN, background: 0.15 },
  outliers: { ...ONE_SCAN, outliers: 0.05, unevenness: 0.5 },
  'one-sided': { ...ONE_SCAN, changedShare: 0.15, upShare: 1, meanPeptides: 2.5 },
  scans: {},
};
const THESIS = {
  minque: [ONE_SCAN, { estimator: 'minque' }],
  'minque-normal': [ONE_SCAN, { estimator: 'minque', nullModel: 'normal', overallModel: 'normal' }],
  'minque-skew-t': [ONE_SCAN, { estimator: 'minque', overallModel: 'skew-t' }],
  bootstrap: [{}, { estimator: 'bootstrap' }],
  regression: [{}, { estimator: 'regression' }],
  missing: [{}, { estimator: 'missing' }],
  replicates: [{ ...ONE_SCAN, replicates: 3 }, { estimator: 'replicates' }],
};

async function score(design, settings, set) {
  const { data, options, truth } = simulateExperiment(
    { ...PAPER_DESIGN, ...design },
    new Random(set, 'validate'),
  );
  const { fit } = await fitMethod(
    method,
    data,
    { ...options, ...settings },
    new Context(new Random(set)),
  );
  const tested = fit.details.proteins.filter(({ interval }) => interval);
  const covers = ({ name, interval }) =>
    +(interval[0] <= truth.estimates[name] && truth.estimates[name] <= interval[1]);
  const isFalse = ({ name }) => !truth.features.includes(name);
  const falseShare = (calls) => calls.filter(isFalse).length / Math.max(1, calls.length);
  const called = tested.filter((protein) => protein.called);
  return {
    withoutInterval: 1 - tested.length / fit.details.proteins.length,
    coverage: mean(tested.map(covers)),
    fewPeptides: mean(tested.filter(({ peptides }) => peptides <= 2).map(covers)),
    falseShare: falseShare(called),
    localFalseShare: falseShare(tested.filter(({ localRate }) => localRate <= 0.1)),
    power:
      called.filter((protein) => !isFalse(protein)).length / Math.max(1, truth.features.length),
    converged: +fit.converged,
  };
}

async function study(name, design, settings, sets, hasTargets) {
  if (!flag('only', name).split(',').includes(name)) return;
  const scores = [];
  for (let set = 1; set <= sets; set++) scores.push(await score(design, settings, set));
  const column = (key) => scores.map((own) => own[key]);
  const show = (label, key, target = {}) =>
    report(`${name}, ${sets} sets: ${label}`, mean(column(key)), hasTargets ? target : {});
  const error = sets > 1 ? standardDeviation(column('falseShare')) / Math.sqrt(sets) : 0;
  show('share of proteins without an interval', 'withoutInterval');
  show('coverage', 'coverage', { atLeast: 0.93, atMost: 0.97 });
  show('coverage with one or two peptides', 'fewPeptides', { atLeast: 0.93, atMost: 0.97 });
  show(`false discovery rate (standard error ${error.toFixed(3)})`, 'falseShare', { atMost: RATE });
  show('false discovery rate at a local rate of 0.1', 'localFalseShare', { atMost: 0.1 });
  show('share of changes found', 'power');
  show('converged', 'converged');
}

const part = flag('part', 'all');
if (part !== 'thesis') {
  for (const [name, design] of Object.entries(RECOMMENDED))
    await study(name, design, {}, flag('sets', 200), true);
}
if (part !== 'recommended') {
  for (const [name, [design, settings]] of Object.entries(THESIS))
    await study(name, design, settings, flag('sets', 20), false);
}
