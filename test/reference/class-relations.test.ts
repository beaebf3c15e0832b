import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/growth-mixture';
import { Z_95 } from '@core/numeric/distributions';
import { expect, it } from 'vitest';
import { asTable, COLUMNS, RELATED } from '../support/class-relations';
import { expectClose } from '../support/expect-close';
import reference from './class-relations.json';

const { fit } = await fitMethod(
  method,
  { ...asTable(reference.visits), clinical: asTable(reference.subjects).table },
  {
    ...COLUMNS,
    ...RELATED,
    classOutcomes: ['z', 'ill'],
    k: [3, 3],
    degree: 1,
    random: 'intercept',
    starts: 8,
  },
);
const relation = (kind) => fit.details.relations.find((one) => one.kind === kind);
/** lcmm's classes run from the smallest, and are compared with the last. */
const lastOf = (values, count) => values.slice(-count).toReversed();

it('starts from the same classes as lcmm', () => {
  expectClose(fit.logLikelihood, reference.logLikelihood, 1e-7);
});

it.each(['predictor', 'survival'])('equals externVar for a %s', (kind) => {
  const { estimates, errors } = reference[kind];
  const { contrasts } = relation(kind);
  expectClose(
    contrasts.map(({ value }) => Math.log(value)),
    lastOf(estimates, 2),
    1e-3,
  );
  const ours = contrasts.map(({ interval: [low, high] }) => Math.log(high / low) / (2 * Z_95));
  expectClose(ours, lastOf(errors, 2), 2e-3);
});

it('equals the maximum that R finds for a yes/no outcome', () => {
  expectClose(
    relation('binary').levels.map(({ value }) => value),
    lastOf(reference.chances, 3),
    1e-4,
  );
});

it('gives means within half a standard error of externVar’s, which takes them as normal', () => {
  const { estimates, errors } = reference.continuous;
  relation('continuous').levels.forEach(({ value }, at) => {
    expect(Math.abs(value - estimates[2 - at])).toBeLessThan(errors[2 - at] / 2);
  });
});
