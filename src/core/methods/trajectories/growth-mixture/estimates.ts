import type { Curve } from '@core/families/trajectories/figures';
import { covariateNames } from '@core/data/covariates';
import { basisSize, type TimeBasis } from '@core/models/splines';
import { Z_95 } from '@core/numeric/distributions';
import { originalCoefficients } from '@core/numeric/orthonormal-design';
import { logChoose, logistic } from '@core/numeric/special';
import { dot, indices, softmaxInPlace } from '@core/numeric/vector';
import { designRow, type Design } from './design';
import { covarianceFactor, positions, residualVariance, type Classes } from './parameters';
import type { StandardErrors } from './uncertainty';

interface Quantity {
  /** `membership` is a log odds against class 1. */
  kind: 'coefficient' | 'membership' | 'share' | 'spread' | 'covariance';
  /** From 1; null when all classes share it. */
  group: number | null;
  term: string;
  value: number;
}

/** In the units of the analyst's file. */
export interface Parameter extends Quantity {
  error: number | null;
  interval: [number, number] | null;
}

/** Rewrites coefficients of the standardised time as coefficients of the time itself. */
function inOwnTime(basis: TimeBasis, coefficients: Float64Array): Float64Array {
  const powers = basis.kind === 'polynomial' ? basis.degree + 1 : 2;
  const result = coefficients.slice().fill(0, 0, powers);
  for (let power = 0; power < powers; power++) {
    for (let lower = 0; lower <= power; lower++) {
      const ways = Math.round(Math.exp(logChoose(power, lower)));
      result[lower] +=
        (coefficients[power] * ways * (-basis.centre) ** (power - lower)) / basis.scale ** power;
    }
  }
  return result;
}

function inOwnUnits(
  { basis, outcomeWhitening, response }: Design,
  working: ArrayLike<number>,
): Float64Array {
  return inOwnTime(basis, originalCoefficients(outcomeWhitening, working)).map(
    (value) => value * response.scale,
  );
}

function coefficientsOf(design: Design, classes: Classes, time: string): Quantity[] {
  const { basis, structure, response, codings } = design;
  const curveTerms = indices(basisSize(basis)).map((at) => {
    if (at < 2) return at === 0 ? 'Intercept' : time;
    return basis.kind === 'spline' ? `Spline term ${at - 1}` : `${time}^${at}`;
  });
  const terms = [
    ...curveTerms,
    ...design.outcomeColumns.map((column) => covariateNames(codings)[column]),
  ];
  const values = classes.map((row) => inOwnUnits(design, row.subarray(0, structure.columns)));
  const quantity = (group: number | null, at: number): Quantity => {
    const value = values[(group ?? 1) - 1][at] + (at === 0 ? response.centre : 0);
    return { kind: 'coefficient', group, term: terms[at], value };
  };
  return [
    ...classes.flatMap((_, group) =>
      indices(structure.varying).map((at) => quantity(group + 1, at)),
    ),
    ...indices(structure.columns)
      .slice(structure.varying)
      .map((at) => quantity(null, at)),
  ];
}

function membershipOf(design: Design, classes: Classes): Quantity[] {
  if (classes.length === 1) return [];
  const logits = classes.map((row) =>
    originalCoefficients(
      design.membershipWhitening,
      row.subarray(positions(design.structure).logits),
    ),
  );
  if (design.membershipColumns.length === 0) {
    const shares = Float64Array.from(logits, ([logit]) => logit);
    softmaxInPlace(shares);
    return Array.from(shares, (value, at) => ({
      kind: 'share',
      group: at + 1,
      term: 'Share of subjects',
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

function variancesOf(design: Design, classes: Classes): Quantity[] {
  const { structure, response } = design;
  const perClass = (isOwn: boolean, describe: (row: Float64Array) => Omit<Quantity, 'group'>[]) =>
    (isOwn ? classes : classes.slice(0, 1)).flatMap((row, at) =>
      describe(row).map((one) => ({ ...one, group: isOwn ? at + 1 : null })),
    );
  const randomEffects = perClass(structure.classCovariance !== 'shared', (row) => {
    const { l00, l10, l11 } = covarianceFactor(structure, row);
    const columns = [
      [l00, l10],
      [0, l11],
    ].map((column) => inOwnUnits(design, column.slice(0, structure.randomCount)));
    const cell = (first: number, second: number) =>
      columns[0][first] * columns[0][second] + columns[1][first] * columns[1][second];
    const intercept = {
      kind: 'spread',
      term: 'Variance of the random intercept',
      value: cell(0, 0),
    } as const;
    if (structure.randomCount < 2) return structure.randomCount === 1 ? [intercept] : [];
    return [
      intercept,
      { kind: 'covariance', term: 'Covariance of intercept and slope', value: cell(0, 1) },
      { kind: 'spread', term: 'Variance of the random slope', value: cell(1, 1) },
    ];
  });
  const residuals = perClass(structure.classResidual, (row) => [
    {
      kind: 'spread',
      term: 'Residual standard deviation',
      value: response.scale * Math.sqrt(residualVariance(structure, row)),
    },
  ]);
  return [...randomEffects, ...residuals];
}

/** Wald intervals, on the log or logit scale for quantities with limits. They fail at those limits. */
function intervalOf({ kind, value }: Quantity, error: number | null): Parameter['interval'] {
  if (error === null) return null;
  const margin = Z_95 * error;
  if (kind === 'spread') {
    const ratio = Math.exp(margin / value);
    return ratio < 100 ? [value / ratio, value * ratio] : null;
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
  const quantities = (rows: Classes) => [
    ...coefficientsOf(design, rows, time),
    ...membershipOf(design, rows),
    ...variancesOf(design, rows),
  ];
  const errors = errorsOf((rows) => quantities(rows).map(({ value }) => value));
  return quantities(classes).map((quantity, at) => ({
    ...quantity,
    error: errors[at],
    interval: intervalOf(quantity, errors[at]),
  }));
}

/** One class's mean at these times, with the covariates at their means. */
export function meanCurve(
  design: Design,
  classes: Classes,
  group: number,
  times: number[],
  errorsOf: StandardErrors,
): Curve {
  const rows = times.map((time) => designRow(design, time));
  const { centre, scale } = design.response;
  const means = (all: Classes) => rows.map((row) => centre + scale * dot(row, all[group]));
  const mean = means(classes);
  const errors = errorsOf(means).filter((error) => error !== null);
  if (errors.length < times.length) return { times, mean };
  const [low, high] = [-Z_95, Z_95].map((z) => mean.map((value, at) => value + z * errors[at]));
  return { times, mean, low, high };
}
