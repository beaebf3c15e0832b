import { type GroupFit, groupsFromProbabilities, type Groups } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { selectRows, transpose } from '@core/numeric/matrix';
import { indices, order, sum } from '@core/numeric/vector';
import type { Mixture, Penalties, Posterior } from './mixture';
import type { Ranking } from './ranking';
import type { Scaling } from './scaling';
import type { GridPoint, ScaledGenes, Tuned } from './tuning';

export interface Input {
  matrix: FeatureMatrix;
  warnings: string[];
}

export interface Model {
  genes: string[];
  scaling: Scaling;
  mixture: Mixture;
}

export interface RankedGene {
  /** The gene's row in the input. */
  row: number;
  share: number;
  levelShare: number;
  spreadShare: number;
  kept: boolean;
}

export interface Details {
  /** Every gene that was ever selected, best first. */
  ranked: RankedGene[];
  /** Each sample's weight in its own group. */
  weights: number[];
  /** The search on all genes, whose penalties the resamples used. */
  search: { penalties: Penalties; grid: GridPoint[] } | null;
  /** Whether the groups come from a refit to the genes that resampling kept. */
  refitted: boolean;
  scaledInResamples: boolean;
}

/** One number of groups: its fit to all genes, its ranking, and the fit that is reported. */
export interface Candidate {
  k: number;
  onAllGenes: Tuned;
  ranking: Ranking;
  final: Tuned;
}

/** The genes of the reported fits, as rows of the input. */
export interface GeneSet {
  rows: number[];
  problem: ScaledGenes;
  refitted: boolean;
}

export function groupsOf(ids: string[], { memberships, weights }: Posterior): Groups {
  const groups = groupsFromProbabilities(ids, transpose(memberships));
  const weight = groups.labels.map((label, at) => weights.values[(label - 1) * ids.length + at]);
  return { ...groups, extra: { weight } };
}

/** Largest group first. */
function renumbered({ mixture, memberships, weights }: Tuned): Posterior & { mixture: Mixture } {
  const bySize = order(mixture.shares, 'down');
  return {
    memberships: selectRows(memberships, bySize),
    weights: selectRows(weights, bySize),
    mixture: {
      shares: bySize.map((group) => mixture.shares[group]),
      degrees: bySize.map((group) => mixture.degrees[group]),
      locations: selectRows(mixture.locations, bySize),
      scales: selectRows(mixture.scales, bySize),
    },
  };
}

/** How far a gene's groups lie from the common level and spread; it breaks ties in the ranking. */
function effectSize({ shares, locations, scales }: Mixture, gene: number): number {
  return sum(
    shares.map((share, group) => {
      const at = group * locations.columns + gene;
      return share * (locations.values[at] ** 2 + Math.log(scales.values[at]) ** 2 / 2);
    }),
  );
}

function rankedGenes({ ranking, onAllGenes }: Candidate, keepAbove: number): RankedGene[] {
  const { either, level, spread } = ranking;
  const effects = either.map((_, gene) => effectSize(onAllGenes.mixture, gene));
  return indices(either.length)
    .filter((row) => either[row] > 0)
    .sort((first, second) => either[second] - either[first] || effects[second] - effects[first])
    .map((row) => ({
      row,
      share: either[row],
      levelShare: level[row],
      spreadShare: spread[row],
      kept: either[row] >= keepAbove,
    }));
}

export function describeCandidate(
  { matrix }: Input,
  candidate: Candidate,
  { rows, problem, refitted }: GeneSet,
): GroupFit<Model, Details> {
  const { k, final, onAllGenes } = candidate;
  const { mixture, ...posterior } = renumbered(final);
  const groups = groupsOf(matrix.sampleIds, posterior);
  const ranked = rankedGenes(candidate, problem.options.keepAbove);
  const kept = ranked.filter((gene) => gene.kept);
  const { penalties, grid } = onAllGenes;
  return {
    k,
    converged: final.converged,
    logLikelihood: final.logLikelihood,
    bic: final.bic,
    warnings: [],
    groups,
    features: kept.map(({ row, share }) => ({ id: matrix.featureIds[row], score: share })),
    summary: {
      genesKept: kept.length,
      genesModelled: rows.length,
      ...(k > 1 && {
        locationPenalty: penalties.location,
        scalePenalty: penalties.scale,
      }),
    },
    model: { genes: rows.map((row) => matrix.featureIds[row]), scaling: problem.scaling, mixture },
    details: {
      ranked,
      weights: (groups.extra?.weight ?? []).map(Number),
      search: k > 1 ? { penalties, grid } : null,
      refitted,
      scaledInResamples: candidate.ranking.scaled,
    },
  };
}
