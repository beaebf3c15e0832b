import { findMethod, type Method } from '../analysis/method';
import type { Fit } from '../analysis/results';
import type { Run } from '../analysis/run';
import { InputError } from '../data/errors';
import type { OptionValues } from '../data/options';

/** What a task needs to fit the method again. */
export interface Refit {
  methodId: string;
  options: OptionValues;
}

/** What a refit sends back: its result, without the bulky model. */
export type Found = Pick<Fit, 'groups' | 'biclusters' | 'features'>;

export function methodOf({ methodId }: Refit): Method {
  const method = findMethod(methodId);
  if (!method) throw new Error(`The method "${methodId}" is not loaded in this process.`);
  return method;
}

/** The lighter search, held to the number of groups that is being judged. */
export function lightRefit({ method, options, fit }: Run): Refit {
  const hasK = method.options.k?.type === 'range' && fit.groups?.probabilities.columns === fit.k;
  const fixed: OptionValues = hasK ? { ...options, k: [fit.k, fit.k] } : options;
  return { methodId: method.id, options: method.checks.refitOptions?.(fixed, fit) ?? fixed };
}

/** Null when the method refuses the data, as it may a small resample. Faults still propagate. */
export async function unlessRefused<Result>(
  work: () => Result | Promise<Result>,
): Promise<Result | null> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
