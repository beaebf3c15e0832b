import type { Groups } from '../../analysis/results';
import type { Checks, Run } from '../../analysis/run';
import type { Block } from '../../analysis/sections';
import type { Context } from '../../analysis/tasks';
import { mean } from '../../numeric/vector';
import { groupNoun, idsOf } from '../subjects';
import { judgeGroupStability, occupiedStability, type Judgement } from './judgement';
import { judgeBiclusters, trustedBiclusters } from './null-judgements';
import { resampler, type Resample } from './resampling';
import { biclusterStability, featureStability, groupStability } from './stability';
import {
  biclusterStabilityBlocks,
  featureStabilityBlocks,
  groupStabilityBlocks,
} from './stability-blocks';

export interface StabilityEvidence {
  judgement: Judgement;
  blocks: Block[];
  summary: Checks['summary'];
}

const CLEARLY_STABLE = 0.9;

/** Ten refits, and ten more unless the verdict is already settled or everything came back. */
export async function gatherResamples(
  run: Run,
  settled: boolean,
  context: Context,
): Promise<Resample[]> {
  const nextBatch = resampler(run);
  const first = await nextBatch(context.stage('Refitting on resamples', 0, 0.5));
  const { groups, biclusters = [] } = run.fit;
  const overlaps = [
    ...(groups ? occupiedStability(groupStability(groups, first)) : []),
    ...biclusters.map((bicluster) => biclusterStability(bicluster, [], first).jaccard),
  ];
  if (settled || overlaps.every((overlap) => overlap >= CLEARLY_STABLE)) return first;
  return [...first, ...(await nextBatch(context.stage('Refitting on more resamples', 0.5, 1)))];
}

export function groupEvidence(run: Run, groups: Groups, resamples: Resample[]): StabilityEvidence {
  const stability = groupStability(groups, resamples);
  const overlaps = occupiedStability(stability);
  return {
    judgement: judgeGroupStability(run, groups, stability),
    blocks: [
      ...groupStabilityBlocks(groups, stability, groupNoun(run)),
      ...featureStabilityBlocks(featureStability(run.fit.features ?? [], resamples)),
    ],
    summary: { meanStability: mean(overlaps), lowestStability: Math.min(...overlaps) },
  };
}

export function biclusterEvidence(
  run: Run,
  standing: string[] | null,
  resamples: Resample[],
): StabilityEvidence {
  const { biclusters = [] } = run.fit;
  const stabilities = biclusters.map((one) => biclusterStability(one, idsOf(run), resamples));
  const trusted = trustedBiclusters(standing ?? [], stabilities);
  return {
    judgement: judgeBiclusters(trusted, stabilities, resamples.length),
    blocks: biclusterStabilityBlocks(biclusters, stabilities, standing),
    summary: {
      meanStability: mean(stabilities.map(({ jaccard }) => jaccard || 0)),
      supportedBiclusters: trusted.map((at) => at + 1).join(','),
    },
  };
}
