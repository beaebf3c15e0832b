import type { Reply } from '../../analysis/answers';
import { groupSizes, type Groups } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { counted, listed } from '../../data/text';
import { indices, mean, sum } from '../../numeric/vector';
import { groupNouns } from '../subjects';
import type { Judgement } from './judgement';
import { SMALLEST_GROUP } from './separation';
import { DOUBTFUL, STABLE, type BiclusterStability, type GroupStability } from './stability';

/** Groups that fail can be set aside, and the rest stand, while they hold no more of the members. */
export const MINOR_SHARE = 0.2;
/** At this overlap or less, Hennig calls a group dissolved. */
const DISSOLVED = 0.5;

/** The stability of the groups that have members. */
export function occupiedStability({ jaccard }: Pick<GroupStability, 'jaccard'>): number[] {
  return jaccard.filter((value) => !Number.isNaN(value));
}

/** Not at two, and not at an edge, where the search itself asks for a wider range. */
function canTryFewer({ fit, options }: Run): boolean {
  if (fit.k <= 2) return false;
  if (fit.search) {
    const tried = fit.search.trials.map(({ k }) => k);
    return tried.length === 1 || (fit.k > Math.min(...tried) && fit.k < Math.max(...tried));
  }
  return (
    Array.isArray(options.k) && (options.k[0] === options.k[1] || fit.k < Number(options.k[1]))
  );
}

export function judgeGroupStability(
  run: Run,
  groups: Groups,
  stability: GroupStability,
): Judgement {
  const values = occupiedStability(stability);
  const figures =
    `In ${counted(stability.refitLabels.length, 'refit')}, each without a fifth of the data, the ` +
    `${groupNouns(run)} came back among those ${stability.onLeftOut ? 'left out' : 'kept'} with a mean overlap of ${mean(values).toFixed(2)} ` +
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
  const things = groupNouns(run);
  const sizes = groupSizes(groups);
  const occupied = indices(sizes.length).filter((at) => sizes[at] > 0);
  const named = (some: number[]) => listed(some.map((at) => run.groupName(at + 1)));
  const overlapOf = (some: number[]) => mean(some.map((at) => jaccard[at] || 0));
  const tiny = occupied.filter((at) => sizes[at] < SMALLEST_GROUP);
  const sound = occupied.filter((at) => !tiny.includes(at) && jaccard[at] >= DOUBTFUL);
  const failing = occupied.filter((at) => !sound.includes(at));
  const stands =
    sound.length >= 2 &&
    overlapOf(sound) >= STABLE &&
    sum(failing.map((at) => sizes[at])) <= MINOR_SHARE * sum(sizes);
  const line = {
    question: 'reproducible' as const,
    detail:
      figures +
      (tiny.length > 0 ? ` There are fewer than ${SMALLEST_GROUP} members in ${named(tiny)}.` : ''),
    each: sizes.map((size, at) => ({
      reply: ownReply(sound.includes(at), stands || jaccard[at] >= STABLE),
      figure: tiny.includes(at) ? counted(size, 'member') : `overlap ${overlapOf([at]).toFixed(2)}`,
    })),
  };
  if (stands) {
    const except = failing.length > 0 ? `, except for ${named(failing)}` : '';
    return {
      ...line,
      reply: 'yes',
      figure: `overlap ${overlapOf(sound).toFixed(2)}`,
      sentence: `The ${things} come back when part of the data is left out${except}.`,
    };
  }
  const shaky = occupied.filter((at) => !(jaccard[at] >= STABLE));
  const isDissolved = occupied.every((at) => !(jaccard[at] > DISSOLVED));
  const otherwise = canTryFewer(run)
    ? `Try fewer ${things}, and check those.`
    : 'Treat the result as a hypothesis, to be tested in more data.';
  return {
    ...line,
    reply: isDissolved ? 'no' : 'unclear',
    figure: `overlap ${overlapOf(occupied).toFixed(2)}`,
    sentence:
      shaky.length > 0
        ? `The membership of ${named(shaky)} depends on who is included.`
        : `There are too few members in ${named(tiny)} to tell.`,
    advice:
      tiny.length > 0
        ? 'Check whether the members of the smallest groups are outliers, and run again without them.'
        : otherwise,
  };
}

function ownReply(isSound: boolean, isStable: boolean): Reply {
  if (!isSound) return 'no';
  return isStable ? 'yes' : 'unclear';
}

export function judgeBiclusters(stabilities: BiclusterStability[], refits: number): Judgement {
  const stable = stabilities.filter(({ jaccard }) => jaccard >= DOUBTFUL).length;
  const each = stabilities.map(({ jaccard }, at) => {
    const reply = ownReply(jaccard > DISSOLVED, jaccard >= DOUBTFUL);
    const how =
      reply === 'yes'
        ? 'comes back'
        : reply === 'no'
          ? 'does not come back'
          : 'only partly comes back';
    const sentence = `Bicluster ${at + 1} ${how} when part of the data is left out.`;
    return { reply, figure: `overlap ${(jaccard || 0).toFixed(2)}`, sentence };
  });
  return {
    question: 'reproducible',
    ...each[0],
    each,
    detail: `In ${counted(refits, 'refit')}, each without a fifth of the samples, ${stable} of ${counted(stabilities.length, 'bicluster')} came back with an overlap of ${DOUBTFUL} or more.`,
    advice:
      'Treat the biclusters as exploratory, and go by the features and samples with high confidence.',
  };
}
