import { expect, it } from 'vitest';
import { failedResampleWarnings } from './resampling';

it('warns when failed refits could fill a tail of the interval', () => {
  expect(failedResampleWarnings(195, 200)).toEqual([]);
  expect(failedResampleWarnings(194, 200)[0]).toMatch(/failed in 6 of 200 resamples/);
});
