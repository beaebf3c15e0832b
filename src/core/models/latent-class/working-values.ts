// Rough normal stand-ins for any scale's values, and the one-class start that they give.
import { fitMixedModel } from '../mixed/fit';
import { subjectStatistics } from '../mixed/statistics';
import { sum } from '../../numeric/vector';
import type { Problem, Series } from './problem';
import type { Scale } from './scale';
import { positions, triangle } from './structure';
import { linkFunction } from './transform';

function startingShape(scale: Scale): number[] {
  if (scale.family === 'normal') return scale.link.kind === 'spline' ? scale.link.start : [];
  if (scale.family === 'count')
    return new Array(+scale.overdispersed + +scale.zeroInflated).fill(0.4);
  if (scale.family === 'binary') return [];
  return scale.cuts.slice(1).map((cut, at) => Math.sqrt(cut - scale.cuts[at]));
}

/** Each value's rough place on the latent axis. Under a link without parameters it is exact. */
export function workingValues(scale: Scale, { values, logExposures }: Series): Float64Array {
  if (scale.family === 'count')
    return values.map((value, visit) => Math.log(value + 0.5) - (logExposures?.[visit] ?? 0));
  if (scale.family === 'binary') return values.map((value) => (value === scale.levels[1] ? 2 : -2));
  if (scale.family === 'normal') {
    const link = linkFunction(scale.link, Float64Array.from(startingShape(scale)));
    const isPositive = scale.link.kind === 'log' && scale.floor !== null;
    const least = isPositive ? (scale.floor ?? 0) + scale.step / 2 : -Infinity;
    return values.map((value) => link(Math.max(value, least)));
  }
  const { cuts, levels } = scale;
  const edges = [cuts[0] - 2, ...cuts, cuts[cuts.length - 1] + 2];
  const middles = levels.map((_, level) => (edges[level] + edges[level + 1]) / 2);
  return values.map((value) => middles[levels.indexOf(value)]);
}

/** Of the noise's SD, the share that a serial process starts with. */
const SERIAL_SHARE = 0.8;

/** A class's row from ordinary mixed models of the working values. Null if one fits exactly. */
export function oneClassStart({ structure, series, followUp }: Problem): Float64Array | null {
  const { measures, causes, width } = positions(structure);
  const row = new Float64Array(width);
  for (const [measure, { scale, randomCount, serial }] of structure.measures.entries()) {
    const { offsets, rows } = series[measure];
    const values = workingValues(scale, series[measure]);
    const fit = fitMixedModel(subjectStatistics(offsets, rows, values, randomCount));
    if (!fit || fit.residualVariance < 1e-14) return null;
    const at = measures[measure];
    const deviation = Math.sqrt(fit.residualVariance);
    row.set(fit.coefficients, at.coefficients);
    for (let effect = 0; effect < randomCount; effect++) {
      const cells = fit.relativeFactor.values.subarray(effect * randomCount).slice(0, effect + 1);
      row.set(
        cells.map((cell) => cell * deviation),
        at.factor + triangle(effect),
      );
    }
    if (scale.family === 'normal') row[at.logResidual] = Math.log(deviation);
    if (serial !== 'none') row[at.serial] = SERIAL_SHARE * deviation;
    row.set(startingShape(scale), at.shape);
  }
  if (!followUp) return row;
  const exposure = sum(followUp.exits) - sum(followUp.entries);
  causes.forEach(({ level }, at) => {
    const events = followUp.causes.filter((cause) => cause === at + 1).length;
    row[level] = Math.log((events + 0.5) / exposure);
  });
  return row;
}
