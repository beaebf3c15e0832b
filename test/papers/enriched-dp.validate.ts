// Flags: --sets=N data sets; --chains=N and --sweeps=N shorten the fits; --part=paper|one|verdict|pbcseq.
import { readFileSync } from 'node:fs';
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { bytesSource, readData } from '@core/data/read';
import { findColumn, numberColumn, selectTableRows } from '@core/data/table';
import method from '@core/methods/trajectories/enriched-dp';
import {
  ONE_CLUSTER,
  PAPER_SCENARIO,
  QUICK_SCENARIO,
  simulateScenario,
} from '@core/methods/trajectories/enriched-dp/simulate';
import {
  simulateCohort,
  STANDARD_COHORT,
} from '@core/methods/trajectories/growth-mixture/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean, median } from '@core/numeric/vector';
import { checksOf, runOf } from '../support/runs';
import { flag, report } from '../support/targets';

const sets = indices(flag('sets', 10));
const effort = {
  chains: flag('chains', method.options.chains.default),
  sweeps: flag('sweeps', method.options.sweeps.default),
};

async function score(scenario, name, mixture) {
  const scores = [];
  for (const set of sets) {
    const random = new Random(set, name);
    const { data, options, targets, truth } = simulateScenario(scenario, random);
    const { fit } = await fitMethod(method, data, { ...options, ...effort, mixture });
    const { forecasts } = fit.details;
    const measured = targets.map((target) =>
      random.normal(target, Math.sqrt(scenario.noiseVariance)),
    );
    scores.push({
      squared: mean(forecasts.map((own, at) => (own.mean - targets[at]) ** 2)),
      absolute: mean(forecasts.map((own, at) => Math.abs(own.mean - targets[at]))),
      covered: mean(
        forecasts.map(({ low, high }, at) => +(low <= measured[at] && measured[at] <= high)),
      ),
      agreement: adjustedRandIndex(fit.groups.labels, truth.groups.labels),
      groups: fit.k,
      converged: +fit.converged,
    });
  }
  return (part, average = mean) => average(scores.map((own) => own[part]));
}

async function paper() {
  const enriched = await score(PAPER_SCENARIO, 'first', 'enriched');
  report('enriched: squared error', enriched('squared'), { atMost: 1.1 });
  report('enriched: absolute error', enriched('absolute'));
  report('enriched: new measurements inside their 95% intervals', enriched('covered'));
  report('enriched: adjusted Rand index', enriched('agreement'));
  report('enriched: median number of groups', enriched('groups', median));
  report('enriched: share of fits that converged', enriched('converged'));
  const ordinary = await score(PAPER_SCENARIO, 'first', 'ordinary');
  const single = await score(PAPER_SCENARIO, 'first', 'single');
  report('ordinary: squared error', ordinary('squared'));
  report('single: squared error', single('squared'), { atLeast: 1.4, atMost: 2 });
  const lead = Math.min(ordinary('squared'), single('squared')) - enriched('squared');
  report('lead of the enriched mixture over the better of them', lead, { atLeast: 0 });
}

async function withoutClusters() {
  const oneCluster = { ...PAPER_SCENARIO, clusters: ONE_CLUSTER, interceptVariance: 0.5 };
  const needless = await score(oneCluster, 'one', 'enriched');
  report('one true cluster: squared error', needless('squared'), { atMost: 0.55 });
  report('one true cluster: mean number of groups', needless('groups'));
}

async function verdicts() {
  const slopes = {
    ...STANDARD_COHORT,
    subjects: 120,
    slopeSd: 1,
    classes: [STANDARD_COHORT.classes[0]],
  };
  const designs = {
    'three clusters': (random) => simulateScenario({ ...QUICK_SCENARIO, subjects: 120 }, random),
    'one class with varied slopes': (random) => {
      const { data } = simulateCohort(slopes, random);
      return { data, options: { subject: 'patient', time: 'years', value: ['score'] } };
    },
  };
  for (const [name, draw] of Object.entries(designs)) {
    const supported = [];
    for (const set of sets) {
      const { data, options } = draw(new Random(set, name));
      const run = await runOf(method, data, { ...options, ...effort });
      const { verdict } = await checksOf(run);
      console.log(`${name}: ${run.fit.k} groups, converged ${run.fit.converged}, ${verdict}`);
      supported.push(+(verdict === 'supported'));
    }
    const target = name === 'three clusters' ? { atLeast: 0.9 } : { atMost: 0.1 };
    report(`${name}: share supported`, mean(supported), target);
  }
}

/** Hides the last visit of every third patient who has several, and predicts it. */
async function pbcseq() {
  const file = readFileSync('resources/examples/pbcseq/pbcseq.csv');
  const { table } = readData(bytesSource('pbcseq.csv', file), { as: 'table', choices: {} });
  const [ids, years, values] = ['id', 'years', 'logbili'].map(
    (name) => findColumn(table, name).numbers,
  );
  const rows = indices(ids.length);
  const hidden = rows.filter(
    (row) => ids[row] % 3 === 0 && ids[row] === ids[row - 1] && ids[row] !== ids[row + 1],
  );
  const ends = numberColumn(
    'end',
    ids.map((id) => years[ids.lastIndexOf(id)]),
  );
  const shown = selectTableRows(
    { ...table, columns: [...table.columns, ends] },
    rows.filter((row) => !hidden.includes(row)),
  );
  const options = {
    subject: 'id',
    time: 'years',
    value: ['logbili'],
    covariates: ['age', 'sex'],
    followUpEnd: 'end',
    ...effort,
  };
  const squared = (guess) => mean(hidden.map((row) => (guess(row) - values[row]) ** 2));
  report('pbcseq: visits hidden', hidden.length);
  report(
    'pbcseq, last value carried forward: squared error',
    squared((row) => values[row - 1]),
  );
  for (const mixture of ['enriched', 'single']) {
    const { fit } = await fitMethod(
      method,
      { shape: 'table', table: shown, clinical: null },
      { ...options, mixture },
    );
    const own = (row) => fit.details.forecasts[fit.groups.ids.indexOf(String(ids[row]))];
    const covered = hidden.map(
      (row) => +(own(row).low <= values[row] && values[row] <= own(row).high),
    );
    report(
      `pbcseq, ${mixture}: squared error`,
      squared((row) => own(row).mean),
    );
    report(`pbcseq, ${mixture}: inside their 95% intervals`, mean(covered));
  }
}

const parts = { paper, one: withoutClusters, verdict: verdicts, pbcseq };
for (const [name, run] of Object.entries(parts)) if (flag('part', name) === name) await run();
