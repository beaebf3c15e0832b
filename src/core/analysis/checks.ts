import type { Random } from '../numeric/random';
import type { Fit } from './results';
import type { Context } from './tasks';

/** How a method's results are put to the test. `evidence` carries the plan out. */
export type CheckPlan<Options, Input, Result extends Fit = Fit, Null = unknown> = {
  /** Options for the many refits: the same analysis with a lighter search. */
  refitOptions?(options: Options, fit: Result): Options;
  /** Whether the method takes this measure or feature as a count, and so expects its skew. */
  takesAsCount?(input: Input, name: string): boolean;
} &
  /** Matrix data: resample the samples, and compare with one Gaussian of the same covariance. */
  (
    | { kind: 'gaussian-null' }
    /** Cross-validate `predict` against the outcome named by the shared outcome options. */
    | { kind: 'held-out'; /** So none is fitted beside it. */ isRiskScore?: boolean }
    /** The method resamples its own subjects and simulates its own data without groups. */
    | {
        kind: 'model-null';
        /** What the null data are, to follow "compared with": "data simulated from one class". */
        nullDescription: string;
        /** Keeps the subjects at these ascending positions in the result's ids, with all their data. */
        subset(input: Input, subjects: number[]): Input;
        /** Fits the model without groups. The result is plain data, or null when there is none. */
        fitNull(input: Input, options: Options, context: Context): Promise<Null | null>;
        /** The same subjects and design, with values drawn from `fitNull`'s result. */
        drawNull(input: Input, nullModel: Null, random: Random): Input;
        /** As `drawNull`, but spread evenly. Without it, a `statistic` that is no gain cannot show a gap. */
        drawGradient?(input: Input, nullModel: Null, random: Random): Input;
        /** Larger for clearer groups. The default is the gain in log-likelihood over `k: [1, 1]`. */
        statistic?(input: Input, options: Options, context: Context): Promise<number>;
        /** `statistic` is itself such a gain, so it can be weighed against the groups' overlap. */
        statisticIsGain?: boolean;
      }
    /** Maps and estimates, which claim no groups. `reason` tells the analyst what to go by. */
    | { kind: 'none'; reason: string }
  );
