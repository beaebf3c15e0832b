import type { Matrix } from '../../numeric/matrix';
import { InputError } from '../errors';
import { ABSURD_ADVICE, describeFarOut, farOutValues, isBeyondMeasure } from '../far-out';
import type { Context } from './context';

/** Times the next largest value. A lost decimal mark gives a hundred or a thousand. */
const RATIO = { doubtful: 50, absurd: 1e5 };

/** Stops at a value that would decide any analysis by itself, and warns of one that may be a slip. */
export function checkMagnitudes(
  context: Context,
  { columns, values }: Matrix,
  placeOf: (row: number, column: number) => string,
): void {
  const doubtful = farOutValues(values, RATIO.doubtful);
  if (!doubtful) return;
  const absurd = farOutValues(values, RATIO.absurd);
  const far = absurd ?? doubtful;
  const [first] = far.positions;
  const rowOf = (at: number) => Math.floor(at / columns);
  const inSameRow = far.positions.filter((at) => rowOf(at) === rowOf(first)).length;
  // A feature that is large throughout only has a unit of its own.
  if (inSameRow > columns / 2 && !isBeyondMeasure(values[first])) return;
  const found = `${placeOf(rowOf(first), first % columns)}: ${describeFarOut(values, far)}`;
  if (!absurd || !context.forAnalysis) {
    context.warnings.push(`${found} It can decide the result by itself, so check it.`);
    return;
  }
  const code = String(values[first]);
  // As a single answer it would replace any codes already named.
  const isOnlyCode =
    context.choices.missingCodes.length === 0 &&
    far.positions.every((at) => values[at] === values[first]);
  const remedy = {
    option: 'missingCodes',
    ...(isOnlyCode && { choices: [{ value: code, label: code }] }),
  };
  throw new InputError('absurd-value', `${found} ${ABSURD_ADVICE}`, remedy);
}
