import type { MethodInput } from '../../analysis/method';
import type { Run } from '../../analysis/run';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import { asMatrixData, selectSamples, type Dataset } from '../../data/dataset';
import { InputError } from '../../data/errors';
import type { OptionValues } from '../../data/options';
import { indices } from '../../numeric/vector';
import { FOLDS, indicesOutside, splitIntoFolds } from '../folds';
import { lightRefit, methodOf, type Found, type Refit } from '../refit';
import { idsOf, patientsOf } from '../subjects';
import { placeLeftOut, type Placement } from './left-out';
import { modelPlanOf } from './model-null';

/** A refit, and the samples or subjects that it saw. */
export interface Resample extends Found {
  ids: string[];
  /** The groups that it gives to the others, where they can be placed. */
  leftOut?: Placement;
}

export interface Resampled {
  resamples: Resample[];
  /** What the method said to each part of the data that it could not fit. */
  refusals: string[];
}

export interface Refitting extends Refit {
  data: Dataset;
  ids: string[];
  /** For a method that resamples its own subjects. */
  input?: MethodInput;
  /** The analyst's own settings, for when the lighter ones give no fit. */
  fallback?: OptionValues;
}

/** Fits the subjects at these positions, and places the others. */
export async function refitOn(
  shared: Refitting,
  kept: number[],
  context: Context,
): Promise<Resample> {
  const { data, options } = shared;
  const method = methodOf(shared);
  const input = shared.input
    ? modelPlanOf(shared).subset(shared.input, kept)
    : method.read(selectSamples(asMatrixData(data), kept), options);
  const fit = await method.fit(input, options, context);
  const { groups, biclusters, features } = fit;
  const ids = kept.map((at) => shared.ids[at]);
  const seen = new Set(ids);
  const others = shared.ids.filter((id) => !seen.has(id));
  const leftOut =
    others.length > 0 ? await placeLeftOut(method, options, fit, data, others) : undefined;
  return { ids, groups, biclusters, features, leftOut };
}

const resampleTask = defineTask(
  'evidence/resample',
  async (shared: Refitting, { kept }: TaskItem & { kept: number[] }, context) => {
    let refusal = '';
    // A small group can lose too many members for the number or form of groups that the refit is held to.
    for (const options of [shared.options, ...(shared.fallback ? [shared.fallback] : [])]) {
      try {
        return await refitOn({ ...shared, options }, kept, context);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refusal = error.message;
      }
    }
    return refusal;
  },
);

/** Gives a batch of ten refits from fresh starts, each without a fifth of the subjects. */
export function resampler(run: Run): (context: Context) => Promise<Resampled> {
  const matrix = run.method.checks.kind === 'gaussian-null' ? asMatrixData(run.data) : null;
  const ids = matrix?.matrix.sampleIds ?? idsOf(run);
  const own = matrix ? { fallback: run.options } : { input: run.input };
  const shared: Refitting = { ...lightRefit(run), data: run.data, ids, ...own };
  const units = matrix ? patientsOf(matrix).patients : ids;
  return async (context) => {
    const items = ['first', 'second'].flatMap((round) => {
      const folds = splitIntoFolds(units, context.random.fork(round));
      return indices(FOLDS).map((fold) => ({
        key: `${round}/${fold}`,
        kept: indicesOutside(folds, fold),
      }));
    });
    const results = await context.map(resampleTask, shared, items);
    return {
      resamples: results.filter((result) => typeof result !== 'string'),
      refusals: results.filter((result) => typeof result === 'string'),
    };
  };
}
