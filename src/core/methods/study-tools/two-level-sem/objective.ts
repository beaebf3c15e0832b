import { observedInformation } from '@core/numeric/information';
import { columnOf, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Study } from './input';
import { Derivatives, imply, logDensity, type Implied, type Scatter } from './linear-system';
import { categoryEdges, type Specification } from './specification';

/** Admissible values of the parameters, with what they imply. */
export interface Point {
  values: Float64Array;
  implied: Implied;
  edges: number[][];
}

/** A category with an estimated edge. Each answer in it adds the log of its width. */
interface Category {
  cell: number;
  category: number;
  answers: number;
  /** The parameters that widen (+1) or narrow (−1) it. */
  sides: { parameter: number; sign: number }[];
}

/** In standard errors: the step of the differences that give the observed information. */
const DIFFERENCE_STEP = 1e-3;

const widthOf = ({ cell, category }: Category, { edges }: Point): number =>
  edges[cell][category + 1] - edges[cell][category];

/** The log-likelihood of completed records. */
export class Objective {
  private readonly categories: Category[] = [];

  constructor(
    private readonly study: Study,
    readonly model: Specification,
  ) {
    for (const { cell, cut, parameter } of model.freeCuts) {
      this.categoryAt(cell, cut).sides.push({ parameter, sign: 1 });
      this.categoryAt(cell, cut + 1).sides.push({ parameter, sign: -1 });
    }
  }

  private categoryAt(cell: number, category: number): Category {
    const known = this.categories.find((one) => one.cell === cell && one.category === category);
    if (known) return known;
    const answers = columnOf(this.study.answers, cell).filter((one) => one === category).length;
    const added = { cell, category, answers, sides: [] };
    this.categories.push(added);
    return added;
  }

  pointAt(values: Float64Array): Point | null {
    const implied = imply(this.model, values);
    if (!implied) return null;
    const point = { values, implied, edges: categoryEdges(this.study, this.model, values) };
    return this.categories.every((category) => widthOf(category, point) > 0) ? point : null;
  }

  /** For values that are known to be admissible. */
  requirePoint(values: Float64Array): Point {
    const point = this.pointAt(values);
    if (!point) throw new Error('The parameters imply no valid distribution.');
    return point;
  }

  value(point: Point, scatter: Scatter): number {
    return this.categories.reduce(
      (total, category) => total + category.answers * Math.log(widthOf(category, point)),
      logDensity(point.implied, scatter),
    );
  }

  derivatives(point: Point): Derivatives {
    return new Derivatives(this.model, point.implied);
  }

  gradient(point: Point, scatter: Scatter, derivatives = this.derivatives(point)): Float64Array {
    const gradient = derivatives.gradient(scatter);
    for (const category of this.categories) {
      const slope = category.answers / widthOf(category, point);
      for (const { parameter, sign } of category.sides) gradient[parameter] += sign * slope;
    }
    return gradient;
  }

  expectedInformation(
    point: Point,
    scatter: Scatter,
    derivatives = this.derivatives(point),
  ): Matrix {
    const information = derivatives.expectedInformation(scatter);
    for (const category of this.categories) {
      const curvature = category.answers / widthOf(category, point) ** 2;
      for (const a of category.sides) {
        for (const b of category.sides) {
          information.values[a.parameter * information.rows + b.parameter] +=
            a.sign * b.sign * curvature;
        }
      }
    }
    return information;
  }

  /** Minus the Hessian, by central differences of the exact gradient. Null at the edge of validity. */
  observedInformation(point: Point, scatter: Scatter): Matrix | null {
    const expected = this.expectedInformation(point, scatter);
    const step = point.values.map(
      (_, at) => DIFFERENCE_STEP / Math.sqrt(rowOf(expected, at)[at] || 1),
    );
    const gradientAt = (values: Float64Array) => {
      const moved = this.pointAt(values);
      return moved ? this.gradient(moved, scatter) : values.map(() => NaN);
    };
    const information = observedInformation(gradientAt, point.values, { step });
    return information.values.some(Number.isNaN) ? null : information;
  }
}
