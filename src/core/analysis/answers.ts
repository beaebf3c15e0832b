// The four questions that the checks answer, and the one conclusion that follows from them.

export const QUESTIONS = ['reproducible', 'separate', 'predictive', 'otherCause'] as const;

export type Question = (typeof QUESTIONS)[number];

/** For `otherCause`, `yes` is the bad news. */
export type Reply = 'yes' | 'unclear' | 'no' | 'untested';

export type Replies = Record<Question, Reply>;

export interface Answer {
  reply: Reply;
  /** The one number behind the reply, ready to print, such as "92% keep their group". */
  figure?: string;
  /** It claims only what the figure measured. */
  sentence: string;
}

export type Answers = Record<Question, Answer>;

export function perQuestion<Value>(
  valueOf: (question: Question) => Value,
): Record<Question, Value> {
  return {
    reproducible: valueOf('reproducible'),
    separate: valueOf('separate'),
    predictive: valueOf('predictive'),
    otherCause: valueOf('otherCause'),
  };
}

export const repliesOf = (answers?: Answers): Replies =>
  perQuestion((question) => answers?.[question].reply ?? 'untested');

export const CONCLUSIONS = [
  'distinct',
  'strata',
  'artefact',
  'uncertain',
  'nothing',
  'unchecked',
] as const;

export type Conclusion = (typeof CONCLUSIONS)[number];

/** What the checks add to their verdict. Checks that were saved by early versions have none of it. */
export interface Assessment {
  conclusion: Conclusion;
  answers: Answers;
  /** What the analyst may write in a paper; empty when unchecked. */
  claim: string;
}

export type VerdictLevel = 'supported' | 'weak' | 'none' | 'unchecked';

export const VERDICT_OF: Record<Conclusion, VerdictLevel> = {
  distinct: 'supported',
  strata: 'weak',
  artefact: 'weak',
  uncertain: 'weak',
  nothing: 'none',
  unchecked: 'unchecked',
};

/** `predictive` is tested only for groups that were made to predict, so they stand or fall by it. */
export function conclude({ reproducible, separate, predictive, otherCause }: Replies): Conclusion {
  if (reproducible === 'untested' && predictive === 'untested') return 'unchecked';
  if (predictive === 'no') return 'nothing';
  if (reproducible === 'no' && separate !== 'yes' && predictive === 'untested') return 'nothing';
  if (otherCause === 'yes') return 'artefact';
  if (otherCause === 'unclear' || predictive === 'unclear' || reproducible !== 'yes')
    return 'uncertain';
  return separate === 'yes' ? 'distinct' : 'strata';
}
