import { QUESTION_TITLES, REPLY_TITLES, verdictTitle } from '../analysis/answer-wording';
import { QUESTIONS } from '../analysis/answers';
import type { ResultTable } from '../analysis/sections';
import type { Verdict } from './document';

/** Several results' verdicts, side by side. */
export function verdictTable(verdicts: (Verdict & { name: string })[]): ResultTable {
  const titles = [
    'Result',
    'Conclusion',
    ...QUESTIONS.map((question) => QUESTION_TITLES[question]),
  ];
  return {
    type: 'table',
    id: 'run-verdicts',
    title: 'How far to trust each result',
    columns: titles.map((title) => ({ title })),
    rows: verdicts.map(({ name, level, assessment }) => [
      name,
      verdictTitle(level, assessment?.conclusion),
      ...QUESTIONS.map((question) =>
        assessment ? REPLY_TITLES[assessment.answers[question].reply] : null,
      ),
    ]),
  };
}
