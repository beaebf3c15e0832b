// Each class's mean course and chance of the event, with bands that keep to the scale.
import type { Curve } from '@core/families/trajectories/figures';
import { expectationOf, latentMoments, rangeOf } from '@core/models/latent-class/expected';
import { HazardPart } from '@core/models/latent-class/hazard-part';
import type { Classes } from '@core/models/latent-class/structure';
import type { StandardErrors } from '@core/models/latent-class/uncertainty';
import { Z_95 } from '@core/numeric/distributions';
import { zeros } from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { clamp } from '@core/numeric/vector';
import { designRow, structureOf, workingTime, type Design, type EventDesign } from './design';

/** A Wald interval on the log or logit of the distance from the scale's ends, so that it stays between them. */
export function intervalWithin(
  value: number,
  error: number,
  [low, high]: [number, number],
): [number, number] {
  const [above, below] = [value - low, high - value];
  const margin = Z_95 * error;
  if (!(above > 0 && below > 0)) return [value, value];
  const end = (sign: number) => {
    const [up, down] = [(sign * margin) / above, (sign * margin) / below];
    if (above === Infinity)
      return below === Infinity ? value + sign * margin : high - below * Math.exp(-down);
    if (below === Infinity) return low + above * Math.exp(Math.min(up, 50));
    return clamp(low + (high - low) * logistic(Math.log(above / below) + up + down), low, high);
  };
  return [end(-1), end(1)];
}

function banded(
  times: number[],
  valuesOf: (classes: Classes) => number[],
  range: [number, number],
  classes: Classes,
  errorsOf: StandardErrors,
): Curve {
  const mean = valuesOf(classes).map((value) => clamp(value, ...range));
  const errors = errorsOf(valuesOf).filter((error) => error !== null);
  if (errors.length < times.length) return { times, mean };
  const intervals = mean.map((value, at) => intervalWithin(value, errors[at], range));
  return {
    times,
    mean,
    low: intervals.map(([low]) => low),
    high: intervals.map(([, high]) => high),
  };
}

/** The mean over one class's subjects at these times, with the covariates at their means. */
export function meanCurve(
  design: Design,
  classes: Classes,
  { group, measure }: Record<'group' | 'measure', number>,
  times: number[],
  errorsOf: StandardErrors,
): Curve {
  const structure = structureOf(design);
  const rows = times.map((time) => designRow(design, time));
  const means = ({ [group]: row }: Classes) => {
    const expected = expectationOf(structure, row, measure);
    return times.map((time, at) =>
      expected(...latentMoments(structure, row, measure, rows[at], workingTime(design, time))),
    );
  };
  return banded(times, means, rangeOf(structure.measures[measure].scale), classes, errorsOf);
}

/** The chance of one cause's event since the first of `times`, with the covariates at their means. */
export function incidenceCurve(
  design: Design & { events: EventDesign },
  classes: Classes,
  { group, cause }: Record<'group' | 'cause', number>,
  times: number[],
  errorsOf: StandardErrors,
): Curve {
  const { unit, columns } = design.events;
  const nothing = new Float64Array(1);
  const covariates = zeros(1, columns.length);
  const typical = {
    entries: nothing,
    exits: nothing,
    causes: new Uint8Array(1),
    covariates,
    logUnit: 0,
  };
  const hazard = new HazardPart(structureOf(design), typical);
  const working = times.map((time) => time / unit);
  const chances = (rows: Classes) => {
    hazard.set(rows[group]);
    return hazard.incidence(0, cause, working[0], working);
  };
  return banded(times, chances, [0, 1], classes, errorsOf);
}
