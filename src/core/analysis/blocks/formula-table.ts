import type { Outcome } from '../../data/outcome';
import type { ResultTable } from '../sections';

/** `weight` is per unit of the variable. */
export interface Term {
  name: string;
  weight: number;
  centre: number;
  deviation: number;
}

/** What a score is measured in. */
export function scoreScale(outcome: Outcome): string {
  if (outcome.kind === 'survival') return 'the log hazard ratio against an average patient';
  return outcome.kind === 'binary'
    ? `the log odds ratio for ${outcome.name} = ${outcome.levels[1]} against an average patient`
    : `the predicted difference from an average patient, in the units of "${outcome.name}"`;
}

/** A linear gene score, written out so that it can be worked out by hand. */
export function formulaTable(
  { id, title, footnotes = [] }: Pick<ResultTable, 'id' | 'title' | 'footnotes'>,
  outcome: Outcome,
  terms: Term[],
): ResultTable {
  return {
    type: 'table',
    id,
    title,
    columns: [
      { title: 'Gene' },
      { title: 'Weight', format: 'number' },
      { title: 'Centre', format: 'number', decimals: 3 },
      { title: 'Weight per standard deviation', format: 'number' },
    ],
    rows: terms.map(({ name, weight, centre, deviation }) => [
      name,
      weight,
      centre,
      weight * deviation,
    ]),
    footnotes: [
      `Score = the sum over these genes of weight × (value − centre). It is ${scoreScale(outcome)}.`,
      'Values must be measured and prepared as in this analysis; on another platform the weights and centres have to be estimated again. ' +
        'The penalty shrinks the weights, so they have no intervals, and a correlated gene could often take another’s place.',
      ...footnotes,
    ],
  };
}
