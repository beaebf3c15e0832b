import { requireRows, smallMatrixWarnings, type Dataset, type Shape } from '../data/dataset';
import type { OptionSpecs, OptionValues, ValuesOf, Closed } from '../data/options';
import type { Random } from '../numeric/random';
import type { CheckPlan } from './checks';
import type { Family } from './families';
import type { Heatmap } from './figures';
import type { Bicluster, Fit, Prediction, Interview } from './results';
import { warnIfUnconverged } from './search/warnings';
import type { Section } from './sections';
import type { Context } from './tasks';

export interface Simulation {
  data: Dataset;
  /** The options that these data need, such as their columns. */
  options: OptionValues;
  truth: {
    groups?: { ids: string[]; labels: number[] };
    biclusters?: Pick<Bicluster, 'features' | 'samples'>[];
    features?: string[];
    estimates?: Record<string, number>;
  };
}

/** What `read` returns: the data in the method's own form. Plain data, as it crosses processes. */
export interface MethodInput {
  /** Everything that was left out, filled in or assumed. */
  warnings: string[];
}

export interface Fitted<Options, Input, Result extends Fit> {
  data: Dataset;
  options: Options;
  input: Input;
  fit: Result;
  /** The analyst's name for a group (from 1), for use in sentences, legends and tables. */
  groupName(group: number): string;
}

/** What can be said of a method without running it. */
export interface MethodInfo<Specs extends OptionSpecs = OptionSpecs> {
  id: string;
  family: Family;
  title: string;
  /** What it answers, in the analyst's words. */
  question: string;
  /** When to prefer it to the others of its family. */
  whenToUse: string;
  /** The kind of data that it is for, as an answer to the wizard's "What was measured?". */
  measured?: string;
  /** Order in the family: the lowest that suits the data is recommended; over 50 is under "More". */
  rank: number;
  /** A thumbnail of the pattern that it finds: equal-length rows of digits, 0 (blank) to 9. */
  pattern?: string[];
  /** Full references, the method's own paper first. */
  references: string[];
  /** Where and why ours differs from the paper. */
  departures: string[];
  /** The shapes of data that it takes; the first is what a file is read as by default. */
  shapes: Shape[];
  /** What one group is called, such as "Class" or "Subtype". The default is "Group". */
  groupNoun?: string;
  /** Why the same data in another unit would give another result. Absent when they would not. */
  unitMatters?: string;
  options: Closed<Specs>;
  /** For a method whose fit can hold a `question`: the options through which the screen replies. */
  interview?: Interview<NoInfer<keyof Specs & string>>;
}

export interface Method<
  Specs extends OptionSpecs = OptionSpecs,
  Input extends MethodInput = MethodInput,
  Result extends Fit = Fit,
  Null = unknown,
  // Only `options`, `read` and `fit` say what the types are; the other members are held to them.
  Options = NoInfer<ValuesOf<Specs>>,
  Shown = NoInfer<Fitted<Options, Input, Result>>,
> extends MethodInfo<Specs> {
  /** What the wizard starts from: likely `data` options, and settings that improve on a default. */
  suggestOptions?(data: Dataset): Partial<Options>;
  /** Validates quickly, without fitting. An InputError says why the method cannot apply. */
  read(data: Dataset, options: Options): Input;
  /** A reason to recommend it for these data ahead of its rank, or null. */
  recommend?(input: NoInfer<Input>, options: Options): string | null;
  /** What the analyst should see before fitting, such as raw trajectories and excluded rows. */
  preview?(input: NoInfer<Input>, options: Options): Section[];
  fit(input: Input, options: Options, context: Context): Promise<Result>;
  /**
   * A fit that did not converge is warned of for every method. This replaces the advice to allow more
   * iterations; null leaves the whole warning to the fit, as for chains.
   */
  unconverged?: string | null;
  /**
   * For a matrix, `data` has the training data's features in their order, prepared the same way.
   * `options` are those of the fit, except for any `data` options given anew.
   */
  predict?(model: Result['model'], data: Dataset, options: Options): Prediction;
  /** For a method whose `predict` gives the outcome, in the column `predicted`. */
  forecast?: {
    /** What the predicted columns hold, with their units. */
    meaning(model: NoInfer<Result>['model'], options: Options): string;
    /** For survival: each sample's chance of the event by this time, or NaN if it cannot say. */
    risksBy(
      time: number,
      model: NoInfer<Result>['model'],
      data: Dataset,
      options: Options,
    ): number[];
  };
  /**
   * One step for each change to `Result['model']` that is more than a new optional field. The first
   * turns version 1 into version 2. Saved models pass through those that they have missed.
   */
  modelUpgrades?: ((older: unknown) => unknown)[];
  /** The features that `predict` depends on; all of them when absent. */
  neededFeatures?(model: Result['model']): string[];
  checks: CheckPlan<Options, NoInfer<Input>, NoInfer<Result>, Null>;
  /** The finding, in one to three plain sentences. */
  finding(result: Shown): string;
  /** Its own figures and tables. Member lists, the verdict and clinical tests are added for it. */
  sections(result: Shown): Section[];
  /** One subject's own figures, shown on click. */
  describeSubject?(result: Shown, id: string): Section;
  /** An ordering of the whole matrix for the heatmap explorer, when not simply by result. */
  heatmap?(result: Shown): Heatmap;
  /** The heatmap for one bicluster (from 1), when its members are not a matrix's samples. */
  biclusterHeatmap?(result: Shown, bicluster: number): Heatmap;
  /** For a paper's Methods section, with the settings actually used. */
  methodsParagraph(result: Shown): string;
  /** `paper` is the paper's design; `quick` is small and clear, and fits in about a second. */
  simulate(random: Random, size: 'paper' | 'quick'): Simulation;
}

const methodsById = new Map<string, Method>();

/** Infers the method's types, and makes it known by id to tasks in other processes. */
export function defineMethod<
  Specs extends OptionSpecs,
  Input extends MethodInput,
  Result extends Fit,
  Null,
>(method: Method<Specs, Input, Result, Null>): Method<Specs, Input, Result, Null> {
  const defined: typeof method = {
    ...method,
    read(data, options) {
      requireRows(data);
      const input = method.read(data, options);
      const cautions = method.shapes[0] === 'matrix' ? smallMatrixWarnings(data) : [];
      return { ...input, warnings: [...input.warnings, ...cautions] };
    },
    fit: async (...given) => warnIfUnconverged(await method.fit(...given), method.unconverged),
  };
  methodsById.set(method.id, defined);
  return defined;
}

export function findMethod(id: string): Method | undefined {
  return methodsById.get(id);
}
