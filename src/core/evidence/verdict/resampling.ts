import type { MethodInput } from '../../analysis/method';
import type { Run } from '../../analysis/run';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import { asMatrixData, selectSamples, type MatrixData } from '../../data/dataset';
import { FOLDS, indicesOutside, splitIntoFolds } from '../folds';
import { lightRefit, methodOf, unlessRefused, type Found, type Refit } from '../refit';
import { idsOf, patientsOf } from '../subjects';
import { modelPlanOf } from './model-null';

/** A refit, and the samples or subjects that it saw. */
export interface Resample extends Found {
  ids: string[];
}

type Shared = Refit & ({ data: MatrixData } | { input: MethodInput });

const resampleTask = defineTask(
  'evidence/resample',
  (shared: Shared, { kept }: TaskItem & { kept: number[] }, context) =>
    unlessRefused(async (): Promise<Found> => {
      const method = methodOf(shared);
      const input =
        'data' in shared
          ? method.read(selectSamples(shared.data, kept), shared.options)
          : modelPlanOf(shared).subset(shared.input, kept);
      const { groups, biclusters, features } = await method.fit(input, shared.options, context);
      return { groups, biclusters, features };
    }),
);

/** Gives a batch of ten refits from fresh starts, each without a fifth of the subjects. */
export function resampler(run: Run): (context: Context) => Promise<Resample[]> {
  const data = run.method.checks.kind === 'gaussian-null' ? asMatrixData(run.data) : null;
  const shared: Shared = { ...lightRefit(run), ...(data ? { data } : { input: run.input }) };
  const ids = data?.matrix.sampleIds ?? idsOf(run);
  const units = data ? patientsOf(data).patients : ids;
  return async (context) => {
    const items = ['first', 'second'].flatMap((round) => {
      const folds = splitIntoFolds(units, context.random.fork(round));
      return Array.from({ length: FOLDS }, (_, fold) => {
        return { key: `${round}/${fold}`, kept: indicesOutside(folds, fold) };
      });
    });
    const results = await context.map(resampleTask, shared, items);
    return results.flatMap((found, at) =>
      found ? [{ ...found, ids: items[at].kept.map((position) => ids[position]) }] : [],
    );
  };
}
