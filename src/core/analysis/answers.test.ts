import { expect, it } from 'vitest';
import { conclude } from './answers';

it.each([
  ['yes', 'yes', 'untested', 'no', 'distinct'],
  ['yes', 'yes', 'yes', 'untested', 'distinct'],
  ['yes', 'no', 'untested', 'no', 'strata'],
  ['yes', 'unclear', 'yes', 'no', 'strata'],
  ['yes', 'yes', 'untested', 'yes', 'artefact'],
  ['yes', 'yes', 'untested', 'unclear', 'uncertain'],
  ['no', 'yes', 'untested', 'no', 'uncertain'],
  ['no', 'no', 'yes', 'no', 'uncertain'],
  ['no', 'no', 'untested', 'yes', 'nothing'],
  ['yes', 'yes', 'no', 'no', 'nothing'],
  ['untested', 'untested', 'untested', 'no', 'unchecked'],
])(
  'reproducible %s, separate %s, predictive %s, other cause %s: %s',
  (reproducible, separate, predictive, otherCause, conclusion) => {
    expect(conclude({ reproducible, separate, predictive, otherCause })).toBe(conclusion);
  },
);
