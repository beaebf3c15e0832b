// How well the same search's groups come back in data that have none.
import type { Run } from '../../analysis/run';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import type { MatrixData } from '../../data/dataset';
import { drawWithoutGroups, type NullSource } from '../../models/rotation-null';
import { copyMatrix, rowsOf, type Matrix } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { indices, mean } from '../../numeric/vector';
import { indicesOutside, splitIntoFolds } from '../folds';
import { lightRefit, methodOf, unlessRefused, type Refit } from '../refit';
import { cloudSource, simulatedPart } from './matrix-null';
import { refitOn } from './resampling';
import { membersByLabel } from './separation';
import { groupStability, memberOverlap } from './stability';

/** Each simulated data set's overlap on left-out samples; 0 where the method found no groups. */
export interface ChanceOverlaps {
  /** Each feature shuffled by itself: no structure of any kind. */
  noise: number[];
  /** One cloud with the same correlations, whose cuts can come back very well. */
  cloud: number[];
  /** The clouds were drawn by a copula. */
  keepsValues: boolean;
}

interface Shared extends Refit {
  data: MatrixData;
  source: NullSource;
}

/** Only their mean is used, so a few suffice. */
const SETS = { noise: 6, cloud: 4 };

function shuffled(values: Matrix, random: Random): Matrix {
  const drawn = copyMatrix(values);
  for (const cells of rowsOf(drawn)) cells.set(random.shuffle(Array.from(cells)));
  return drawn;
}

const withValues = (data: MatrixData, values: Matrix): MatrixData => ({
  ...data,
  matrix: { ...data.matrix, values },
});

const overlapTask = defineTask(
  'evidence/chance-overlap',
  ({ source, ...shared }: Shared, { kind }: TaskItem & { kind: keyof typeof SETS }, context) =>
    unlessRefused(async () => {
      const { values, sampleIds: ids } = shared.data.matrix;
      const random = context.random.fork('draw');
      const drawn =
        kind === 'noise'
          ? shuffled(values, random)
          : drawWithoutGroups(values, source, 'gaussian', random);
      const refitting = { ...shared, data: withValues(shared.data, drawn), ids };
      const { groups } = await refitOn(
        refitting,
        indices(ids.length),
        context.stage('All', 0, 0.5),
      );
      if (!groups || membersByLabel(groups.labels).length < 2) return 0;
      const kept = indicesOutside(splitIntoFolds(ids, random), 0);
      const part = await refitOn(refitting, kept, context.stage('Part', 0.5, 1));
      return memberOverlap(groups, groupStability(groups, [part]).jaccard);
    }),
);

/** Null for a matrix that cannot be shuffled, such as a table of distances. */
export async function chanceOverlaps(run: Run, context: Context): Promise<ChanceOverlaps | null> {
  const data = simulatedPart(run, context.random);
  const refit = lightRefit(run);
  const probe = withValues(data, shuffled(data.matrix.values, context.random.fork('probe')));
  const isPairwise = data.matrix.sampleIds.every((id) => data.matrix.featureIds.includes(id));
  if (isPairwise && !(await unlessRefused(() => methodOf(refit).read(probe, refit.options))))
    return null;
  const items = (['noise', 'cloud'] as const).flatMap((kind) =>
    indices(SETS[kind]).map((set) => ({ key: `${kind}/${set}`, kind })),
  );
  const shared = { ...refit, data, source: await cloudSource(refit, data) };
  const found = await context.map(overlapTask, shared, items);
  const of = (kind: keyof typeof SETS) =>
    found.flatMap((overlap, at) => (items[at].kind === kind && overlap !== null ? [overlap] : []));
  return { noise: of('noise'), cloud: of('cloud'), keepsValues: shared.source.keepsValues };
}

/** The share of the way from the overlap in noise to a perfect one that counts as more than luck. */
const LEAD = 0.3;

export function beatsNoise(overlap: number, { noise }: ChanceOverlaps): boolean {
  const usual = mean(noise) || 0;
  return overlap > usual + LEAD * (1 - usual);
}
