import { formatNumber } from '@core/data/text';
import type { Predictor } from './input';
import type { Interval } from './intervals';

/** Per unit, from a standardised coefficient. */
export const logOddsRatio = ({ scale }: Predictor, coefficient: number): number =>
  coefficient / scale;

/** Per step. */
export const oddsRatio = (predictor: Predictor, coefficient: number): number =>
  Math.exp(predictor.step * logOddsRatio(predictor, coefficient));

export const labelOf = ({ name, step }: Predictor): string =>
  step === 1 ? name : `${name} (per ${step})`;

export function stateInterval(predictor: Predictor, interval: Interval | null): string {
  return interval?.map((end) => formatNumber(oddsRatio(predictor, end))).join(' to ') ?? 'withheld';
}
