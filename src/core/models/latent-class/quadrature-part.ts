// A subject's visits on any scale, with the random effects u integrated out by adaptive
// Gauss–Hermite quadrature. The nodes are u = û + C⁻ᵀx, where û is the mode and CCᵀ the curvature there.
//
// The score is that of the quadrature sum itself, the movement of û and C included. A search can
// therefore use few nodes, or one (Laplace's method), and still converge.
import { gaussHermite } from '../../numeric/gauss-hermite';
import { indices, sum } from '../../numeric/vector';
import { Precision, type Accuracy, type Course, type Part } from './part';
import { mostVisits } from './problem';
import { BEND, CELLS, FIRST, LOG, SECOND, SLOPE, THIRD, type Response } from './responses';

/** Nodes with less than this share of the largest weight add nothing. */
const NEGLIGIBLE_WEIGHT = 1e-9;
const MAX_NEWTON_STEPS = 60;
/** Once the squared Newton decrement is this small, one more step roughly squares it. */
const NEAR_MODE = { coarse: 1e-4, fine: 1e-9 };
const AT_MODE = 1e-18;
/** Third derivatives come from differences over this distance in η. */
const REACH = 1e-3;

/** A visit's `averages`: three cells by a, then one by the mean, three by the quantities, and those three's slopes in η. */
const [BY_MEAN, BY_OWN, OWN_SLOPES, AVERAGES] = [3, 4, 7, 10];

const grids = new Map<string, Float64Array>();

/** nodes × (x₁, x₂, x₃, ln weight + ½|x|²). */
function gridOf(dimensions: number, perDimension: number): Float64Array {
  const key = `${dimensions}/${perDimension}`;
  const known = grids.get(key);
  if (known) return known;
  const { nodes, weights } = gaussHermite(perDimension);
  const least = dimensions * Math.log(Math.max(...weights)) + Math.log(NEGLIGIBLE_WEIGHT);
  const cells = indices(perDimension ** dimensions).flatMap((node) => {
    const digits = indices(dimensions).map(
      (place) => Math.floor(node / perDimension ** place) % perDimension,
    );
    const logWeight = sum(digits.map((digit) => Math.log(weights[digit])));
    if (logWeight < least) return [];
    const x = indices(3).map((place) => (place < dimensions ? nodes[digits[place]] : 0));
    return [...x, logWeight + sum(x.map((value) => (value * value) / 2))];
  });
  const grid = Float64Array.from(cells);
  grids.set(key, grid);
  return grid;
}

const inner = (first: Float64Array, at: number, second: Float64Array, from: number) =>
  first[at] * second[from] + first[at + 1] * second[from + 1] + first[at + 2] * second[from + 2];

export class QuadraturePart implements Part {
  /** The mode û of the subject last seen. */
  readonly effects = new Float64Array(3);
  private readonly grid: Float64Array;
  private readonly nodes: number;
  private readonly nearMode: number;
  /** Each subject's last mode, from which Newton's method needs few steps. */
  private readonly modes: Float64Array;
  /** Per visit: xᵀβ; a; b = C⁻¹a; and the response's cells at the mode and at each node. */
  private readonly means: Float64Array;
  private readonly loadings: Float64Array;
  private readonly reduced: Float64Array;
  private readonly atMode: Float64Array;
  private readonly atNodes: Float64Array;
  /** Per visit, for the score. */
  private readonly averages: Float64Array;
  /** Per node: its share of the sum, and u. */
  private readonly shares: Float64Array;
  private readonly points: Float64Array;
  private readonly precision = new Precision();
  private readonly step = new Float64Array(3);
  private readonly cells = new Float64Array(3);
  private readonly beside = new Float64Array(2 * CELLS);
  private readonly moments = new Float64Array(9);
  private readonly byFactor = new Float64Array(6);

  constructor(
    private readonly course: Course,
    private readonly response: Response,
    perDimension: number,
    accuracy: Accuracy,
  ) {
    this.nearMode = NEAR_MODE[accuracy];
    const most = mostVisits(course.series);
    this.grid = gridOf(course.randomCount, perDimension);
    this.nodes = this.grid.length / 4;
    this.modes = new Float64Array(3 * course.series.offsets.length);
    this.means = new Float64Array(most);
    this.loadings = new Float64Array(3 * most);
    this.reduced = new Float64Array(3 * most);
    this.atMode = new Float64Array(CELLS * most);
    this.atNodes = this.nodes > 1 ? new Float64Array(CELLS * most * this.nodes) : this.atMode;
    this.averages = new Float64Array(AVERAGES * most);
    this.shares = new Float64Array(this.nodes);
    this.points = new Float64Array(3 * this.nodes);
  }

  set(row: Float64Array): void {
    this.course.set(row);
    this.response.set(row);
  }

  logDensity(subject: number): number {
    const { course, response, means, loadings, effects, modes } = this;
    const start = course.series.offsets[subject];
    const count = course.series.offsets[subject + 1] - start;
    let constant = 0;
    for (let visit = 0; visit < count; visit++) {
      means[visit] = course.mean(start + visit);
      course.loadings(start + visit, loadings, 3 * visit);
      constant += response.constant(start + visit);
    }
    if (course.randomCount === 0) return constant + this.heightAt(start, count);
    for (let at = 0; at < 3; at++) effects[at] = modes[3 * subject + at];
    const height = this.findMode(start, count);
    const volume = this.curvature(count, true);
    const log = Math.log(volume) + this.sumNodes(start, count, height);
    for (let at = 0; at < 3; at++) modes[3 * subject + at] = Number.isFinite(log) ? effects[at] : 0;
    return constant + log;
  }

  /** The integrand's logarithm at `effects`. */
  private heightAt(start: number, count: number): number {
    const { response, means, loadings, effects, atMode } = this;
    let height = -0.5 * inner(effects, 0, effects, 0);
    for (let visit = 0; visit < count; visit++) {
      const eta = means[visit] + inner(loadings, 3 * visit, effects, 0);
      response.at(start + visit, eta, atMode, CELLS * visit);
      height += atMode[CELLS * visit + LOG];
    }
    return height;
  }

  /** Factorises the curvature and returns 1 / |C|. An excess zero can bend the wrong way, hence `clipped`. */
  private curvature(count: number, clipped: boolean): number {
    const { precision, loadings, atMode } = this;
    precision.reset();
    for (let visit = 0; visit < count; visit++) {
      const weight = -atMode[CELLS * visit + BEND];
      if (weight > 0 || !clipped) precision.add(weight, loadings, loadings, 3 * visit);
    }
    return precision.factorise();
  }

  private findMode(start: number, count: number): number {
    const { precision, loadings, atMode, effects, step } = this;
    let height = this.heightAt(start, count);
    // The last mode may be that of a wild trial step.
    if (!(height > -20 * count)) {
      effects.fill(0);
      height = this.heightAt(start, count);
    }
    for (let turn = 0; turn < MAX_NEWTON_STEPS; turn++) {
      for (let at = 0; at < 3; at++) step[at] = -effects[at];
      for (let visit = 0; visit < count; visit++) {
        const slope = atMode[CELLS * visit + SLOPE];
        for (let at = 0; at < 3; at++) step[at] += slope * loadings[3 * visit + at];
      }
      if (!(this.curvature(count, false) < 1e3)) this.curvature(count, true);
      precision.solveLower(step, 0);
      const decrement = inner(step, 0, step, 0);
      if (!(decrement > AT_MODE)) break;
      precision.solveUpper(step, 0);
      const before = height;
      for (let at = 0; at < 3; at++) effects[at] += step[at];
      height = this.heightAt(start, count);
      if (decrement < this.nearMode) break;
      for (let halving = 0; halving < 30 && !(height >= before); halving++) {
        for (let at = 0; at < 3; at++) effects[at] -= step[at] /= 2;
        height = this.heightAt(start, count);
      }
    }
    return height;
  }

  private sumNodes(start: number, count: number, height: number): number {
    const { response, precision, grid, nodes, shares, points, effects } = this;
    const { loadings, reduced, atNodes } = this;
    for (let node = 0; node < nodes; node++) {
      for (let at = 0; at < 3; at++) points[3 * node + at] = grid[4 * node + at];
      precision.solveUpper(points, 3 * node);
      for (let at = 0; at < 3; at++) points[3 * node + at] += effects[at];
      shares[node] = grid[4 * node + 3] - 0.5 * inner(points, 3 * node, points, 3 * node);
    }
    for (let visit = 0; visit < count; visit++) {
      for (let at = 3 * visit; at < 3 * visit + 3; at++) reduced[at] = loadings[at];
      precision.solveLower(reduced, 3 * visit);
      if (nodes === 1) continue;
      const centre = this.means[visit] + inner(loadings, 3 * visit, effects, 0);
      for (let node = 0, cell = CELLS * nodes * visit; node < nodes; node++, cell += CELLS) {
        response.at(
          start + visit,
          centre + inner(reduced, 3 * visit, grid, 4 * node),
          atNodes,
          cell,
        );
        shares[node] += atNodes[cell + LOG];
      }
    }
    if (nodes === 1) {
      shares[0] = 1;
      return height;
    }
    let total = 0;
    for (let node = 0; node < nodes; node++)
      total += shares[node] = Math.exp(shares[node] - height);
    for (let node = 0; node < nodes; node++) shares[node] /= total;
    return height + Math.log(total);
  }

  /** Means over the nodes, into `averages`: the slope g times x; g; and the derivatives by the quantities. */
  private averageVisit(visit: number): void {
    const { grid, nodes, shares, atNodes, averages } = this;
    let x0 = 0;
    let x1 = 0;
    let x2 = 0;
    let slope = 0;
    let first = 0;
    let second = 0;
    let third = 0;
    for (let node = 0, cell = CELLS * nodes * visit; node < nodes; node++, cell += CELLS) {
      const share = shares[node];
      if (share === 0) continue;
      const weighted = share * atNodes[cell + SLOPE];
      x0 += weighted * grid[4 * node];
      x1 += weighted * grid[4 * node + 1];
      x2 += weighted * grid[4 * node + 2];
      slope += weighted;
      first += share * atNodes[cell + FIRST];
      second += share * atNodes[cell + SECOND];
      third += share * atNodes[cell + THIRD];
    }
    const at = AVERAGES * visit;
    averages[at] = x0;
    averages[at + 1] = x1;
    averages[at + 2] = x2;
    averages[at + BY_MEAN] = slope;
    averages[at + BY_OWN] = first;
    averages[at + BY_OWN + 1] = second;
    averages[at + BY_OWN + 2] = third;
  }

  /**
   * With h the integrand's logarithm, leaves the mean of ∇h in `step`, and in `moments` I plus the
   * mean of x (C⁻¹∇h)ᵀ, its lower triangle mirrored. Both vanish where the quadrature is exact.
   */
  private averageNodes(count: number): void {
    const { grid, shares, points, step, cells, moments, averages, loadings, reduced } = this;
    for (let at = 0; at < 9; at++) moments[at] = at % 4 === 0 ? 1 : 0;
    step[0] = step[1] = step[2] = 0;
    for (let node = 0; node < this.nodes; node++) {
      for (let at = 0; at < 3; at++) step[at] -= cells[at] = shares[node] * points[3 * node + at];
      this.precision.solveLower(cells, 0);
      this.addMoments(-1, grid, 4 * node, cells, 0);
    }
    for (let visit = 0; visit < count; visit++) {
      this.averageVisit(visit);
      for (let at = 0; at < 3; at++)
        step[at] += averages[AVERAGES * visit + BY_MEAN] * loadings[3 * visit + at];
      this.addMoments(1, averages, AVERAGES * visit, reduced, 3 * visit);
    }
    moments[1] = moments[3];
    moments[2] = moments[6];
    moments[5] = moments[7];
  }

  private addMoments(
    sign: number,
    x: Float64Array,
    at: number,
    y: Float64Array,
    from: number,
  ): void {
    const { moments } = this;
    moments[0] += sign * x[at] * y[from];
    moments[3] += sign * x[at + 1] * y[from];
    moments[4] += sign * x[at + 1] * y[from + 1];
    moments[6] += sign * x[at + 2] * y[from];
    moments[7] += sign * x[at + 2] * y[from + 1];
    moments[8] += sign * x[at + 2] * y[from + 2];
  }

  /** Adds what a visit gives through C to its `averages`, and keeps there the slopes in η of the derivatives. */
  private throughCurvature(start: number, visit: number): void {
    const { response, moments, reduced, loadings, averages, atMode, beside, cells, step } = this;
    const at = AVERAGES * visit;
    const own = CELLS * visit;
    const centre = this.means[visit] + inner(loadings, 3 * visit, this.effects, 0);
    response.at(start + visit, centre - REACH, beside, 0);
    response.at(start + visit, centre + REACH, beside, CELLS);
    for (let row = 0; row < 3; row++) cells[row] = inner(moments, 3 * row, reduced, 3 * visit);
    const bend = Math.min(0, atMode[own + BEND]);
    const byBend = bend < 0 ? 0.5 * inner(cells, 0, reduced, 3 * visit) : 0;
    const byEta = (byBend * (beside[CELLS + BEND] - beside[BEND])) / (2 * REACH);
    averages[at + BY_MEAN] += byEta;
    for (let row = 0; row < 3; row++) {
      averages[at + row] += bend * cells[row];
      step[row] += byEta * loadings[3 * visit + row];
    }
    this.precision.solveUpper(averages, at);
    for (let which = 0; which < 3; which++) {
      const below = beside[FIRST + which];
      const above = beside[CELLS + FIRST + which];
      const bent = (above + below - 2 * atMode[own + FIRST + which]) / (REACH * REACH);
      averages[at + BY_OWN + which] += byBend * bent;
      averages[at + OWN_SLOPES + which] = (above - below) / (2 * REACH);
    }
  }

  addScore(subject: number, score: Float64Array): void {
    const { course, response, averages, atMode, step, effects, byFactor, precision } = this;
    const start = course.series.offsets[subject];
    const count = course.series.offsets[subject + 1] - start;
    if (course.randomCount === 0) {
      for (let visit = 0, own = 0; visit < count; visit++, own += CELLS) {
        course.addMeanScore(start + visit, atMode[own + SLOPE], score);
        response.addScore(start + visit, atMode, own, score);
      }
      return;
    }
    this.averageNodes(count);
    for (let visit = 0; visit < count; visit++) this.throughCurvature(start, visit);
    // `step` is now the derivative by û, which moves as the inverse curvature times the change in ∇h.
    if (!(this.curvature(count, false) < 1e3)) this.curvature(count, true);
    precision.solveLower(step, 0);
    precision.solveUpper(step, 0);
    for (let cell = 0; cell < 6; cell++) byFactor[cell] = 0;
    for (let visit = 0, at = 0, own = 0; visit < count; visit++, at += AVERAGES, own += CELLS) {
      const bySlope = inner(step, 0, this.loadings, 3 * visit);
      const byMean = averages[at + BY_MEAN] + bySlope * atMode[own + BEND];
      for (let row = 0; row < 3; row++)
        averages[at + row] += byMean * effects[row] + atMode[own + SLOPE] * step[row];
      course.addMeanScore(start + visit, byMean, score);
      course.gather(start + visit, averages, at, byFactor);
      for (let which = 0; which < 3; which++)
        averages[at + BY_OWN + which] += bySlope * averages[at + OWN_SLOPES + which];
      response.addScore(start + visit, averages, at + BY_OWN - FIRST, score);
    }
    course.addFactorScore(byFactor, score);
  }
}
