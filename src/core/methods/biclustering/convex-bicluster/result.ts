import { chooseAmong, type Searched } from '@core/analysis/search/choice';
import { GROUPS, type Criterion } from '@core/analysis/search/description';
import type { Fitted } from '@core/analysis/method';
import { type GroupFit, groupsFromLabels } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { counted } from '@core/data/text';
import type { Matrix } from '@core/numeric/matrix';
import { blockMeans, groupProfiles, highBlocks, membersOf } from './blocks';
import type { Partition } from './clusters';
import type { ConvexInput } from './input';
import type { ConvexOptions } from './options';
import type { ConvexModel } from './predict';
import type { ShuffleTest } from './shuffles';
import type { WeightRule } from './weights';

/** The outcome at one penalty. */
export interface Outcome {
  lambda: number;
  rank: number;
  undecided: number;
  /** The partition of the samples that was chosen. */
  samples: Partition;
  converged: boolean;
}

/** The cells that the figures show: the matrix is too large to keep with each alternative. */
export interface Excerpt {
  rows: number[];
  /** From −1 (low) to 1 (high). */
  denoised: Matrix;
}

export interface Solved extends Outcome {
  excerpt: Excerpt;
  features: Partition;
  primalTrace: number[];
  dualTrace: number[];
  /** How far the objective can be from its optimum, as a share of it. */
  optimalityGap: number;
}

export interface ConvexDetails {
  shuffles: ShuffleTest;
  /** The rates of "yes" that were estimated, if any. */
  rates: number[];
  solved: Solved;
  scan: Outcome[];
  /** Feature clusters × sample groups. */
  blocks: Matrix;
  /** Each bicluster's feature cluster. */
  sources: number[];
}

export type ConvexFit = GroupFit<ConvexModel, ConvexDetails>;
export type ConvexResult = Fitted<ConvexOptions, ConvexInput, Searched<ConvexFit>>;

export interface Findings extends Omit<ConvexDetails, 'blocks' | 'sources'> {
  matrix: FeatureMatrix;
  options: ConvexOptions;
  rule: WeightRule;
  weights: Matrix;
  signed: Matrix;
}

const BY_SILHOUETTE: Criterion = {
  name: 'Mean silhouette width in the denoised matrix',
  better: 'higher',
  closeWithin: 0.005,
  lowest: 2,
};
/** No wider range can better groups that are this distinct. */
const PERFECT = 0.99;

function warningsOf({ options, shuffles, solved }: Findings, samples: Partition) {
  const warnings: string[] = [];
  if (samples.k > 1 && shuffles.observed <= shuffles.shuffled) {
    warnings.push(
      'The pattern is no stronger than in shuffled data, so these groups may be noise.',
    );
  }
  if (options.clustering === 'identical') {
    const [ofSamples, ofFeatures] = [samples, solved.features].map(
      ({ labels }) => labels.filter((label) => label === 0).length,
    );
    if (options.k)
      warnings.push(
        'Identical patterns decide the number of groups; the number given was not used.',
      );
    if (ofSamples + ofFeatures > 0) {
      warnings.push(
        `${counted(ofSamples, 'sample')} and ${counted(ofFeatures, 'feature')} have a unique or rare pattern, and are in no group. K-means would place them.`,
      );
    }
  } else if (options.k && samples.k < options.k[0]) {
    warnings.push(
      `The denoised matrix has only ${counted(samples.k, 'distinct pattern')} of samples, fewer than the groups asked for.`,
    );
  }
  return warnings;
}

function fitOf(findings: Findings, samples: Partition): ConvexFit {
  const { matrix, rule, weights, signed, shuffles, rates, solved, scan } = findings;
  const profiles = groupProfiles(signed, samples);
  const blocks = blockMeans(profiles, solved.features);
  const high = highBlocks(matrix, weights, blocks, solved.features, samples);
  const sources = high.map(({ cluster }) => cluster);
  return {
    k: samples.k,
    converged: solved.converged,
    warnings: warningsOf(findings, samples),
    groups: groupsFromLabels(matrix.sampleIds, samples.labels, samples.k),
    biclusters: high.map(({ bicluster }) => bicluster),
    summary: {
      weights: rule.kind,
      lambda: solved.lambda,
      rank: solved.rank,
      undecidedShare: solved.undecided,
      featureClusters: solved.features.k,
      iterations: solved.primalTrace.length,
      optimalityGap: solved.optimalityGap,
    },
    model: { featureIds: matrix.featureIds, rule, profiles },
    details: { shuffles, rates, solved: { ...solved, samples }, scan, blocks, sources },
  };
}

export function choosePartition(findings: Findings, partitions: Partition[]): Searched<ConvexFit> {
  const { converged, samples: best } = findings.solved;
  const trials = partitions.map((samples) => {
    const sizes = membersOf(samples).map(({ length }) => length);
    const { k, silhouette } = samples;
    return { k, score: silhouette, converged, samples, ...(k > 1 && { sizes }) };
  });
  const edge = best.silhouette >= PERFECT && { limit: Infinity };
  const plan = { noun: GROUPS, criterion: BY_SILHOUETTE, ...edge };
  return chooseAmong(plan, trials, ({ samples }) => fitOf(findings, samples));
}
