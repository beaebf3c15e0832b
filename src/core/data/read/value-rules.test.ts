import { expect, test } from 'vitest';
import { valueRulesOf, withValueRules } from './value-rules';

test("new data inherits the training file's rules, unless it has its own, but not its dialect", () => {
  const rules = valueRulesOf({ sheet: 'Old', repeatedFeatures: 'sum', belowDetection: 'half' });
  const own = { decimal: 'comma', repeatedFeatures: null, belowDetection: 'zero' };
  expect(withValueRules(own, rules)).toEqual({ ...own, repeatedFeatures: 'sum' });
});
