import { addToDiagonal, cellOf, zeros, type Matrix } from '../../numeric/matrix';
import { accelerate } from '../../numeric/optimise/accelerate';
import { newtonStep } from '../../numeric/optimise/newton';
import { productKernels } from '../../numeric/products';
import { addScaled } from '../../numeric/vector';
import type { Workspace } from '../../numeric/workspace';
import type { Observations } from '../multinomial/model';

/** Workspace arrays of classes × samples. */
export interface Cells {
  /** The intercept plus the covariates' effect. */
  locations: Float64Array;
  likelihoods: Float64Array;
  /** The weighted slope of the log-likelihood in the location, and a bound on its curvature. */
  slopes: Float64Array;
  curvatures: Float64Array;
}

/** How an outcome scatters around its location. `shape` is its own parameters, such as ln σ. */
export interface ErrorModel {
  start: { location: number; shape: number[] };
  /** Precisions of weak normal priors that keep estimates finite: 0 for none. */
  prior: { betweenClasses: number; effects: number };
  /** Whether its steps always raise the likelihood. */
  monotone: boolean;
  setLikelihoods(cells: Cells, shape: Float64Array): void;
  /** Follows `setLikelihoods`. Improves `shape` in place, then sets the slopes and curvatures. */
  linearise(cells: Cells, shape: Float64Array, memberships: Float64Array): void;
}

const PRECISE = { maxIterations: 1000, tolerance: 1e-13 };
// An empty class has no curvature; with this it simply stays where it is.
const DAMPING = 1e-10;

/**
 * Regression with one intercept per class and shared covariate effects, where samples belong to
 * classes by weight. Its parameters are the intercepts, the effects, then the errors' shape.
 */
export class ClassRegression implements Observations {
  readonly monotone: boolean;
  readonly cells: Cells;
  private readonly covariates: Matrix;
  private readonly perSample: Record<
    'offsets' | 'slopes' | 'curvatures' | 'weighted',
    Float64Array
  >;
  private readonly shapeAt: number;

  /** `covariates` is covariates × samples. */
  constructor(
    space: Workspace,
    private readonly errors: ErrorModel,
    covariates: Matrix,
    readonly classes: number,
  ) {
    const cells = () => space.vector(classes * covariates.columns);
    const samples = () => space.vector(covariates.columns);
    this.monotone = errors.monotone;
    this.covariates = space.copy(covariates);
    this.cells = { locations: cells(), likelihoods: cells(), slopes: cells(), curvatures: cells() };
    this.perSample = {
      offsets: samples(),
      slopes: samples(),
      curvatures: samples(),
      weighted: samples(),
    };
    this.shapeAt = classes + covariates.rows;
  }

  likelihoods(parameters: Float64Array): Float64Array {
    const { classes, covariates, cells } = this;
    const samples = covariates.columns;
    const offsets = this.perSample.offsets.fill(0);
    for (let row = 0; row < covariates.rows; row++) {
      productKernels().addScaled(
        offsets.byteOffset,
        this.rowAt(row),
        parameters[classes + row],
        samples,
      );
    }
    const { locations } = cells;
    for (let k = 0, cell = 0; k < classes; k++) {
      const intercept = parameters[k];
      for (let sample = 0; sample < samples; sample++)
        locations[cell++] = intercept + offsets[sample];
    }
    this.errors.setLikelihoods(cells, parameters.subarray(this.shapeAt));
    return cells.likelihoods;
  }

  logPrior(parameters: Float64Array): number {
    let total = 0;
    for (let row = 0; row < this.shapeAt; row++) {
      for (let column = 0; column < this.shapeAt; column++) {
        total -= (parameters[row] * this.precision(row, column) * parameters[column]) / 2;
      }
    }
    return total;
  }

  improve(parameters: Float64Array, memberships: Float64Array): void {
    const size = this.shapeAt;
    this.errors.linearise(this.cells, parameters.subarray(size), memberships);
    const { hessian, gradient } = this.normalEquations();
    let largest = 0;
    for (let row = 0; row < size; row++) largest = Math.max(largest, cellOf(hessian, row, row));
    addToDiagonal(hessian, DAMPING * largest);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        hessian.values[row * size + column] += this.precision(row, column);
        gradient[row] -= this.precision(row, column) * parameters[column];
      }
    }
    addScaled(parameters.subarray(0, size), newtonStep(hessian, gradient), 1);
  }

  /** The estimates for fixed, weighted memberships (classes × samples). */
  fit(
    memberships: Float64Array,
    limits = PRECISE,
  ): { parameters: Float64Array; logLikelihood: number; converged: boolean } {
    const { location, shape } = this.errors.start;
    const start = new Float64Array(this.shapeAt + shape.length).fill(location, 0, this.classes);
    start.set(shape, this.shapeAt);
    const evaluate = (parameters: Float64Array): number => {
      const likelihoods = this.likelihoods(parameters);
      let total = this.logPrior(parameters);
      for (let cell = 0; cell < likelihoods.length; cell++) {
        if (memberships[cell] > 0) total += memberships[cell] * Math.log(likelihoods[cell]);
      }
      return total;
    };
    const step = (parameters: Float64Array) => this.improve(parameters, memberships);
    const { point, objective, converged } = accelerate(
      { evaluate, step, monotone: this.monotone },
      start,
      limits,
    );
    return { parameters: point, logLikelihood: objective - this.logPrior(point), converged };
  }

  private rowAt(row: number): number {
    return this.covariates.values.byteOffset + 8 * row * this.covariates.columns;
  }

  /** Only differences between intercepts are shrunk, so one class is an ordinary regression. */
  private precision(row: number, column: number): number {
    const { betweenClasses, effects } = this.errors.prior;
    const diagonal = row === column ? 1 : 0;
    if (row >= this.classes || column >= this.classes) return diagonal * effects;
    return betweenClasses * (diagonal - 1 / this.classes);
  }

  private normalEquations(): { hessian: Matrix; gradient: Float64Array } {
    const { classes, cells, shapeAt: size } = this;
    const { rows, columns: samples, values } = this.covariates;
    const { dot } = productKernels();
    const hessian = zeros(size, size);
    const gradient = new Float64Array(size);
    const setPair = (row: number, column: number, value: number) => {
      hessian.values[row * size + column] = hessian.values[column * size + row] = value;
    };
    const { slopes, curvatures, weighted } = this.perSample;
    slopes.fill(0);
    curvatures.fill(0);
    for (let k = 0; k < classes; k++) {
      gradient[k] = addInto(slopes, cells.slopes, k * samples);
      setPair(k, k, addInto(curvatures, cells.curvatures, k * samples));
      const own = cells.curvatures.byteOffset + 8 * k * samples;
      for (let row = 0; row < rows; row++)
        setPair(k, classes + row, dot(own, this.rowAt(row), samples));
    }
    for (let row = 0; row < rows; row++) {
      gradient[classes + row] = dot(slopes.byteOffset, this.rowAt(row), samples);
      for (let sample = 0; sample < samples; sample++) {
        weighted[sample] = curvatures[sample] * values[row * samples + sample];
      }
      for (let other = 0; other <= row; other++) {
        setPair(
          classes + row,
          classes + other,
          dot(weighted.byteOffset, this.rowAt(other), samples),
        );
      }
    }
    return { hessian, gradient };
  }
}

/** Adds one class's cells to the samples' totals, and returns their sum. */
function addInto(totals: Float64Array, cells: Float64Array, first: number): number {
  let total = 0;
  for (let sample = 0; sample < totals.length; sample++) {
    totals[sample] += cells[first + sample];
    total += cells[first + sample];
  }
  return total;
}
