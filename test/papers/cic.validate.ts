import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import method from '@core/methods/grouping/cic';
import { Random } from '@core/numeric/random';
import { indices, mean, standardDeviation } from '@core/numeric/vector';
import { reportCohorts, reportPlantedGroups } from '../support/planted-groups';
import { flag, report } from '../support/targets';

/** The exact probability, by quadrature, and the standard error in the paper's Table 1. */
const EVENTS = [
  { boundary: 1.5, exact: 0.082961, published: 0.000506 },
  { boundary: 2, exact: 0.030187, published: 0.000213 },
  { boundary: 2.5, exact: 0.00891, published: 0.000099 },
];

const tables = flag('tables', 20);
if (tables > 0) {
  await reportPlantedGroups(method, tables);
  await reportCohorts(method);
  await reportPlantedGroups(method, Math.ceil(tables / 4), { choice: 'lowest' });
}

const sets = flag('sets', 100);
const { data } = method.simulate(new Random(1), 'quick');
for (const { boundary, exact, published } of sets > 1 ? EVENTS : []) {
  const runs = [];
  for (const seed of indices(sets)) {
    const context = new Context(new Random(seed + 1, `${boundary}`));
    runs.push((await fitMethod(method, data, { target: 'parabola', boundary }, context)).fit);
  }
  const estimates = runs.map(({ summary }) => summary.estimate);
  const spread = standardDeviation(estimates);
  const errors = Math.abs(mean(estimates) - exact) / (spread / Math.sqrt(sets));
  const covered = runs.map(({ estimates: [{ interval }] }) => {
    return +(interval[0] <= exact && exact <= interval[1]);
  });
  const name = `b = ${boundary}`;
  report(`${name}: mean estimate`, mean(estimates));
  report(`${name}: distance from ${exact} in standard errors`, errors, { atMost: 3 });
  report(`${name}: spread of the estimates`, spread, { atMost: 1.3 * published });
  report(`${name}: coverage of the 95% interval`, mean(covered));
  report(`${name}: mean components`, mean(runs.map(({ k }) => k)));
}
