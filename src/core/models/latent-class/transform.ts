// A normal scale's link, applied to values.
import { fromRows, type Matrix } from '../../numeric/matrix';
import { clamp, dot } from '../../numeric/vector';
import type { Series } from './problem';
import { limitsOf, sideOf, type Link, type NormalScale } from './scale';
import { averagedSplines, iSplines, linkWeights, type SplineLink } from './spline-link';

/** H, for the link's parameters in `shape`. */
export function linkFunction(link: Link, shape: Float64Array): (value: number) => number {
  if (link.kind !== 'spline') {
    const { kind, centre, scale } = link;
    return (value) => ((kind === 'log' ? Math.log(Math.max(0, value)) : value) - centre) / scale;
  }
  const { weights } = linkWeights(link, shape);
  const centre = dot(weights, link.means);
  return (value) => dot(weights, iSplines(link.knots, value).heights) - centre;
}

/** ln H′ of a link without parameters. */
export function logSlopeOf({ kind, scale }: Exclude<Link, SplineLink>, value: number): number {
  return -Math.log(kind === 'log' ? scale * value : scale);
}

/** What does not change with the parameters. */
interface Prepared {
  sides: Int8Array;
  /** Each visit's row in `latent`, which has one for each distinct value. */
  levels: Int32Array;
  latent: Float64Array;
  /** ln H′ of each distinct value; 0 at a limit. */
  logSlopes: Float64Array;
  /** Distinct values × the centred I-splines and then their slopes, which are 0 at a limit. */
  basis: Matrix | null;
}

/** −1 and 1 take the lower and upper edge of what rounds to each value, and 0 the value itself. */
type Edge = -1 | 0 | 1;

const prepared = [-1, 0, 1].map(() => new WeakMap<Series, Prepared>());

function prepare(scale: NormalScale, { values }: Series, edge: Edge): Prepared {
  const { link } = scale;
  const [low, high] = limitsOf(scale);
  const sides = Int8Array.from(values, (value) => sideOf(scale, value));
  const known = new Map<number, number>();
  const levels = Int32Array.from(values, (value) => {
    if (!known.has(value)) known.set(value, known.size);
    return known.get(value) ?? 0;
  });
  const distinct = [...known.keys()];
  const isExact = distinct.map((value) => edge === 0 && sideOf(scale, value) === 0);
  const points = distinct.map((value) => clamp(value + (edge * scale.step) / 2, low, high));
  const [latent, logSlopes] = [new Float64Array(known.size), new Float64Array(known.size)];
  if (link.kind === 'spline') {
    const rows = points.map((point, at) => {
      const { heights, slopes } =
        link.isAveraged && isExact[at]
          ? averagedSplines(link.knots, point, scale.step)
          : iSplines(link.knots, point);
      const centred = heights.map((height, term) => height - link.means[term]);
      return [...centred, ...(isExact[at] ? slopes : slopes.fill(0))];
    });
    return {
      sides,
      levels,
      latent,
      logSlopes,
      basis: { ...fromRows(rows), columns: 2 * link.means.length },
    };
  }
  latent.set(points.map(linkFunction(link, new Float64Array())));
  points.forEach((point, at) => {
    if (isExact[at]) logSlopes[at] = logSlopeOf(link, point);
  });
  return { sides, levels, latent, logSlopes, basis: null };
}

/** The latent values of one series. All classes share it. */
export class Transform {
  /** Per visit: see `sideOf`. */
  readonly sides: Int8Array;
  private readonly levels: Int32Array;
  private readonly basis: Matrix | null;
  private readonly latent: Float64Array;
  private readonly logSlopes: Float64Array;
  private readonly spline: SplineLink | null;
  /** Distinct values × the derivatives by the link's parameters of H, and then of ln H′. */
  private readonly changes: Float64Array;

  constructor(
    scale: NormalScale,
    series: Series,
    private readonly position: number,
    edge: Edge = 0,
  ) {
    const found = prepared[edge + 1].get(series) ?? prepare(scale, series, edge);
    prepared[edge + 1].set(series, found);
    this.sides = found.sides;
    this.levels = found.levels;
    this.basis = found.basis;
    this.latent = found.basis ? found.latent.slice() : found.latent;
    this.logSlopes = found.basis ? found.logSlopes.slice() : found.logSlopes;
    this.spline = scale.link.kind === 'spline' ? scale.link : null;
    this.changes = new Float64Array(found.basis?.values.length ?? 0);
  }

  set(row: Float64Array): void {
    const { spline, basis, changes, position } = this;
    if (!spline || !basis) return;
    const { loadings } = spline;
    const count = loadings.length;
    const { weights, rates } = linkWeights(spline, row.subarray(position, position + count));
    for (let level = 0, start = 0; level < basis.rows; level++, start += 2 * count) {
      let height = 0;
      let slope = 0;
      for (let at = 0; at < count; at++) {
        height += weights[at] * basis.values[start + at];
        slope += weights[at] * basis.values[start + count + at];
      }
      this.latent[level] = height;
      this.logSlopes[level] = slope > 0 ? Math.log(slope) : 0;
      for (let at = 0; at < count; at++) {
        const own = basis.values[start + count + at];
        changes[start + at] = rates[at] * (basis.values[start + at] - loadings[at] * height);
        changes[start + count + at] = slope > 0 ? rates[at] * (own / slope - loadings[at]) : 0;
      }
    }
  }

  /** H of the value or, at a limit, of the limit. */
  value(visit: number): number {
    return this.latent[this.levels[visit]];
  }

  /** The Jacobian's term, which puts every link's likelihood on the measurement's own scale. */
  logSlope(visit: number): number {
    return this.logSlopes[this.levels[visit]];
  }

  /** Adds the Jacobian's score, and that which comes through `value` with derivative `byValue`. */
  addScore(visit: number, byValue: number, score: Float64Array): void {
    if (!this.basis) return;
    const { changes, position } = this;
    const count = this.basis.columns >> 1;
    const start = 2 * count * this.levels[visit];
    for (let at = 0; at < count; at++)
      score[position + at] += byValue * changes[start + at] + changes[start + count + at];
  }
}
