import { InputError } from '@core/data/errors';
import { formatNumber } from '@core/data/text';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot } from '@core/numeric/vector';
import { compileFormula } from './formula';
import type { Options } from './options';

/** The function r, whose integral is wanted. */
export interface Target {
  formula: string;
  isProbability: boolean;
  dimensions: number;
  logValue(point: Float64Array): number;
}

export function targetOf({ target, formula: typed, boundary }: Options): Target {
  const formula = target === 'parabola' ? `x2 + 0.1 * x1^2 >= ${boundary}` : (typed ?? '');
  const { dimensions, evaluate } = compileFormula(formula);
  const isProbability = target !== 'integral';
  const logValue = (point: Float64Array) => {
    const value = evaluate(point);
    const isValid = isProbability ? value === 0 || value === 1 : value >= 0 && value < Infinity;
    if (!isValid) {
      const place = Array.from(point, (x) => formatNumber(x)).join(', ');
      const wanted = isProbability ? 'true or false' : 'finite and not negative';
      const message = `The formula must be ${wanted} everywhere, and at (${place}) it is not. Correct it.`;
      throw new InputError('bad-formula', message, { option: 'formula' });
    }
    const logNormal = -(dimensions * LOG_TWO_PI + dot(point, point)) / 2;
    return Math.log(value) + (isProbability ? logNormal : 0);
  };
  return { formula, isProbability, dimensions, logValue };
}
