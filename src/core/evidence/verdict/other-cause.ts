import type { Answer } from '../../analysis/answers';
import { groupSizes, type Groups } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { listed } from '../../data/text';
import { indices, sum } from '../../numeric/vector';
import { suspectsOf, type Suspects } from '../meaning/suspects';
import { againstRest, causeOf, describeCause, remedyFor, type Cause } from '../meaning/technical';
import { splitsOf } from '../meaning/variables';
import { groupNouns } from '../subjects';
import type { Judgement } from './judgement';
import type { Judged } from './matrix-null';
import { MINOR_SHARE } from './stability-judgements';

type Advised = Answer & { advice?: string };

function answerFor(cause: Cause | null, whose: string, { technical }: Suspects): Advised {
  if (cause) {
    const reply = cause.rival ? 'unclear' : 'yes';
    return {
      reply,
      figure: cause.figure,
      sentence: describeCause(cause, whose),
      advice: remedyFor(cause),
    };
  }
  return {
    reply: 'no',
    figure: `${technical.length} looked at`,
    sentence: `Nothing technical is strongly linked to ${whose}.`,
  };
}

function judgeGroups(run: Run, groups: Groups, suspects: Suspects): Omit<Judgement, 'question'> {
  const { labels } = groups;
  const sizes = groupSizes(groups);
  const all = `the ${groupNouns(run)}`;
  const causes = sizes.map((_, at) => causeOf(suspects, againstRest(labels, at + 1)));
  const each = causes.map((cause, at) => answerFor(cause, run.groupName(at + 1), suspects));
  const blamed = indices(sizes.length).filter((at) => causes[at]);
  const share = sum(blamed.map((at) => sizes[at])) / sum(sizes);
  const whole = causeOf(suspects, labels);
  if (blamed.length === 0 && !whole) return { ...answerFor(null, all, suspects), each };

  const others = labels.map((label) => (blamed.includes(label - 1) ? 0 : label));
  const named = listed(blamed.map((at) => run.groupName(at + 1)));
  const [largest] = blamed.toSorted((first, second) => sizes[second] - sizes[first]);
  if (blamed.length > 0 && share <= MINOR_SHARE && !causeOf(suspects, others)) {
    const sentence = `Nothing technical is strongly linked to ${all}, except for ${named}.`;
    return {
      reply: 'no',
      figure: `${blamed.length} of ${sizes.length} affected`,
      sentence,
      detail: each[largest].sentence,
      each,
    };
  }
  if (!whole)
    return { ...each[largest], reply: share > 0.5 ? each[largest].reply : 'unclear', each };
  // A group within one batch is not cleared by being only a part of it.
  const answer = answerFor(whole, all, suspects);
  const doubted: Answer = { ...answer, reply: 'unclear' };
  return { ...answer, each: each.map((own, at) => (causes[at] ? own : doubted)) };
}

/** Whether the result follows a technical column, or a technical trait of the raw data. */
export function judgeOtherCause(run: Run, judged: Judged): Judgement {
  const question = 'otherCause';
  const suspects = suspectsOf(run);
  const { groups, biclusters = [] } = run.fit;
  if (suspects.technical.length === 0) {
    return {
      question,
      reply: 'untested',
      sentence: 'No column is known to be technical, such as a batch or a site.',
    };
  }
  const names = listed(
    suspects.technical.map(({ name }) => name),
    12,
  );
  const detail = `The result was compared with ${names}. A cause that none of these records would be missed.`;
  if (groups && judged === 'groups') {
    const judgement = judgeGroups(run, groups, suspects);
    return { question, ...judgement, detail: [judgement.detail, detail].join(' ').trim() };
  }
  const splits = splitsOf(run);
  const each = biclusters.map((_, at) => {
    const split = splits.find(({ bicluster }) => bicluster === at + 1);
    return answerFor(
      split ? causeOf(suspects, split.labels) : null,
      `bicluster ${at + 1}`,
      suspects,
    );
  });
  return { question, ...each[0], detail, each };
}
