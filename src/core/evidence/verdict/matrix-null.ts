import { biclusterSimilarity } from '../../analysis/agreement';
import type { Bicluster, Fit } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import {
  asMatrixData,
  selectSamples,
  type FeatureMatrix,
  type MatrixData,
} from '../../data/dataset';
import { copyMatrix, rowOf, type Matrix } from '../../numeric/matrix';
import { argMax, indices, median } from '../../numeric/vector';
import { standardiseRows } from '../../models/feature-rows';
import { oneSamplePerPatient } from '../subjects';
import { lightRefit, methodOf, unlessRefused, type Refit } from '../refit';
import { fromSameSide } from './bicluster-sides';
import { beatsNull, FEWEST_DRAWS, testAgainstNull, type NullTest } from './null-test';
import {
  drawWithoutGroups,
  nullSourceOf,
  type NullShape,
  type NullSource,
} from '../../models/rotation-null';
import { biclusterSeparation, groupSeparation, NO_SEPARATION, touchingPairs } from './separation';

export type Judged = 'groups' | 'biclusters';

export interface MatrixNull {
  gaussian: NullTest;
  /** Null when the result already fell short of the Gaussian. */
  even: NullTest | null;
  /** One per bicluster of the result, or one for its groups. */
  separations: number[];
  keepsValues: boolean;
  /** Pairs of the result's groups without a gap between them. */
  touching: number[][];
}

interface Shared extends Refit {
  data: MatrixData;
  judged: Judged;
  source: NullSource;
  areCounts: boolean;
}

/** A refit's bicluster stands for the result's when they share this much. */
const SAME_BICLUSTER = 0.25;
/** No real gradient is exactly even, and in a large study the least excess would pass for a gap. */
const UNEVENNESS = 0.03;
const FEW_VALUES = 10;
const MANY_FEATURES = 20;

/** A handful of measurements that were merely rounded, such as glucose and age, are not counts. */
function looksLikeCounts(values: Matrix): boolean {
  if (values.values.some((value) => value < 0 || value % 1 > 0)) return false;
  if (values.rows > MANY_FEATURES) return true;
  return median(indices(values.rows).map((row) => new Set(rowOf(values, row)).size)) <= FEW_VALUES;
}

/** False for a method that takes only counts or positive values, which a Gaussian would not give. */
async function takesAnyNumber(refit: Refit, data: MatrixData): Promise<boolean> {
  const values = copyMatrix(data.matrix.values);
  for (const row of indices(values.rows)) rowOf(values, row)[0] = -0.5;
  const probe = { ...data, matrix: { ...data.matrix, values } };
  return (await unlessRefused(() => methodOf(refit).read(probe, refit.options))) !== null;
}

/** Counts are compared on the log scale, or the few largest would decide the separation. */
function asMeasured(matrix: FeatureMatrix, areCounts: boolean): FeatureMatrix {
  if (!areCounts) return matrix;
  return { ...matrix, values: { ...matrix.values, values: matrix.values.values.map(Math.log1p) } };
}

async function search(shared: Shared, values: Matrix, context: Context) {
  const matrix = { ...shared.data.matrix, values };
  const method = methodOf(shared);
  const input = method.read({ ...shared.data, matrix }, shared.options);
  const fit: Fit = await method.fit(input, shared.options, context);
  const measured = asMeasured(matrix, shared.areCounts);
  if (shared.judged === 'groups') {
    return { biclusters: [], separations: [groupSeparation(measured, fit)] };
  }
  const { biclusters = [] } = fit;
  const standardised = standardiseRows(measured.values);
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
    const drawn = drawWithoutGroups(values, shared.source, shape, context.random.fork('draw'));
    const found = await unlessRefused(() => search(shared, drawn, context));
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
  const whole = asMatrixData(run.data);
  const data = selectSamples(whole, oneSamplePerPatient(whole, context.random.fork('patients')));
  const refit = lightRefit(run);
  const areCounts = looksLikeCounts(data.matrix.values);
  const keepsValues = areCounts || !(await takesAnyNumber(refit, data));
  const source = nullSourceOf(data.matrix.values, keepsValues);
  const shared = { ...refit, data, judged, source, areCounts };
  const [found] = await context
    .stage('Searching again', 0, 0.05)
    .map(observedTask, shared, [{ key: 'observed' }]);
  if (!found) return null;
  const tested = new Set(data.matrix.sampleIds);
  const counterpart = ({ features, samples }: Bicluster) => {
    const shown = { features, samples: samples.filter(({ id }) => tested.has(id)) };
    const overlaps = found.biclusters.map((other) =>
      biclusterSimilarity(shown, fromSameSide(shown, other, data.matrix.sampleIds)),
    );
    const best = argMax(overlaps);
    return overlaps[best] >= SAME_BICLUSTER ? found.separations[best] : NO_SEPARATION;
  };
  const separations =
    judged === 'groups' ? found.separations : (run.fit.biclusters ?? []).map(counterpart);
  const against = (shape: NullShape, stage: Context) =>
    testAgainstNull(
      Math.max(...separations),
      (draws, batch) =>
        batch.map(
          nullTask,
          shared,
          draws.map((draw) => ({ key: `${draw}`, shape })),
        ),
      stage,
      shape === 'even' ? { fewest: FEWEST_DRAWS, margin: UNEVENNESS } : {},
    );
  const gaussian = await against('gaussian', context.stage('One Gaussian', 0.05, 0.6));
  if (!beatsNull(gaussian)) return { gaussian, even: null, separations, keepsValues, touching: [] };
  const even = await against('even', context.stage('An even gradient', 0.6, 1));
  const touching = beatsNull(even)
    ? touchingPairs(asMeasured(data.matrix, areCounts), run.fit)
    : [];
  return { gaussian, even, separations, keepsValues, touching };
}
