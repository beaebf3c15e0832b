import { readOutcome } from '@core/data/outcome';
import { numberColumn, tableOf } from '@core/data/table';
import { expect, it } from 'vitest';
import { explain } from './terminal';

function hintFor(event) {
  const columns = [numberColumn('time', [4, 5, 6]), numberColumn('status', [0, 1, 2])];
  const options = { outcome: null, survival: ['time', 'status'], event, censored: [] };
  try {
    readOutcome(tableOf('clinical.csv', columns), options);
  } catch (error) {
    return explain(error);
  }
}

it('offers alternatives with bars, and values that go together with commas', () => {
  expect(hintFor([])).toMatch(/Use --event 0\|1\|2\.$/);
  expect(hintFor(['2'])).toMatch(/Use --censored 0,1\.$/);
});
