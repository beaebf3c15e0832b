// One search over K for the methods that put a matrix's samples into groups.
import type { FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, listed } from '@core/data/text';
import { matrixOf, rowOf, selectColumns, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMax, argMin, indices } from '@core/numeric/vector';
import { commonOptions, valuesOfK } from '@core/analysis/common-options';
import { numberBySize } from '@core/analysis/numbering';
import type { Samples } from '../matrices/samples';
import { edgeWarnings, type Criterion } from '../matrices/group-sections';
import type { Overview } from '../matrices/space';
import type { StartTally } from '@core/analysis/search/starts';
import type { Fitted } from '@core/analysis/method';
import type { GroupFit, Fit, Groups } from '@core/analysis/results';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';

type Range = [number, number] | null;

/** A method's answer for one K, with its clusters in any order. */
export interface Solution<Parameters = null, Own = null> extends Pick<
  Fit,
  'converged' | 'logLikelihood' | 'bic' | 'summary'
> {
  /** Samples × clusters. A row of zeros is a sample without a group. */
  memberships: Matrix;
  /** The value of the criterion that chooses K. */
  score: number;
  /** What `predict` needs. */
  parameters: Parameters;
  /** What the method's own sections need. */
  own: Own;
  starts?: StartTally;
  warnings?: string[];
}

export interface ClusterModel<Parameters, Frame> {
  /** What all values of K share, such as the projection. */
  frame: Frame;
  parameters: Parameters;
  /** `clusters[g]` is the position in `parameters` of group g + 1. */
  clusters: number[];
}

export interface ClusterDetails<Own> {
  overview: Overview;
  /** Sentences on what was done to the data before clustering; empty when nothing was. */
  reduction: string;
  criterion: Criterion;
  bestK: number;
  starts: StartTally | null;
  own: Own;
}

export type ClusterFit<Parameters, Frame, Own> = GroupFit<
  ClusterModel<Parameters, Frame>,
  ClusterDetails<Own>
>;

export type Clustered<
  Options = unknown,
  Parameters = unknown,
  Frame = unknown,
  Own = unknown,
> = Fitted<Options, Samples, GroupFit<ClusterModel<Parameters, Frame>, ClusterDetails<Own>>>;

export interface Search<Frame> extends Pick<ClusterDetails<null>, 'overview' | 'reduction'> {
  matrix: FeatureMatrix;
  /** The analyst's choice of K, if any. */
  asked: Range;
  criterion: Pick<Criterion, 'name' | 'better'>;
  frame: Frame;
}

const MOST_AUTOMATIC_GROUPS = 9;
const SAMPLES_PER_GROUP = 3;

export const groupCountOption = commonOptions.k('groups', 1, 50);

export function requireRoomForGroups(input: Samples, asked: Range): Samples {
  const { name, sampleIds } = input.matrix;
  if (!asked || asked[0] < sampleIds.length) return input;
  throw new InputError(
    'too-many-groups',
    `${name} has ${counted(sampleIds.length, 'sample')}, too few for ${asked[0]} groups. Ask for fewer groups.`,
    { option: 'k' },
  );
}

/** The values of K to try. `fewest` is 1 for a criterion that can judge a single group. */
export function groupCounts({ sampleIds }: FeatureMatrix, asked: Range, fewest: 1 | 2): number[] {
  const affordable = Math.max(2, Math.floor(sampleIds.length / SAMPLES_PER_GROUP));
  const automatic: Range = [fewest, Math.min(MOST_AUTOMATIC_GROUPS, affordable)];
  return valuesOfK(asked, automatic).filter((k) => k < sampleIds.length);
}

/** Makes each K a task. `solve` returns null when that many groups cannot be fitted. */
export function defineSearch<Shared, Found>(
  name: string,
  solve: (shared: Shared, k: number, random: Random) => Found | null,
): (shared: Shared, counts: number[], context: Context) => Promise<Found[]> {
  const task = defineTask(name, (shared: Shared, { k }: TaskItem & { k: number }, { random }) =>
    solve(shared, k, random),
  );
  return async (shared, counts, context) => {
    const items = counts.map((k) => ({ key: `${k}`, k }));
    const found = await context.stage('Finding groups', 0, 1).map(task, shared, items);
    return found.flatMap((solution) => solution ?? []);
  };
}

/** Samples × clusters, from each sample's cluster (from 0; negative is none). */
export function hardMemberships(assigned: ArrayLike<number>, k: number): Matrix {
  return matrixOf(assigned.length, k, (sample, cluster) => +(assigned[sample] === cluster));
}

/** Each sample's strongest cluster, or −1 when it has none. */
export function strongestClusters(memberships: Matrix): number[] {
  return indices(memberships.rows).map((sample) => {
    const shares = rowOf(memberships, sample);
    const strongest = argMax(shares);
    return shares[strongest] > 0 ? strongest : -1;
  });
}

/** Groups under a model's numbering. */
export function numberedGroups(ids: string[], memberships: Matrix, clusters: number[]): Groups {
  const labels = strongestClusters(memberships).map((cluster) => clusters.indexOf(cluster) + 1);
  return { ids, labels, probabilities: selectColumns(memberships, clusters) };
}

function unfittedWarnings({ asked }: Search<unknown>, fitted: number[]): string[] {
  const absent = asked ? valuesOfK(asked, asked).filter((k) => !fitted.includes(k)) : [];
  if (absent.length === 0) return [];
  return [`No fit with ${listed(absent.map(String))} groups could be found for these samples.`];
}

/** The best solution by the criterion, with the others as its alternatives. */
export function chooseGroups<Parameters, Frame, Own>(
  search: Search<Frame>,
  solutions: Solution<Parameters, Own>[],
): ClusterFit<Parameters, Frame, Own> {
  const { matrix, overview, reduction, frame } = search;
  if (solutions.length === 0) {
    throw new InputError(
      'no-fit',
      `The samples of ${matrix.name} are too few or too alike for that many groups with these settings. Ask for fewer groups.`,
      { option: 'k' },
    );
  }
  const scores = solutions.map(({ memberships, score }) => {
    return { k: memberships.columns, value: score };
  });
  const criterion = { ...search.criterion, scores };
  const best = (criterion.better === 'lower' ? argMin : argMax)(scores.map(({ value }) => value));
  const bestK = scores[best].k;
  const searchWarnings = [
    ...unfittedWarnings(
      search,
      scores.map(({ k }) => k),
    ),
    ...edgeWarnings(criterion, bestK),
  ];
  const fits = solutions.map((solution) => {
    const { memberships, parameters, own, starts = null, converged, logLikelihood, bic } = solution;
    const { clusters } = numberBySize(strongestClusters(memberships), memberships.columns);
    return {
      k: memberships.columns,
      converged,
      ...(logLikelihood !== undefined && { logLikelihood, bic }),
      warnings: [...(solution.warnings ?? []), ...searchWarnings],
      groups: numberedGroups(matrix.sampleIds, memberships, clusters),
      summary: {
        ...solution.summary,
        ...(starts && { startsAtBest: starts.atBest }),
        ...(reduction && { reduction }),
      },
      model: { frame, parameters, clusters },
      details: { overview, reduction, criterion, bestK, starts, own },
    };
  });
  return { ...fits[best], alternatives: fits.filter((_, at) => at !== best) };
}
