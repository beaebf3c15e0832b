import * as distributions from '@core/numeric/distributions';
import * as special from '@core/numeric/special';
import { it } from 'vitest';
import { expectClose } from '../support/expect-close';
import cases from './distributions.json';

const functions = { ...distributions, ...special };

it.each(Object.entries(cases))('%s equals R, far into the tails', (name, expected) => {
  const ratios = expected.arguments.map((args, at) => {
    return functions[name](...args) / expected.values[at];
  });
  expectClose(
    ratios,
    ratios.map(() => 1),
    1e-9,
  );
});
