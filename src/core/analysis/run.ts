import type { Dataset } from '../data/dataset';
import type { OptionValues } from '../data/options';
import { resolveOptions } from '../data/resolve-options';
import { Random } from '../numeric/random';
import type { Assessment, VerdictLevel } from './answers';
import type { Fitted, Method, MethodInput } from './method';
import type { Fit, Groups } from './results';
import type { Section } from './sections';
import { Context } from './tasks';

export const DEFAULT_SEED = 1;

/** A finished fit with all that led to it: what `evidence` and `report` work from. */
export interface Run extends Fitted<OptionValues, MethodInput, Fit> {
  method: Method;
  seed: number;
  /** The data before preparation, and the preparation's settings, for redoing it inside folds. */
  raw: Dataset;
  preparation: OptionValues;
  /** Columns that the analyst marked as describing how the samples were handled. */
  technical?: string[];
}

/** What the checks found. Plain data; groups are referred to by number. */
export interface Checks {
  verdict: VerdictLevel;
  assessment?: Assessment;
  /** Why, in a few plain sentences with their figures. */
  reasons: string[];
  /** The one next step, if there is any. */
  advice: string[];
  warnings: string[];
  sections: Section[];
  /** How the checks were done, for a paper's Methods section. */
  methodsParagraph: string;
  references: string[];
  /** Added to summary.json under `checks`. */
  summary: Record<string, number | string | boolean>;
  /** Added to the groups' own `extra` columns, in the order of their ids. */
  columns?: Groups['extra'];
}

/** Validates, reads and fits, in this process unless the context has a pool. */
export async function fitMethod<Result extends Fit>(
  method: Pick<Method, 'options' | 'read'> & {
    fit(input: MethodInput, options: OptionValues, context: Context): Promise<Result>;
  },
  data: Dataset,
  given: Record<string, unknown> = {},
  context = new Context(new Random(DEFAULT_SEED)),
): Promise<{ options: OptionValues; input: MethodInput; fit: Result }> {
  const options = resolveOptions(method.options, given);
  const input = method.read(data, options);
  return { options, input, fit: await method.fit(input, options, context) };
}
