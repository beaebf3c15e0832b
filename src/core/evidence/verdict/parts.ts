import { CONCLUSION_TITLES, QUESTION_TITLES, stateReply } from '../../analysis/answer-wording';
import { QUESTIONS, type Answers, type Conclusion } from '../../analysis/answers';
import type { Run } from '../../analysis/run';
import type { Section } from '../../analysis/sections';
import { groupNoun, groupNouns } from '../subjects';

/** One group or bicluster, with its own answers. */
export interface Part {
  /** From 0. */
  at: number;
  name: string;
  size: number;
  answers: Answers;
  conclusion: Conclusion;
}

export const PART_TITLES = {
  ...CONCLUSION_TITLES,
  distinct: 'Distinct',
  strata: 'A range of a continuum',
};

export function partsSection(run: Run, parts: Part[], ofBiclusters: boolean): Section {
  const noun = ofBiclusters ? 'Bicluster' : groupNoun(run);
  const asked = QUESTIONS.filter((question) =>
    parts.some(({ answers }) => answers[question].reply !== 'untested'),
  );
  return {
    id: 'answers',
    title: `Verdict by ${noun.toLowerCase()}`,
    blocks: [
      {
        type: 'table',
        id: 'answers-by-group',
        title: `The answers for each ${noun.toLowerCase()}`,
        columns: [
          { title: noun },
          { title: 'Members', format: 'integer' },
          { title: 'Conclusion' },
          ...asked.map((question) => ({ title: QUESTION_TITLES[question] })),
        ],
        rows: parts.map(({ name, size, conclusion, answers }) => [
          name,
          size,
          PART_TITLES[conclusion],
          ...asked.map((question) => stateReply(answers[question])),
        ]),
        footnotes: [
          ofBiclusters
            ? 'The verdict on the result is that on its best bicluster. Each is compared with the clearest one of every simulated data set, which allows for their number.'
            : `${asked.includes('predictive') ? 'Prediction and separation are tested for' : 'The comparisons with simulated data are of'} all the ${groupNouns(run)} together.`,
        ],
      },
    ],
  };
}
