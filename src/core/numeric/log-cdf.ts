// ln F and its slope for the normal and logistic distributions, fast enough for quadrature's inner loop.
import { normalCdf } from './distributions';
import { LOG_TWO_PI, logistic, softplus } from './special';

const [LOWEST, HIGHEST] = [-36, 36];
const PER_UNIT = 16;
/** With points 1/16 apart, seven terms leave an error of about 1e-15. */
const TERMS = 7;

interface Distribution {
  /** ln F and its slope λ at a point of the table. */
  exact(x: number): [number, number];
  /** λ′ = −λ(constant + rate · x + sign · λ), which gives all the further terms. */
  equation: { constant: number; rate: number; sign: number };
  /** ln F and λ below the table. */
  tail(x: number): [number, number];
}

function taylorTable({ exact, equation }: Distribution): Float64Array {
  const { constant, rate, sign } = equation;
  const table = new Float64Array(((HIGHEST - LOWEST) * PER_UNIT + 1) * TERMS);
  for (let cell = 0; cell < table.length; cell += TERMS) {
    const x = LOWEST + cell / TERMS / PER_UNIT;
    const [value, slope] = exact(x);
    const series = [slope];
    table[cell] = value;
    for (let power = 0; power < TERMS - 1; power++) {
      table[cell + power + 1] = series[power] / (power + 1);
      const square = series.reduce((total, term, at) => total + term * series[power - at], 0);
      const linear = (constant + rate * x) * series[power] + rate * (series[power - 1] ?? 0);
      series.push(-(linear + sign * square) / (power + 1));
    }
  }
  return table;
}

/** Answers in its fields, since returning two numbers would allocate. */
export class LogCdf {
  value = NaN;
  slope = NaN;
  private table: Float64Array | null = null;

  constructor(private readonly distribution: Distribution) {}

  at(x: number): void {
    if (!(x > LOWEST)) return this.inTail(x);
    const table = (this.table ??= taylorTable(this.distribution));
    const place = ((x < HIGHEST ? x : HIGHEST) - LOWEST) * PER_UNIT;
    const point = (place + 0.5) | 0;
    const d = (place - point) / PER_UNIT;
    const cell = point * TERMS;
    let slope = table[cell + 6];
    let value = slope * d + table[cell + 5];
    for (let term = 4; term >= 0; term--) {
      slope = slope * d + value;
      value = value * d + table[cell + term];
    }
    this.value = value;
    this.slope = slope;
  }

  private inTail(x: number): void {
    [this.value, this.slope] = this.distribution.tail(x);
  }
}

export const logNormalCdf = new LogCdf({
  exact(x) {
    const value = x > 0 ? Math.log1p(-normalCdf(-x)) : Math.log(normalCdf(x));
    return [value, Math.exp(-(x * x + LOG_TWO_PI) / 2 - value)];
  },
  equation: { constant: 0, rate: 1, sign: 1 },
  tail(x) {
    const r = 1 / (x * x);
    const slope = -x / (1 - r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r))));
    return [-(x * x + LOG_TWO_PI) / 2 - Math.log(slope), slope];
  },
});

export const logLogisticCdf = new LogCdf({
  exact: (x) => [-softplus(-x), logistic(-x)],
  equation: { constant: 1, rate: 0, sign: -1 },
  tail: (x) => [x, 1],
});
