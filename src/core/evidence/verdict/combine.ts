// The one place where lines of evidence become answers, a conclusion and a verdict.
import {
  conclude,
  perQuestion,
  repliesOf,
  VERDICT_OF,
  type Answer,
  type Answers,
  type Conclusion,
  type Question,
  type Reply,
} from '../../analysis/answers';
import { groupSizes } from '../../analysis/results';
import type { Checks, Run } from '../../analysis/run';
import { indices } from '../../numeric/vector';
import { groupNouns } from '../subjects';
import { claimOf, nextStep } from './claims';
import type { Evidence, Judgement } from './judgement';
import { partsSection, type Part } from './parts';

const WORST_FIRST: Reply[] = ['no', 'untested', 'unclear', 'yes'];
const UNTESTED: Answer = { reply: 'untested', sentence: 'This was not tested.' };
const NO_OUTCOME: Answer = { reply: 'untested', sentence: 'No outcome was held out to predict.' };

/** The weakest line decides; of equals, the last. */
function deciding(judgements: Judgement[], question: Question): Judgement | undefined {
  const own = judgements.filter((judgement) => judgement.question === question);
  const order = question === 'otherCause' ? WORST_FIRST.toReversed() : WORST_FIRST;
  const worst = order.find((reply) => own.some((judgement) => judgement.reply === reply));
  return own.findLast(({ reply }) => reply === worst);
}

function answersOf(judgements: Judgement[]): Answers {
  return perQuestion((question) => {
    const { reply, figure, sentence } =
      deciding(judgements, question) ?? (question === 'predictive' ? NO_OUTCOME : UNTESTED);
    return { reply, sentence, ...(figure && { figure }) };
  });
}

const asFor = (judgements: Judgement[], at: number): Judgement[] =>
  judgements.map((judgement) => ({ ...judgement, ...judgement.each?.[at] }));

function partsOf(run: Run, judgements: Judgement[], ofBiclusters: boolean): Part[] {
  const { groups, biclusters = [] } = run.fit;
  const sizes =
    groups && !ofBiclusters ? groupSizes(groups) : biclusters.map(({ samples }) => samples.length);
  return indices(sizes.length)
    .filter((at) => sizes[at] > 0)
    .map((at) => {
      const answers = answersOf(asFor(judgements, at));
      const name = ofBiclusters ? `Bicluster ${at + 1}` : run.groupName(at + 1);
      return { at, name, size: sizes[at], answers, conclusion: conclude(repliesOf(answers)) };
    });
}

/** Biclusters are separate findings, so the best one speaks for the result; of equals, the strongest. */
function bestOf(parts: Part[]): Part {
  const tiers: Conclusion[][] = [['distinct'], ['strata'], ['uncertain', 'artefact']];
  const [best] = tiers.flatMap((tier) => parts.filter((part) => tier.includes(part.conclusion)));
  return best ?? parts[0];
}

/** A few outliers in a group of their own make a gap, which says nothing of the other groups. */
function withoutBorrowedGap(run: Run, judgements: Judgement[], parts: Part[]): Judgement[] {
  const sound = parts.filter(
    ({ answers }) => answers.reproducible.reply !== 'no' && answers.otherCause.reply !== 'yes',
  );
  const isBorrowed =
    deciding(judgements, 'separate')?.reply === 'yes' &&
    sound.length > 0 &&
    sound.length < parts.length &&
    !sound.some(({ answers }) => answers.separate.reply === 'yes');
  if (!isBorrowed) return judgements;
  const sentence = `None of the ${groupNouns(run)} that hold up is clearly apart from all the others.`;
  const figure = `0 of ${sound.length} apart`;
  return [...judgements, { question: 'separate', reply: 'unclear', figure, sentence }];
}

const NO_EVIDENCE = {
  warnings: [],
  sections: [],
  methodsParagraph: '',
  references: [],
  summary: {},
};

/** For a result that is not, or cannot be, put to the test. */
export function untested(
  conclusion: 'nothing' | 'unchecked',
  reason: string,
  advice?: string,
): Checks {
  return {
    ...NO_EVIDENCE,
    verdict: VERDICT_OF[conclusion],
    assessment: { conclusion, answers: perQuestion(() => UNTESTED), claim: '' },
    reasons: [reason],
    advice: advice ? [advice] : [],
  };
}

export function combine(run: Run, evidence: Evidence, ofBiclusters: boolean): Checks {
  const { judgements, ...rest } = evidence;
  const parts = partsOf(run, judgements, ofBiclusters);
  const lines = ofBiclusters
    ? asFor(judgements, bestOf(parts).at)
    : withoutBorrowedGap(run, judgements, parts);
  const answers = answersOf(lines);
  const conclusion = conclude(repliesOf(answers));
  if (conclusion === 'unchecked') {
    const { sentence, advice } = deciding(lines, 'reproducible') ?? judgements[0];
    return { ...untested(conclusion, sentence, advice), warnings: rest.warnings ?? [] };
  }
  const assessed = { run, conclusion, answers, parts, ofBiclusters };
  const advice = perQuestion((question) => deciding(lines, question)?.advice);
  const concluded = (wanted: Conclusion) => parts.filter((part) => part.conclusion === wanted);
  const told = lines.filter(
    ({ question, reply }) => question !== 'otherCause' || reply !== 'untested',
  );
  return {
    ...NO_EVIDENCE,
    ...rest,
    verdict: VERDICT_OF[conclusion],
    assessment: { conclusion, answers, claim: claimOf(assessed) },
    reasons: [...new Set(told.map(({ sentence, detail }) => [sentence, detail].join(' ').trim()))],
    advice: [nextStep(assessed, advice)],
    sections: [...(rest.sections ?? []), partsSection(run, parts, ofBiclusters)],
    summary: {
      ...rest.summary,
      conclusions: parts.map((part) => part.conclusion).join(','),
      ...(ofBiclusters && {
        supportedBiclusters: concluded('distinct')
          .map(({ at }) => at + 1)
          .join(','),
      }),
    },
  };
}
