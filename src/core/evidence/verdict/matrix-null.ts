import { biclusterSimilarity } from '../../analysis/agreement';
import type { Bicluster, Fit } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import { asMatrixData, selectSamples, type MatrixData } from '../../data/dataset';
import { copyMatrix, rowOf, type Matrix } from '../../numeric/matrix';
import { argMax, indices } from '../../numeric/vector';
import { standardiseRows } from '../../models/feature-rows';
import type { Valley } from '../../models/valley';
import type { Random } from '../../numeric/random';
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
import {
  asMeasured,
  biclusterSeparation,
  biclusterValley,
  groupSeparation,
  looksLikeCounts,
  NO_SEPARATION,
} from './separation';

export type Judged = 'groups' | 'biclusters';

export interface MatrixNull {
  gaussian: NullTest;
  /** Null when the result already fell short of the Gaussian. */
  even: NullTest | null;
  /** One of each per bicluster. */
  separations: number[];
  valleys: Valley[];
  keepsValues: boolean;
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
/** Simulating costs the cube of the samples, and groups that need more to show are too faint to matter. */
const MOST_SIMULATED = 300;

/** False for a method that takes only counts or positive values, which a Gaussian would not give. */
async function takesAnyNumber(refit: Refit, data: MatrixData): Promise<boolean> {
  const values = copyMatrix(data.matrix.values);
  for (const row of indices(values.rows)) rowOf(values, row)[0] = -0.5;
  const probe = { ...data, matrix: { ...data.matrix, values } };
  return (await unlessRefused(() => methodOf(refit).read(probe, refit.options))) !== null;
}

export async function cloudSource(refit: Refit, data: MatrixData): Promise<NullSource> {
  const { values } = data.matrix;
  return nullSourceOf(values, looksLikeCounts(values) || !(await takesAnyNumber(refit, data)));
}

/** The samples that simulated data stand in for: one of each patient, and at most `most`. */
export function simulatedPart(run: Run, random: Random, most = MOST_SIMULATED): MatrixData {
  const whole = asMatrixData(run.data);
  const single = oneSamplePerPatient(whole, random.fork('patients'));
  const kept = random.fork('part').subset(single.length, most);
  return selectSamples(
    whole,
    kept.map((at) => single[at]),
  );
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

/** The real data are searched again with the same light effort as the others. Null when that is refused. */
async function searchAgain(run: Run, judged: Judged, data: MatrixData, context: Context) {
  const refit = lightRefit(run);
  const [source, areCounts] = [await cloudSource(refit, data), looksLikeCounts(data.matrix.values)];
  const shared = { ...refit, data, judged, source, areCounts };
  const [found] = await context
    .stage('Searching again', 0, 0.05)
    .map(observedTask, shared, [{ key: 'observed' }]);
  const against = (observed: number[], shape: NullShape, stage: Context) =>
    testAgainstNull(
      Math.max(...observed),
      (draws, batch) =>
        batch.map(
          nullTask,
          shared,
          draws.map((draw) => ({ key: `${draw}`, shape })),
        ),
      stage,
      shape === 'even' ? { fewest: FEWEST_DRAWS, margin: UNEVENNESS } : {},
    );
  return found && { ...found, against, keepsValues: source.keepsValues };
}

/** Compares groups in counts with an even gradient in the same values. */
export async function testEvenCounts(run: Run, context: Context): Promise<NullTest | null> {
  const found = await searchAgain(run, 'groups', simulatedPart(run, context.random), context);
  const test = await found?.against(
    found.separations,
    'even',
    context.stage('Simulating', 0.05, 1),
  );
  return test && test.draws.length >= FEWEST_DRAWS ? test : null;
}

/**
 * Compares biclusters with data of the same covariance: first one Gaussian, then an even spread,
 * which splits more cleanly than any bell does.
 */
export async function testBiclusters(run: Run, context: Context): Promise<MatrixNull | null> {
  const data = simulatedPart(run, context.random, Infinity);
  const found = await searchAgain(run, 'biclusters', data, context);
  if (!found) return null;
  const { sampleIds } = data.matrix;
  const tested = new Set(sampleIds);
  const counterpart = ({ features, samples }: Bicluster) => {
    const shown = { features, samples: samples.filter(({ id }) => tested.has(id)) };
    const overlaps = found.biclusters.map((other) =>
      biclusterSimilarity(shown, fromSameSide(shown, other, sampleIds)),
    );
    const best = argMax(overlaps);
    return overlaps[best] >= SAME_BICLUSTER ? found.separations[best] : NO_SEPARATION;
  };
  const { biclusters = [] } = run.fit;
  const separations = biclusters.map(counterpart);
  const standardised = standardiseRows(asMeasured(data.matrix).values);
  const valleys = biclusters.map((one) => biclusterValley(standardised, sampleIds, one));
  const gaussian = await found.against(
    separations,
    'gaussian',
    context.stage('One Gaussian', 0.05, 0.6),
  );
  const even = beatsNull(gaussian)
    ? await found.against(separations, 'even', context.stage('An even gradient', 0.6, 1))
    : null;
  return { gaussian, even, separations, valleys, keepsValues: found.keepsValues };
}
