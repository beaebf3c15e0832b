import { groupSizes, type Groups } from '../../analysis/results';
import type { VerdictLevel } from '../../analysis/answers';
import type { Checks, Run } from '../../analysis/run';
import { counted, listed } from '../../data/text';
import { indices, mean } from '../../numeric/vector';
import { groupNouns } from '../subjects';
import { SMALLEST_GROUP } from './separation';
import { DOUBTFUL, STABLE, type GroupStability } from './stability';

/** One line of evidence, and the best verdict that it allows. */
export interface Judgement {
  allows: VerdictLevel;
  reason: string;
  advice?: string;
}

const WORST_FIRST: VerdictLevel[] = ['none', 'unchecked', 'weak', 'supported'];

/** The weakest line of evidence decides. */
export function combine(judgements: Judgement[], rest: Partial<Checks> = {}): Checks {
  const allowed = judgements.map((judgement) => judgement.allows);
  const verdict = WORST_FIRST.find((level) => allowed.includes(level)) ?? 'unchecked';
  const advice = judgements.flatMap((one) => (one.allows === verdict && one.advice) || []);
  if (verdict === 'supported') {
    advice.push('Confirm the result in independent data before you rely on it.');
  }
  return {
    verdict,
    reasons: judgements.map((judgement) => judgement.reason),
    advice,
    warnings: [],
    sections: [],
    methodsParagraph: '',
    references: [],
    summary: {},
    ...rest,
  };
}

export const REFITS_REFUSED: Judgement = {
  allows: 'unchecked',
  reason:
    'The checks could not be completed, because the method could not be fitted to enough of the resampled or simulated data sets.',
  advice:
    'Treat the result as exploratory. More samples, or a simpler model, may allow the checks to run.',
};

/** The stability of the groups that have members. */
export function occupiedStability({ jaccard }: Pick<GroupStability, 'jaccard'>): number[] {
  return jaccard.filter((value) => !Number.isNaN(value));
}

export function judgeGroupStability(
  run: Run,
  groups: Groups,
  stability: GroupStability,
): Judgement {
  const values = occupiedStability(stability);
  const figures =
    `In ${counted(stability.refitLabels.length, 'refit')}, each without a fifth of the data, the ` +
    `${groupNouns(run)} came back with a mean overlap of ${mean(values).toFixed(2)} ` +
    `(lowest ${Math.min(...values).toFixed(2)}; ${STABLE} or more is stable).`;
  return judgeOverlaps(run, groups, stability.jaccard, figures);
}

/** `jaccard` is each group's overlap, and `figures` says how it was measured. */
export function judgeOverlaps(
  run: Run,
  groups: Groups,
  jaccard: number[],
  figures: string,
): Judgement {
  const sizes = groupSizes(groups);
  const values = occupiedStability({ jaccard });
  const name = (at: number) => run.groupName(at + 1);
  const tiny = indices(sizes.length).filter((at) => sizes[at] > 0 && sizes[at] < SMALLEST_GROUP);
  if (tiny.length > 0) {
    return {
      allows: 'weak',
      reason: `${figures} There are fewer than ${SMALLEST_GROUP} members in ${listed(tiny.map(name))}.`,
      advice:
        'Check whether the members of the smallest groups are outliers, and run again without them.',
    };
  }
  if (mean(values) >= STABLE && Math.min(...values) >= DOUBTFUL) {
    return { allows: 'supported', reason: figures };
  }
  const shaky = indices(sizes.length).filter((at) => jaccard[at] < STABLE);
  return {
    allows: 'weak',
    reason: `${figures} The membership of ${listed(shaky.map(name))} depends on who is included.`,
    advice: `Try fewer ${groupNouns(run)}, and interpret only those that are stable.`,
  };
}
