// The words for a verdict that the screens, the terminal and the reports share.
import {
  QUESTIONS,
  type Answer,
  type Answers,
  type Conclusion,
  type Question,
  type Reply,
  type VerdictLevel,
} from './answers';

export const CONCLUSION_TITLES: Record<Conclusion, string> = {
  distinct: 'Distinct groups',
  strata: 'Reproducible strata of a continuum',
  artefact: 'Probably an artefact',
  uncertain: 'Uncertain',
  nothing: 'Nothing reliable',
  unchecked: 'Not checked',
};

const LEVEL_TITLES: Record<VerdictLevel, string> = {
  supported: 'Supported',
  weak: 'Weak support',
  none: 'No support',
  unchecked: 'Not checked',
};

/** Checks that were saved without a conclusion keep the title that they had. */
export const verdictTitle = (level: VerdictLevel, conclusion?: Conclusion): string =>
  conclusion ? CONCLUSION_TITLES[conclusion] : LEVEL_TITLES[level];

export const QUESTION_TITLES: Record<Question, string> = {
  reproducible: 'Reproducible?',
  separate: 'Separate?',
  predictive: 'Predictive?',
  otherCause: 'Another cause?',
};

export const REPLY_TITLES: Record<Reply, string> = {
  yes: 'Yes',
  unclear: 'Unclear',
  no: 'No',
  untested: 'Not tested',
};

/** "Yes (overlap 0.92)". */
export const stateReply = ({ reply, figure }: Answer): string =>
  `${REPLY_TITLES[reply]}${figure ? ` (${figure})` : ''}`;

/** In the order of asking. Empty when nothing was tested, as four blanks would say nothing. */
export function answersShown(answers?: Answers): (Answer & { question: Question })[] {
  if (!answers) return [];
  const all = QUESTIONS.map((question) => ({ ...answers[question], question }));
  return all.some(({ reply }) => reply !== 'untested') ? all : [];
}

export const answerLines = (answers?: Answers): string[] =>
  answersShown(answers).map(
    (answer) => `${QUESTION_TITLES[answer.question]} ${stateReply(answer)}. ${answer.sentence}`,
  );
