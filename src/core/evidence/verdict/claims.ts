import type { Answers, Conclusion, Question } from '../../analysis/answers';
import type { Run } from '../../analysis/run';
import { counted, listed } from '../../data/text';
import { groupNoun, groupNouns } from '../subjects';
import type { Part } from './parts';

export interface Assessed {
  run: Run;
  conclusion: Exclude<Conclusion, 'unchecked'>;
  answers: Answers;
  parts: Part[];
  ofBiclusters: boolean;
}

const namesOf = (parts: Part[]): string =>
  listed(
    parts.map(({ name }) => name),
    8,
  );

/** The parts that the conclusion holds for, and those that it must not be stretched to. */
function divide({ parts, conclusion, ofBiclusters }: Assessed) {
  const holds = (part: Part) =>
    ofBiclusters
      ? part.conclusion === conclusion
      : part.answers.reproducible.reply !== 'no' && part.answers.otherCause.reply !== 'yes';
  return { kept: parts.filter(holds), others: parts.filter((part) => !holds(part)) };
}

/** The strongest wording for a paper that the answers bear out. */
export function claimOf(assessed: Assessed): string {
  const { run, conclusion, answers, parts, ofBiclusters } = assessed;
  const found = ofBiclusters
    ? counted(parts.length, 'bicluster')
    : counted(parts.length, groupNoun(run).toLowerCase(), groupNouns(run));
  const { kept, others } = divide(assessed);
  const isOne = kept.length === 1;
  const were = isOne ? 'was' : 'were';
  const which = others.length > 0 ? `, of which ${namesOf(kept)}` : ', which';
  const opening = `The analysis gave ${found}`;
  const predicts =
    answers.predictive.reply === 'yes'
      ? ` Their labels predicted the outcome in held-out patients (${answers.predictive.figure}).`
      : '';
  const unconfirmed = ' This has yet to be confirmed in an independent cohort.';
  const blurred = kept.filter((part) => part.answers.separate.reply !== 'yes');
  switch (conclusion) {
    case 'distinct': {
      const except =
        blurred.length > 0 ? ` ${namesOf(blurred)} had no clear gap from every other.` : '';
      const apart = ofBiclusters
        ? 'set apart from the other samples'
        : except
          ? 'distinct as a whole'
          : 'distinct';
      return `${opening}${which} ${were} reproducible under resampling and ${apart}.${except}${predicts}${unconfirmed}`;
    }
    case 'strata':
      return `${opening}${which} ${were} reproducible under resampling but not shown to be separate, and ${isOne ? 'is best read as a range' : 'are best read as ranges'} of a continuum.${predicts}${unconfirmed}`;
    case 'artefact':
      return `${opening}, but we do not interpret the result as biological. ${answers.otherCause.sentence}`;
    case 'uncertain':
      return `An exploratory analysis suggested ${found}, which the checks could not confirm.${predicts}`;
    case 'nothing':
      return answers.predictive.reply === 'no'
        ? `We found no evidence that the ${groupNouns(run)} predicted the outcome in held-out patients (${answers.predictive.figure}).`
        : `We found no reliable evidence of ${ofBiclusters ? 'biclusters' : groupNouns(run)} with this method.`;
  }
}

export const GRADIENT_ADVICE =
  'Present the groups as ranges of a continuum and not as distinct kinds, or report a continuous score instead.';

/** Exactly one: that of the question which decided the conclusion. */
export function nextStep(assessed: Assessed, advice: Record<Question, string | undefined>): string {
  const { conclusion, answers } = assessed;
  const when = (question: Question, ...replies: string[]) =>
    replies.includes(answers[question].reply) ? advice[question] : undefined;
  const { kept, others } = divide(assessed);
  const only = others.length > 0 ? `Interpret only ${namesOf(kept)}. ` : '';
  switch (conclusion) {
    case 'distinct':
      return `${only}Confirm the result in independent data before you rely on it.`;
    case 'strata':
      return only + (advice.separate ?? GRADIENT_ADVICE);
    case 'nothing':
      return when('predictive', 'no') ?? advice.reproducible ?? 'Do not report this as a finding.';
    default:
      return (
        when('otherCause', 'yes', 'unclear') ??
        when('predictive', 'unclear') ??
        advice.reproducible ??
        'Treat the result as a hypothesis, to be tested in more data.'
      );
  }
}
