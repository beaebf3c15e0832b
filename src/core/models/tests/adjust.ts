import { order } from '../../numeric/vector';

/** Benjamini–Hochberg adjusted p-values, in the order given. */
export function benjaminiHochberg(pValues: ArrayLike<number>): number[] {
  const adjusted = new Array<number>(pValues.length);
  let ceiling = 1;
  order(pValues, 'down').forEach((at, fromTop) => {
    ceiling = Math.min(ceiling, (pValues[at] * pValues.length) / (pValues.length - fromTop));
    adjusted[at] = ceiling;
  });
  return adjusted;
}
