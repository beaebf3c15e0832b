import type { Fitted } from '@core/analysis/method';
import type { EstimateFit } from '@core/analysis/results';
import type { Assumption, Profiles } from './curves';
import type { Estimator } from './estimators';
import type { Input } from './input';
import type { Interval } from './intervals';
import type { IntervalKind, Options } from './options';
import type { Root } from './roots';

/** On the standardised scale. Lists by predictor leave out the intercept. */
export interface Solution {
  coefficients: Float64Array;
  intervalKind: IntervalKind;
  intervals: (Interval | null)[];
}

export interface Details {
  /** Null where an estimator failed. */
  solutions: Record<Estimator, Solution | null>;
  /** Of the combined estimate, by predictor. */
  allIntervals: Record<IntervalKind, Interval | null>[];
  failedResamples: number;
  /** Whether the two sets of equations agree: −2 log likelihood ratio, and its p-value. */
  agreement: { statistic: number; p: number } | null;
  roots: Root[];
  profiles: Profiles | null;
  assumptions: Assumption[];
}

export type Result = Fitted<Options, Input, EstimateFit<null, Details>>;
