import type { Fitted } from '@core/analysis/method';
import type { EstimateFit } from '@core/analysis/results';
import type { Assumption, Profiles } from './curves';
import type { Input } from './input';
import type { Options } from './options';
import type { Root } from './roots';
import type { Solutions } from './solutions';

export interface Details extends Solutions {
  /** Whether the two sets of equations agree: −2 log likelihood ratio, and its p-value. */
  agreement: { statistic: number; p: number } | null;
  roots: Root[];
  profiles: Profiles | null;
  assumptions: Assumption[];
}

export type Result = Fitted<Options, Input, EstimateFit<null, Details>>;
