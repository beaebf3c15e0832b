// The model's parameters, in the units of the analyst's file.
import { covariateNames } from '@core/data/covariates';
import { formatNumber } from '@core/data/text';
import { cutsOf, dispersionOf, inflationOf } from '@core/models/latent-class/scale';
import {
  covarianceFactor,
  positions,
  residualVariance,
  triangle,
  type Classes,
} from '@core/models/latent-class/structure';
import type { StandardErrors } from '@core/models/latent-class/uncertainty';
import { basisSize } from '@core/models/splines';
import { Z_95 } from '@core/numeric/distributions';
import { originalCoefficients } from '@core/numeric/orthonormal-design';
import { logChoose, logistic } from '@core/numeric/special';
import { indices, softmaxInPlace, sum } from '@core/numeric/vector';
import { structureOf, type Design, type EventDesign } from './design';

interface Quantity {
  /** `membership` is a log odds against class 1. `spread`, `hazard` and `ratio` are positive. */
  kind:
    'coefficient' | 'membership' | 'share' | 'spread' | 'covariance' | 'cut' | 'hazard' | 'ratio';
  /** From 1; null when all classes share it. */
  group: number | null;
  term: string;
  value: number;
}

export interface Parameter extends Quantity {
  error: number | null;
  interval: [number, number] | null;
}

function perClass(
  classes: Classes,
  isOwn: boolean,
  describe: (row: Float64Array) => Omit<Quantity, 'group'>[],
): Quantity[] {
  return (isOwn ? classes : classes.slice(0, 1)).flatMap((row, at) =>
    describe(row).map((one) => ({ ...one, group: isOwn ? at + 1 : null })),
  );
}

/** Rewrites coefficients of the standardised time as coefficients of the time since the origin. */
function inOwnTime({ basis, origin = 0 }: Design, coefficients: Float64Array): Float64Array {
  const powers = basis.kind === 'polynomial' ? basis.degree + 1 : 2;
  const result = coefficients.slice().fill(0, 0, powers);
  for (let power = 0; power < powers; power++) {
    for (let lower = 0; lower <= power; lower++) {
      const ways = Math.round(Math.exp(logChoose(power, lower)));
      result[lower] +=
        (coefficients[power] * ways * (origin - basis.centre) ** (power - lower)) /
        basis.scale ** power;
    }
  }
  return result;
}

/** What takes a measure's latent axis to the one that is reported. */
function axisOf(design: Design, measure: number): { centre: number; scale: number } {
  const { scale } = structureOf(design).measures[measure];
  if (scale.family === 'ordered') return { centre: -scale.cuts[0], scale: 1 };
  return scale.family === 'normal' && scale.link.kind !== 'spline'
    ? scale.link
    : { centre: 0, scale: 1 };
}

function inOwnUnits(design: Design, measure: number, working: ArrayLike<number>): Float64Array {
  const { scale } = axisOf(design, measure);
  const original = originalCoefficients(design.outcomeWhitening, working);
  return inOwnTime(design, original).map((value) => value * scale);
}

function coefficientsOf(
  design: Design,
  classes: Classes,
  measure: number,
  label: string,
): Quantity[] {
  const { basis, structure, codings, origin = 0 } = design;
  const time = origin === 0 ? label : `(${label} ${origin > 0 ? '−' : '+'} ${Math.abs(origin)})`;
  const curveTerms = indices(basisSize(basis)).map((at) => {
    if (at < 2) return at === 0 ? 'Intercept' : time;
    return basis.kind === 'spline' ? `Spline term ${at - 1}` : `${time}^${at}`;
  });
  const terms = [
    ...curveTerms,
    ...design.outcomeColumns.map((column) => covariateNames(codings)[column]),
  ];
  const { coefficients, factor } = positions(structureOf(design)).measures[measure];
  const describe = (from: number, to: number) => (row: Float64Array) => {
    const values = inOwnUnits(design, measure, row.subarray(coefficients, factor));
    values[0] += axisOf(design, measure).centre;
    return terms
      .map((term, at) => ({ kind: 'coefficient' as const, term, value: values[at] }))
      .slice(from, to);
  };
  return [
    ...perClass(classes, true, describe(0, structure.varying)),
    ...perClass(classes, false, describe(structure.varying, structure.columns)),
  ];
}

function membershipOf(design: Design, classes: Classes): Quantity[] {
  if (classes.length === 1) return [];
  const logits = classes.map((row) =>
    originalCoefficients(
      design.membershipWhitening,
      row.subarray(positions(structureOf(design)).logits),
    ),
  );
  if (design.membershipColumns.length === 0) {
    const shares = Float64Array.from(logits, ([logit]) => logit);
    softmaxInPlace(shares);
    return Array.from(shares, (value, at) => ({
      kind: 'share',
      group: at + 1,
      term: design.events?.hasEntry
        ? 'Share before any event, and so before entry'
        : 'Share of subjects',
      value,
    }));
  }
  const names = [
    'Intercept',
    ...design.membershipColumns.map((column) => covariateNames(design.codings)[column]),
  ];
  return logits.slice(1).flatMap((own, at) =>
    names.map((term, column) => ({
      kind: 'membership',
      group: at + 2,
      term,
      value: own[column] - logits[0][column],
    })),
  );
}

const EFFECT_NAMES = ['intercept', 'slope', 'bend'];

function randomEffectsOf(design: Design, classes: Classes, measure: number): Quantity[] {
  const structure = structureOf(design);
  const effects = indices(structure.measures[measure].randomCount);
  return perClass(classes, structure.classCovariance !== 'shared', (row) => {
    const factor = covarianceFactor(structure, row, measure);
    const columns = effects.map((column) =>
      inOwnUnits(
        design,
        measure,
        effects.map((at) => (at < column ? 0 : factor[triangle(at) + column])),
      ),
    );
    return effects.flatMap((second) =>
      indices(second + 1).map((first) => {
        const value = sum(columns.map((column) => column[first] * column[second]));
        return first === second
          ? { kind: 'spread', term: `Variance of the random ${EFFECT_NAMES[first]}`, value }
          : {
              kind: 'covariance',
              term: `Covariance of ${EFFECT_NAMES[first]} and ${EFFECT_NAMES[second]}`,
              value,
            };
      }),
    );
  });
}

/** The noise, the serial process and the scale's own parameters. */
function scatterOf(design: Design, classes: Classes, measure: number): Quantity[] {
  const structure = structureOf(design);
  const { scale, serial } = structure.measures[measure];
  const at = positions(structure).measures[measure];
  const spread = (isOwn: boolean, term: string, valueOf: (row: Float64Array) => number) =>
    perClass(classes, isOwn, (row) => [{ kind: 'spread', term, value: valueOf(row) }]);
  if (scale.family === 'binary') return [];
  if (scale.family === 'ordered') {
    const cuts = cutsOf(scale, classes[0].subarray(at.shape, at.end));
    return cuts.slice(1).map((cut, level) => {
      const term = `Cut above ${formatNumber(scale.levels[level + 1], 6)}`;
      return { kind: 'cut', group: null, term, value: cut - cuts[0] };
    });
  }
  if (scale.family === 'count') {
    const dispersion = spread(structure.classResidual, 'Overdispersion α', (row) =>
      dispersionOf(row[at.shape]),
    );
    const zeros = perClass(classes, true, (row) => [
      { kind: 'share', term: 'Share of excess zeros', value: inflationOf(row[at.end - 1]) },
    ]);
    return [...(scale.overdispersed ? dispersion : []), ...(scale.zeroInflated ? zeros : [])];
  }
  const [unit, time] = [axisOf(design, measure).scale, design.basis.scale];
  const deviation = (row: Float64Array) => unit * Math.abs(row[at.serial]);
  const process = {
    none: [],
    brownian: spread(
      false,
      'SD of the drift over one unit of time',
      (row) => deviation(row) / Math.sqrt(time),
    ),
    autoregressive: [
      ...spread(false, 'SD of the serial process', deviation),
      ...spread(
        false,
        'Decay of its correlation per unit of time',
        (row) => Math.exp(row[at.serial + 1]) / time,
      ),
    ],
  };
  const noise = (row: Float64Array) => unit * Math.sqrt(residualVariance(structure, row, measure));
  return [
    ...process[serial],
    ...spread(structure.classResidual, 'Residual standard deviation', noise),
  ];
}

/** The baseline hazards are those at the covariates' means. */
function hazardsOf(design: Design, events: EventDesign, classes: Classes): Quantity[] {
  const { hazards, unit, names, whitening, columns } = events;
  const { cuts, proportional } = hazards;
  return positions(structureOf(design)).causes.flatMap(
    ({ level, shape, covariates, end }, cause) => {
      const named = (kind: Quantity['kind'], term: string, log: number) => {
        return { kind, term: `${names[cause]}: ${term}`, value: Math.exp(log) };
      };
      const baseline = (row: Float64Array) => {
        if (!cuts)
          return [
            named('hazard', 'Weibull scale', Math.log(unit) - row[level] / Math.exp(row[shape])),
          ];
        return [0, ...cuts].map((cut, piece) => {
          const log = row[level] + (piece > 0 ? row[shape + piece - 1] : 0) - Math.log(unit);
          return named('hazard', `hazard from ${formatNumber(cut * unit)}`, log);
        });
      };
      const ratios = perClass(classes, true, (row) => [
        named('ratio', 'hazard ratio against class 1', row[level] - classes[0][level]),
      ]);
      const effects = originalCoefficients(whitening, [0, ...classes[0].subarray(covariates, end)]);
      return [
        ...(proportional ? ratios.slice(1) : []),
        ...perClass(classes, false, () =>
          columns.map((column, at) =>
            named(
              'ratio',
              `hazard ratio for ${covariateNames(design.codings)[column]}`,
              effects[at + 1],
            ),
          ),
        ),
        ...perClass(classes, true, baseline),
        ...perClass(classes, !proportional, (row) =>
          cuts ? [] : [named('hazard', 'Weibull shape', row[shape])],
        ),
      ];
    },
  );
}

/** Wald intervals, on the log or logit scale for quantities with limits. They fail at those limits. */
function intervalOf({ kind, value }: Quantity, error: number | null): Parameter['interval'] {
  if (error === null) return null;
  const margin = Z_95 * error;
  if (kind === 'spread' || kind === 'hazard' || kind === 'ratio') {
    const ratio = Math.exp(margin / value);
    return ratio < (kind === 'spread' ? 100 : 1e4) ? [value / ratio, value * ratio] : null;
  }
  if (kind !== 'share') return [value - margin, value + margin];
  const [logit, width] = [Math.log(value / (1 - value)), margin / (value * (1 - value))];
  return Number.isFinite(logit + width) ? [logistic(logit - width), logistic(logit + width)] : null;
}

export function describeParameters(
  design: Design,
  classes: Classes,
  time: string,
  errorsOf: StandardErrors,
): Parameter[] {
  const { measures = [], events } = design;
  const eachMeasure = (describe: (measure: number) => Quantity[]) =>
    measures.flatMap(({ name }, measure) =>
      describe(measure).map((one) =>
        measures.length > 1 ? { ...one, term: `${name}: ${one.term}` } : one,
      ),
    );
  const quantities = (rows: Classes) => [
    ...eachMeasure((measure) => coefficientsOf(design, rows, measure, time)),
    ...membershipOf(design, rows),
    ...eachMeasure((measure) => [
      ...randomEffectsOf(design, rows, measure),
      ...scatterOf(design, rows, measure),
    ]),
    ...(events ? hazardsOf(design, events, rows) : []),
  ];
  const errors = errorsOf((rows) => quantities(rows).map(({ value }) => value));
  return quantities(classes).map((quantity, at) => ({
    ...quantity,
    value: Math.min(quantity.value, Number.MAX_VALUE),
    error: errors[at],
    interval: intervalOf(quantity, errors[at]),
  }));
}
