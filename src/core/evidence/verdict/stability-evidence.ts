import type { Groups } from '../../analysis/results';
import type { Checks, Run } from '../../analysis/run';
import type { Block } from '../../analysis/sections';
import type { Context } from '../../analysis/tasks';
import { mean } from '../../numeric/vector';
import { idsOf } from '../subjects';
import type { Judgement } from './judgement';
import { resampler, type Resample, type Resampled } from './resampling';
import {
  biclusterStability,
  DOUBTFUL,
  featureStability,
  groupStability,
  STABLE,
} from './stability';
import {
  biclusterStabilityBlocks,
  featureStabilityBlocks,
  groupStabilityBlocks,
} from './stability-blocks';
import { judgeBiclusters, judgeGroupStability, occupiedStability } from './stability-judgements';

export interface StabilityEvidence {
  judgement: Judgement;
  blocks: Block[];
  summary: Checks['summary'];
}

/** About twice the standard error of a mean overlap in ten refits. */
const MARGIN = 0.1;

function isInDoubt({ fit }: Run, resamples: Resample[]): boolean {
  const isNear = (overlap: number, bar: number) => Math.abs(overlap - bar) < MARGIN;
  if (fit.groups) {
    const overlaps = occupiedStability(groupStability(fit.groups, resamples));
    return isNear(mean(overlaps), STABLE) || isNear(Math.min(...overlaps), DOUBTFUL);
  }
  const overlaps = (fit.biclusters ?? []).map(
    (one) => biclusterStability(one, [], resamples).jaccard || 0,
  );
  return isNear(Math.max(...overlaps), DOUBTFUL);
}

/** Ten refits, and ten more if the verdict hangs on them. */
export async function gatherResamples(
  run: Run,
  settled: boolean,
  context: Context,
): Promise<Resampled> {
  const nextBatch = resampler(run);
  const first = await nextBatch(context.stage('Refitting on resamples', 0, 0.5));
  if (settled || first.resamples.length === 0 || !isInDoubt(run, first.resamples)) return first;
  const more = await nextBatch(context.stage('Refitting on more resamples', 0.5, 1));
  return {
    resamples: [...first.resamples, ...more.resamples],
    refusals: [...first.refusals, ...more.refusals],
  };
}

export function groupEvidence(run: Run, groups: Groups, resamples: Resample[]): StabilityEvidence {
  const stability = groupStability(groups, resamples);
  const overlaps = occupiedStability(stability);
  return {
    judgement: judgeGroupStability(run, groups, stability),
    blocks: [
      ...groupStabilityBlocks(run, groups, stability),
      ...featureStabilityBlocks(featureStability(run.fit.features ?? [], resamples)),
    ],
    summary: { meanStability: mean(overlaps), lowestStability: Math.min(...overlaps) },
  };
}

export function biclusterEvidence(run: Run, resamples: Resample[]): StabilityEvidence {
  const { biclusters = [] } = run.fit;
  const stabilities = biclusters.map((one) => biclusterStability(one, idsOf(run), resamples));
  return {
    judgement: judgeBiclusters(stabilities, resamples.length),
    blocks: biclusterStabilityBlocks(biclusters, stabilities),
    summary: {
      meanStability: mean(stabilities.map(({ jaccard }) => jaccard || 0)),
    },
  };
}
