import { groupSizes, type Groups } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import type { ResultTable } from '../../analysis/sections';
import { asMatrixData } from '../../data/dataset';
import { formatCount, formatPercent } from '../../data/text';
import { indices, mean } from '../../numeric/vector';
import { cellOf, decimalColumn } from '../cells';
import { groupNoun } from '../subjects';
import { judgeOverlaps } from '../verdict/stability-judgements';
import { DOUBTFUL, featureStability, STABLE } from '../verdict/stability';
import { describeStability, featureStabilityBlocks } from '../verdict/stability-blocks';
import type { StabilityEvidence } from '../verdict/stability-evidence';
import type { Fold } from './fold';

/**
 * How often patients get their subtype from a model that never saw them. Two fits that have both
 * learnt a patient's outcome agree on that patient for that very reason, so those are not compared.
 */
export function leftOutStability(
  run: Run,
  groups: Groups,
  heldOut: number[],
  folds: Fold[],
): StabilityEvidence {
  const noun = groupNoun(run).toLowerCase();
  const sizes = groupSizes(groups);
  const count = (test: (at: number) => boolean) => indices(heldOut.length).filter(test).length;
  const kept = sizes.map((_, subtype) =>
    count((at) => groups.labels[at] === subtype + 1 && heldOut[at] === subtype + 1),
  );
  const jaccard = sizes.map((size, subtype) => {
    const either = count((at) => groups.labels[at] === subtype + 1 || heldOut[at] === subtype + 1);
    return size > 0 ? kept[subtype] / either : NaN;
  });
  const overlaps = jaccard.filter((value) => !Number.isNaN(value));
  const stayed = count((at) => groups.labels[at] === heldOut[at]);
  const figures =
    `When left out of the fit, ${formatCount(stayed)} of ${formatCount(heldOut.length)} patients ` +
    `(${formatPercent(stayed / heldOut.length)}) kept their ${noun}: a mean overlap of ` +
    `${mean(overlaps).toFixed(2)} (lowest ${Math.min(...overlaps).toFixed(2)}; ${STABLE} or more is stable).`;
  const table: ResultTable = {
    type: 'table',
    id: 'group-stability',
    title: `Stability of each ${noun}`,
    columns: [
      { title: groupNoun(run) },
      { title: 'Members', format: 'integer' },
      { title: 'Kept it when left out', format: 'integer' },
      decimalColumn('Stability'),
      { title: 'Reading' },
    ],
    rows: sizes.map((size, at) => [
      run.groupName(at + 1),
      size,
      kept[at],
      cellOf(jaccard[at]),
      size > 0 ? describeStability(jaccard[at]) : 'Empty',
    ]),
    footnotes: [
      `Stability is the overlap (Jaccard index) between a ${noun}’s members and the patients put in it by a model that never saw them: ` +
        `1 is a perfect match, ${STABLE} or more is stable, and below ${DOUBTFUL} is not to be trusted. ` +
        `Patients whose model found no ${noun}s did not keep theirs. Each patient’s held-out ${noun} is under Members.`,
    ],
  };
  const trainings = folds.map(({ training }) => training);
  const { features = [] } = run.fit;
  // Where most features are kept, being kept again says nothing of any one.
  const selects = features.length <= asMatrixData(run.data).matrix.featureIds.length / 2;
  return {
    judgement: judgeOverlaps(run, groups, jaccard, figures),
    blocks: [
      table,
      ...featureStabilityBlocks(featureStability(selects ? features : [], trainings)),
    ],
    summary: {
      meanStability: mean(overlaps),
      lowestStability: Math.min(...overlaps),
      keptLabel: stayed / heldOut.length,
    },
  };
}
