import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { LOG_TWO_PI, logistic } from '@core/numeric/special';
import { clamp } from '@core/numeric/vector';

/** Each is feature groups × sample groups; a "block" is a position in them. */
export interface Blocks {
  /** The mean, logit or log rate. */
  levels: Matrix;
  /** The variance of real values, or the probability that a count is not an extra zero. */
  shapes: Matrix;
}

/** A cell's log density with its derivatives in the level, or their weighted sums over a block. */
export interface Terms {
  value: number;
  score: number;
  /** Minus the second derivative. */
  curvature: number;
  /** What the shape is estimated from: the squared residual, or the chance of being Poisson. */
  shape: number;
}

/** `offset` is added to the level, and `scale` is its exponential. */
export interface BlockDensity {
  /** Without the ln y! of a count. */
  log(y: number, offset: number, scale: number): number;
  /** Overwrites all but `value`. */
  derive(y: number, offset: number, scale: number, terms: Terms): void;
  draw(offset: number, random: Random): number;
  /** Without an offset. */
  mean: number;
  variance: number;
}

export interface Family {
  density(level: number, shape: number): BlockDensity;
  /** Without offsets, the log density is linear in 1 and these functions of the value. */
  statistics: ((y: number) => number)[];
  /** The coefficients of 1 and of each statistic. */
  coefficients(log: (y: number) => number): number[];
  /** Two weighted values that have the given sums of 1 and of each statistic. */
  condense(sums: number[]): { y: number; weight: number }[];
  /** The level and shape that raise a block's likelihood; null where a search is needed. */
  update: ((level: number, weight: number, sums: Terms) => [number, number]) | null;
  startingShape: number;
  /** On slopes per standard deviation. It keeps them finite when a covariate separates the values. */
  ridge: number;
}

/** Real values are scaled to an average variance of 1, so this holds in any units. */
const SMALLEST_VARIANCE = 1e-4;
const SMALLEST_CHANCE = 1e-10;
const LOWEST_LOG_RATE = -25;
const TINY = 1e-300;
const RIDGE = 0.25;

class Normal implements BlockDensity {
  private readonly peak: number;

  constructor(
    readonly mean: number,
    readonly variance: number,
  ) {
    this.peak = -(Math.log(variance) + LOG_TWO_PI) / 2;
  }

  log(y: number, offset: number): number {
    return this.peak - (y - offset - this.mean) ** 2 / (2 * this.variance);
  }

  derive(y: number, offset: number, _scale: number, terms: Terms): void {
    const residual = y - offset - this.mean;
    terms.score = residual / this.variance;
    terms.curvature = 1 / this.variance;
    terms.shape = residual * residual;
  }

  draw(offset: number, random: Random): number {
    return random.normal(this.mean + offset, Math.sqrt(this.variance));
  }
}

class Bernoulli implements BlockDensity {
  readonly mean: number;
  readonly variance: number;
  private readonly odds: number;

  constructor(private readonly logit: number) {
    this.odds = Math.exp(logit);
    this.mean = logistic(logit);
    this.variance = this.mean * (1 - this.mean);
  }

  log(y: number, offset: number, scale: number): number {
    return y * (this.logit + offset) - Math.log(1 + this.odds * scale);
  }

  derive(y: number, _offset: number, scale: number, terms: Terms): void {
    const against = 1 / (1 + this.odds * scale);
    terms.score = y - 1 + against;
    terms.curvature = against * (1 - against);
  }

  draw(offset: number, random: Random): number {
    return +(random.uniform() < logistic(this.logit + offset));
  }
}

class InflatedPoisson implements BlockDensity {
  readonly mean: number;
  readonly variance: number;
  private readonly rate: number;
  private readonly logExposed: number;

  constructor(
    private readonly logRate: number,
    private readonly exposed: number,
  ) {
    this.rate = Math.exp(logRate);
    this.logExposed = Math.log(exposed);
    this.mean = exposed * this.rate;
    this.variance = this.mean * (1 + this.rate - this.mean);
  }

  log(y: number, offset: number, scale: number): number {
    if (y > 0) return this.logExposed + y * (this.logRate + offset) - this.rate * scale;
    return Math.log(1 - this.exposed + this.exposed * Math.exp(-this.rate * scale));
  }

  derive(y: number, _offset: number, scale: number, terms: Terms): void {
    const rate = this.rate * scale;
    terms.shape = y > 0 ? 1 : chanceOfPoissonZero(rate, this.exposed);
    terms.curvature = terms.shape * rate;
    terms.score = y - terms.curvature;
  }

  draw(offset: number, random: Random): number {
    return random.uniform() < this.exposed ? random.poisson(this.rate * Math.exp(offset)) : 0;
  }
}

/** The probability that a zero came from the Poisson part. */
export function chanceOfPoissonZero(rate: number, exposed: number): number {
  const poisson = exposed * Math.exp(-rate);
  return poisson / (1 - exposed + poisson + TINY);
}

const itself = (y: number): number => y;
const squared = (y: number): number => y * y;
const isPositive = (y: number): number => +(y > 0);

const real: Family = {
  density: (level, shape) => new Normal(level, shape),
  statistics: [itself, squared],
  coefficients: (log) => [log(0), (log(1) - log(-1)) / 2, (log(1) + log(-1)) / 2 - log(0)],
  condense([count, total, squares]) {
    const mean = total / (count + TINY);
    const spread = Math.sqrt(Math.max(0, squares / (count + TINY) - mean ** 2));
    return [mean - spread, mean + spread].map((y) => ({ y, weight: count / 2 }));
  },
  update(level, weight, { score, curvature, shape }) {
    const step = score / curvature;
    return [level + step, Math.max(SMALLEST_VARIANCE, shape / weight - step ** 2)];
  },
  startingShape: 1,
  ridge: 0,
};

const binary: Family = {
  density: (level) => new Bernoulli(level),
  statistics: [itself],
  coefficients: (log) => [log(0), log(1) - log(0)],
  condense: ([count, ones]) => [
    { y: 0, weight: count - ones },
    { y: 1, weight: ones },
  ],
  update: null,
  startingShape: 0,
  ridge: RIDGE,
};

const count: Family = {
  density: (level, shape) => new InflatedPoisson(level, shape),
  statistics: [isPositive, itself],
  coefficients: (log) => [log(0), 2 * log(1) - log(2) - log(0), log(2) - log(1)],
  condense: ([cells, positive, total]) => [
    { y: 0, weight: Math.max(0, cells - positive) },
    { y: Math.max(1, total / (positive + TINY)), weight: positive },
  ],
  update: (level, weight, { score, curvature, shape }) => [
    Math.max(LOWEST_LOG_RATE, level + Math.log(Math.max(TINY, 1 + score / (curvature + TINY)))),
    clamp(shape / weight, SMALLEST_CHANCE, 1 - SMALLEST_CHANCE),
  ],
  startingShape: 0.9,
  ridge: RIDGE,
};

/** What the values are taken to be. Logged counts are modelled as real values. */
export type Kind = 'real' | 'binary' | 'count' | 'logged-count';

export const FAMILIES: Record<Kind, Family> = { real, binary, count, 'logged-count': real };

export const isContinuous = (kind: Kind): boolean => FAMILIES[kind] === real;

export function densitiesOf(kind: Kind, { levels, shapes }: Blocks): BlockDensity[] {
  return Array.from(levels.values, (level, at) => FAMILIES[kind].density(level, shapes.values[at]));
}
