import type { Run } from '../../analysis/run';
import { technicalWarnings } from '../meaning/technical';
import type { Judgement } from './judgement';
import type { Judged } from './matrix-null';

export function judgeOtherCause(run: Run, judged: Judged): Judgement {
  const [sentence] = technicalWarnings(run);
  return sentence
    ? { question: 'otherCause', reply: judged === 'groups' ? 'yes' : 'unclear', sentence }
    : { question: 'otherCause', reply: 'untested', sentence: 'No technical column was followed.' };
}
