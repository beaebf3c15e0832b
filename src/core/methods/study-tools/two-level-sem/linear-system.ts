// A system of linear equations among normal variables, some of which are "measured". A subject's
// record lists the measured variables and then the regressors. Products of traits count as
// regressors, which is exact because the traits that they multiply are then among the measured.
import { cholesky, choleskyInverse, logDeterminant } from '@core/numeric/cholesky';
import { cellOf, identity, matrixOf, zeros, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot } from '@core/numeric/vector';

export interface Slot {
  /** A path comes from a variable, an effect from a regressor; a covariance is of two residuals. */
  kind: 'path' | 'effect' | 'covariance';
  to: number;
  from: number;
  /** Multiplies the parameter that fills the slot; in a fixed slot, it is the value. */
  weight: number;
}

export interface LinearSystem {
  /** The first so many variables are measured. */
  measured: number;
  regressors: number;
  /** All variables, each after those that it depends on. */
  causalOrder: number[];
  fixed: Slot[];
  parameters: { slots: Slot[] }[];
}

/** What a system implies at some values of its parameters. */
export interface Implied {
  /** variables × variables: how each responds to the residual of each. */
  total: Matrix;
  /** variables × variables, given the regressors. */
  covariance: Matrix;
  /** variables × regressors. */
  means: Matrix;
  /** measured × record: takes a record to its deviations from the means, times their precision. */
  pull: Matrix;
  /** record × record: the log-density of a record h is `logConstant` − hᵀ·energy·h / 2. */
  energy: Matrix;
  logConstant: number;
}

/** Sums of squares and products of the subjects' records. */
export interface Scatter {
  products: Matrix;
  subjects: number;
}

function fillSlots(system: LinearSystem, values: Float64Array): Record<Slot['kind'], Matrix> {
  const size = system.causalOrder.length;
  const filled = {
    path: zeros(size, size),
    covariance: zeros(size, size),
    effect: zeros(size, system.regressors),
  };
  const fill = ({ kind, to, from, weight }: Slot, value: number) => {
    const { values: cells, columns } = filled[kind];
    cells[to * columns + from] = weight * value;
    if (kind === 'covariance') cells[from * columns + to] = weight * value;
  };
  for (const slot of system.fixed) fill(slot, 1);
  system.parameters.forEach(({ slots }, at) => slots.forEach((slot) => fill(slot, values[at])));
  return filled;
}

function totalEffects(paths: Matrix, causalOrder: number[]): Matrix {
  const size = paths.rows;
  const total = identity(size);
  for (const to of causalOrder) {
    for (let from = 0; from < size; from++) {
      const path = paths.values[to * size + from];
      if (path === 0) continue;
      for (let at = 0; at < size; at++) {
        total.values[to * size + at] += path * total.values[from * size + at];
      }
    }
  }
  return total;
}

/** Null when the measured variables would have no valid covariance. */
export function imply(system: LinearSystem, values: Float64Array): Implied | null {
  const { measured, regressors } = system;
  const filled = fillSlots(system, values);
  const total = totalEffects(filled.path, system.causalOrder);
  const covariance = multiplyByTransposed(multiply(total, filled.covariance), total);
  const factor = cholesky(matrixOf(measured, measured, (a, b) => cellOf(covariance, a, b)));
  if (!factor) return null;
  const means = multiply(total, filled.effect);
  const deviations = matrixOf(measured, measured + regressors, (row, at) =>
    at < measured ? +(row === at) : -cellOf(means, row, at - measured),
  );
  const pull = multiply(choleskyInverse(factor), deviations);
  const logConstant = -(measured * LOG_TWO_PI + logDeterminant(factor)) / 2;
  return { total, covariance, means, pull, energy: crossProduct(deviations, pull), logConstant };
}

export function logDensity({ energy, logConstant }: Implied, scatter: Scatter): number {
  return scatter.subjects * logConstant - dot(energy.values, scatter.products.values) / 2;
}

/** One slot's share of a parameter's score: weight · (form[left] · form[right] − its expectation). */
interface Term {
  parameter: number;
  left: number;
  right: number;
  weight: number;
}

/**
 * Every score is a product of two linear forms of a record. The forms are, in order: the pull on
 * each variable's residual, each variable's expectation given the record, and each regressor.
 */
export class Derivatives {
  /** forms × record. */
  readonly forms: Matrix;
  private readonly terms: Term[];
  /** forms × forms, given the regressors. */
  private readonly formCovariance: Matrix;
  /** forms × record; zero on the measured variables. */
  private readonly formMeans: Matrix;
  /** Of parameters. */
  readonly count: number;

  constructor(system: LinearSystem, { total, covariance, means, pull }: Implied) {
    const { measured, regressors, parameters } = system;
    const size = total.rows;
    const formCount = 2 * size + regressors;
    const loadings = matrixOf(formCount, measured, (form, at) => {
      if (form < size) return cellOf(total, at, form);
      return form < 2 * size ? cellOf(covariance, form - size, at) : 0;
    });
    this.formMeans = matrixOf(formCount, measured + regressors, (form, at) => {
      if (form < size || at < measured) return 0;
      if (form < 2 * size) return cellOf(means, form - size, at - measured);
      return +(form - 2 * size === at - measured);
    });
    const forms = multiply(loadings, pull);
    const onMeasured = matrixOf(formCount, measured, (form, at) => cellOf(forms, form, at));
    this.formCovariance = multiplyByTransposed(onMeasured, loadings);
    this.forms = addScaled(forms, this.formMeans, 1);
    const firstForm = { covariance: 0, path: size, effect: 2 * size };
    this.count = parameters.length;
    this.terms = parameters.flatMap(({ slots }, parameter) =>
      slots.map(({ kind, to, from, weight }) => ({
        parameter,
        left: to,
        right: firstForm[kind] + from,
        weight: kind === 'covariance' && to === from ? weight / 2 : weight,
      })),
    );
  }

  gradient({ products, subjects }: Scatter): Float64Array {
    const moments = multiplyByTransposed(multiply(this.forms, products), this.forms);
    const gradient = new Float64Array(this.count);
    for (const { parameter, left, right, weight } of this.terms) {
      const expected = subjects * cellOf(this.formCovariance, left, right);
      gradient[parameter] += weight * (cellOf(moments, left, right) - expected);
    }
    return gradient;
  }

  /** records × parameters. */
  scores(records: Matrix): Matrix {
    const { count } = this;
    const { values: forms, columns: width } = multiplyByTransposed(records, this.forms);
    const scores = zeros(records.rows, count);
    const cells = scores.values;
    for (const { parameter, left, right, weight } of this.terms) {
      const expected = cellOf(this.formCovariance, left, right);
      for (let row = 0; row < records.rows; row++) {
        const product = forms[row * width + left] * forms[row * width + right];
        cells[row * count + parameter] += weight * (product - expected);
      }
    }
    return scores;
  }

  /** Fisher's information, were the regressors fixed. It is never indefinite. */
  expectedInformation({ products, subjects }: Scatter): Matrix {
    const { formMeans, formCovariance: spread, terms, count } = this;
    const meanProducts = multiplyByTransposed(multiply(formMeans, products), formMeans);
    const information = zeros(count, count);
    for (const a of terms) {
      for (const b of terms) {
        const rights =
          subjects * cellOf(spread, a.right, b.right) + cellOf(meanProducts, a.right, b.right);
        const crossed =
          subjects * cellOf(spread, a.left, b.right) * cellOf(spread, a.right, b.left);
        information.values[a.parameter * count + b.parameter] +=
          a.weight * b.weight * (cellOf(spread, a.left, b.left) * rights + crossed);
      }
    }
    return information;
  }
}

/** In place. */
export function addScaled(target: Matrix, source: Matrix, factor: number): Matrix {
  const [to, from] = [target.values, source.values];
  for (let at = 0; at < to.length; at++) to[at] += factor * from[at];
  return target;
}
