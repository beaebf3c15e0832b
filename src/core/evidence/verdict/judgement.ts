import type { Answer, Question } from '../../analysis/answers';
import type { Checks } from '../../analysis/run';

/** One line of evidence, and its answer to one of the four questions. */
export interface Judgement extends Answer {
  question: Question;
  /** How it was measured, with all its figures. It follows `sentence` among the reasons. */
  detail?: string;
  /** What to do, should this line decide the conclusion. */
  advice?: string;
  /** Where the answer for each group or bicluster, in order, differs from that for the whole. */
  each?: Partial<Answer & { advice: string }>[];
}

/** What a plan of checks hands to `combine`. */
export type Evidence = { judgements: Judgement[] } & Partial<
  Pick<Checks, 'warnings' | 'sections' | 'methodsParagraph' | 'references' | 'summary' | 'columns'>
>;

export const REFITS_REFUSED: Judgement = {
  question: 'reproducible',
  reply: 'untested',
  sentence:
    'The checks could not be completed, because the method could not be fitted to enough of the resampled or simulated data sets.',
  advice:
    'Treat the result as exploratory. More samples, or a simpler model, may allow the checks to run.',
};
