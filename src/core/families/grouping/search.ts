// One search over K for the methods that put a matrix's samples into groups.
import type { FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { rowOf, selectColumns, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMax, indices } from '@core/numeric/vector';
import { commonOptions, valuesOfK } from '@core/analysis/common-options';
import { numberBySize } from '@core/analysis/numbering';
import type { Samples } from '../matrices/samples';
import type { Overview } from '../matrices/space';
import type { StartTally } from '@core/analysis/search/starts';
import type { Fitted } from '@core/analysis/method';
import { groupSizes, type Fit, type GroupFit, type Groups } from '@core/analysis/results';
import { bestTrial, chooseAmong, defineSolver, type Searched } from '@core/analysis/search/choice';
import { GROUPS, type Criterion, type Trial } from '@core/analysis/search/description';
import type { Context } from '@core/analysis/tasks';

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
  /** Further columns of the table of fits, and of assignments.csv. */
  figures?: Trial['figures'];
  extra?: Groups['extra'];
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
  own: Own;
}

export type ClusterFit<Parameters, Frame, Own> = Searched<
  GroupFit<ClusterModel<Parameters, Frame>, ClusterDetails<Own>>
>;

export type Clustered<
  Options = unknown,
  Parameters = unknown,
  Frame = unknown,
  Own = unknown,
> = Fitted<Options, Samples, ClusterFit<Parameters, Frame, Own>>;

export interface Search<Frame> extends Pick<ClusterDetails<null>, 'overview' | 'reduction'> {
  matrix: FeatureMatrix;
  /** The analyst's choice of K, if any. */
  asked: Range;
  criterion: Criterion;
  frame: Frame;
  /** The answer of a test of its own, for a criterion that cannot weigh one group against several. */
  isOneGroup?: boolean;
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
  const solver = defineSolver(name, solve);
  return async (shared, counts, context) => {
    const found = await solver(shared, counts, context.stage('Finding groups', 0, 1));
    return found.filter((solution) => solution !== null);
  };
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

/** The best solution by the criterion, with the others as its alternatives. */
export function chooseGroups<Parameters, Frame, Own>(
  { matrix, overview, reduction, frame, criterion, asked, isOneGroup }: Search<Frame>,
  solutions: Solution<Parameters, Own>[],
): ClusterFit<Parameters, Frame, Own> {
  const trials = solutions.map(({ memberships, extra, ...solution }) => {
    const k = memberships.columns;
    const { clusters } = numberBySize(strongestClusters(memberships), k);
    const groups = {
      ...numberedGroups(matrix.sampleIds, memberships, clusters),
      ...(extra && { extra }),
    };
    return { ...solution, k, clusters, groups, sizes: groupSizes(groups) };
  });
  const plan = { noun: GROUPS, criterion, asked, remedy: 'change the settings' };
  const rule = {
    name: isOneGroup ? 'the samples could not be told from one cloud' : 'the best above 1',
    pick: (eligible: typeof trials) =>
      isOneGroup || eligible.length < 2
        ? eligible[0]
        : bestTrial({ ...plan, counts: [] }, eligible.slice(1)),
  };
  return chooseAmong({ ...plan, ...(isOneGroup !== undefined && { rule }) }, trials, (trial) => {
    const { k, groups, clusters, parameters, own, converged, logLikelihood, bic } = trial;
    return {
      ...{ k, converged, groups },
      ...(logLikelihood !== undefined && { logLikelihood, bic }),
      warnings: trial.warnings ?? [],
      summary: { ...trial.summary, ...(reduction && { reduction }) },
      model: { frame, parameters, clusters },
      details: { overview, reduction, own },
    };
  });
}
