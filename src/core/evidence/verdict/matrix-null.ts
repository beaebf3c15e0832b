import { biclusterSimilarity } from '../../analysis/agreement';
import type { Bicluster, Fit } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import { asMatrixData, type MatrixData } from '../../data/dataset';
import type { Matrix } from '../../numeric/matrix';
import { argMax } from '../../numeric/vector';
import { standardiseRows } from '../features';
import { lightRefit, methodOf, unlessRefused, type Refit } from '../refit';
import { beatsNull, FEWEST_DRAWS, testAgainstNull, type NullTest } from './null-test';
import { componentLoadings, confineLike, drawWithoutGroups, type NullShape } from './rotation';
import { biclusterSeparation, groupSeparation, NO_SEPARATION } from './separation';

export type Judged = 'groups' | 'biclusters';

export interface MatrixNull {
  gaussian: NullTest;
  /** Null when the result already fell short of the Gaussian. */
  even: NullTest | null;
  /** One per bicluster of the result, or one for its groups. */
  separations: number[];
}

interface Shared extends Refit {
  data: MatrixData;
  judged: Judged;
  loadings: Matrix;
}

/** A refit's bicluster stands for the result's when they share this much. */
const SAME_BICLUSTER = 0.25;

async function search(shared: Shared, values: Matrix, context: Context) {
  const matrix = { ...shared.data.matrix, values };
  const method = methodOf(shared);
  const input = method.read({ ...shared.data, matrix }, shared.options);
  const fit: Fit = await method.fit(input, shared.options, context);
  if (shared.judged === 'groups') {
    return { biclusters: [], separations: [groupSeparation(matrix, fit)] };
  }
  const { biclusters = [] } = fit;
  const standardised = standardiseRows(values);
  const measure = (found: Bicluster) => biclusterSeparation(standardised, matrix.sampleIds, found);
  return { biclusters, separations: biclusters.map(measure) };
}

const observedTask = defineTask(
  'evidence/matrix-observed',
  (shared: Shared, _: TaskItem, context) =>
    unlessRefused(() => search(shared, shared.data.matrix.values, context)),
);

const nullTask = defineTask(
  'evidence/matrix-null',
  async (shared: Shared, { shape }: TaskItem & { shape: NullShape }, context) => {
    const { values } = shared.data.matrix;
    const drawn = drawWithoutGroups(values, shared.loadings, shape, context.random.fork('draw'));
    const found =
      (await unlessRefused(() => search(shared, drawn, context))) ??
      (await unlessRefused(() => search(shared, confineLike(drawn, values), context)));
    return found && Math.max(NO_SEPARATION, ...found.separations);
  },
);

/**
 * Compares the result with data of the same covariance: first one Gaussian, then an even spread,
 * which splits more cleanly than any bell does. The real data are searched again with the same
 * light effort as the others. Null when the method refuses that search.
 */
export async function testMatrix(
  run: Run,
  judged: Judged,
  context: Context,
): Promise<MatrixNull | null> {
  const data = asMatrixData(run.data);
  const shared = {
    ...lightRefit(run),
    data,
    judged,
    loadings: componentLoadings(data.matrix.values),
  };
  const [found] = await context
    .stage('Searching again', 0, 0.05)
    .map(observedTask, shared, [{ key: 'observed' }]);
  if (!found) return null;
  const counterpart = (shown: Bicluster) => {
    const overlaps = found.biclusters.map((other) => biclusterSimilarity(shown, other));
    const best = argMax(overlaps);
    return overlaps[best] >= SAME_BICLUSTER ? found.separations[best] : NO_SEPARATION;
  };
  const separations =
    judged === 'groups' ? found.separations : (run.fit.biclusters ?? []).map(counterpart);
  const against = (shape: NullShape, fewest: number, stage: Context) =>
    testAgainstNull(
      Math.max(...separations),
      (draws, batch) =>
        batch.map(
          nullTask,
          shared,
          draws.map((draw) => ({ key: `${draw}`, shape })),
        ),
      fewest,
      stage,
    );
  const gaussian = await against('gaussian', 19, context.stage('One Gaussian', 0.05, 0.6));
  if (!beatsNull(gaussian)) return { gaussian, even: null, separations };
  const even = await against('even', FEWEST_DRAWS, context.stage('An even gradient', 0.6, 1));
  return { gaussian, even, separations };
}
