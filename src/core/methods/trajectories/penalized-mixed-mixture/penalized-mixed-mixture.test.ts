import { searchDesign } from '@core/families/trajectories/covariate-classes';
import { fitMethod } from '@core/analysis/run';
import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn, selectTableRows } from '@core/data/table';
import { flatRegression } from '@core/models/wide-mixed/classes';
import { membersBy } from '@core/models/wide-mixed/design';
import { Random } from '@core/numeric/random';
import { indices, linearSpace } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import method from '.';
import { randomCandidates } from './fit';
import { fitMixture } from './mixture';
import { withOwnScales } from './one-class';
import { PENALTY_NAMES } from './options';
import { penalise, shrink } from './penalty';
import { simulateExperiment } from './simulate';

const experiment = { sizes: [30, 20], covariates: 6, randomCovariates: 2, correlation: 0 };
const { data, options: given } = simulateExperiment(experiment, new Random(1));

describe.each(Object.keys(PENALTY_NAMES))('the %s penalty', (kind) => {
  it('shrinks to the lowest point of the loss, convex or not', () => {
    const random = new Random(1, kind);
    const penalty = { kind, lambda: 2, scales: [1, 1.5], pilots: [1, 3] };
    for (let trial = 0; trial < 40; trial++) {
      const [target, curvature] = [random.normal(0, 4), Math.exp(random.normal(0, 1.5))];
      const loss = (value) =>
        (curvature * (value - target) ** 2) / 2 + penalise(penalty, 1, Math.abs(value)).value;
      const lowest = Math.min(...linearSpace(0, target, 200).map(loss));
      expect(loss(shrink(penalty, 1, target, curvature))).toBeLessThanOrEqual(lowest + 1e-12);
    }
  });

  it('never lets EM lower the penalised log-likelihood', () => {
    const options = resolveOptions(method.options, given);
    const { visits } = method.read(data, options);
    const { recipe, design } = searchDesign(visits, 1);
    const problem = { design, candidates: randomCandidates(visits, recipe, options), options };
    const classes = [0, 1].map((half) => {
      const members = membersBy(visits.ids.map((_, subject) => +(subject % 2 === half)));
      const penalty = { kind, lambda: 1.5 };
      const flat = {
        ...flatRegression(design, members, [0]),
        share: 0.5,
        fixed: penalty,
        random: penalty,
      };
      return withOwnScales(problem, flat, members);
    });
    const { trace } = fitMixture(problem, classes, { maxIterations: 20, relativeTolerance: 1e-6 });
    expect(trace.length).toBeGreaterThan(5);
    trace
      .slice(1)
      .forEach((value, at) =>
        expect(value).toBeGreaterThanOrEqual(trace[at] - 1e-8 * Math.abs(value)),
      );
  });
});

it('does not depend on the order of rows, or on units', async () => {
  const options = { ...given, k: [2, 2], starts: 1 };
  const units = { time: 365, y: 0.01, x1: 1000 };
  const table = selectTableRows(data.table, indices(data.table.lines.length).reverse());
  table.columns = table.columns.map((column) =>
    units[column.name]
      ? numberColumn(
          column.name,
          column.numbers.map((value) => 7 + value * units[column.name]),
        )
      : column,
  );
  const { fit } = await fitMethod(method, data, options);
  const { fit: changed } = await fitMethod(method, { ...data, table }, options);
  expect(changed.groups.labels).toEqual(fit.groups.labels);
  fit.model.classes.forEach(({ coefficients }, at) =>
    expectClose(changed.model.classes[at].coefficients, coefficients, 1e-4),
  );
});
