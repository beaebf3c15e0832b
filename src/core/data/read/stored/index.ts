import { listed } from '../../text';
import { numberRepeats } from '../cells';
import { quote, type Context, type Grid } from '../context';
import { noData } from '../layout';
import { damaged } from '../limits';
import type { Frame, StoredFormat } from './frame';
import { frameGrid } from './grid';
import { rData } from './r-frames';
import { sasDataSet } from './sas-data-set';
import { sasTransport } from './sas-transport';
import { spss } from './spss';
import { stata } from './stata';

export const STORED_FORMATS = [sasTransport, sasDataSet, spss, stata, rData];

function chooseFrame(context: Context, frames: Frame[]): Frame {
  if (frames.length === 0) throw noData(context);
  const names = numberRepeats(frames.map(({ name }) => name));
  const wanted = context.choices.sheet;
  if (frames.length === 1 && wanted === null) return frames[0];
  context.offer('sheet', names);
  const at = wanted !== null && names.includes(wanted) ? names.indexOf(wanted) : Number(wanted) - 1;
  if (!(at in frames)) {
    const problem = wanted === null ? 'several tables' : `no table ${quote(wanted)}, but`;
    const message = `${context.name} holds ${problem}: ${listed(names.map(quote), 20)}. Choose the one to read.`;
    throw context.question('which-sheet', message, 'sheet');
  }
  context.understood.sheet = names[at];
  return frames[at];
}

/** A table as a statistics program stores it. */
export function storedGrid(context: Context, format: StoredFormat, bytes: Uint8Array): Grid {
  try {
    const variables = chooseFrame(context, format.frames(context, bytes)).variables();
    if (!variables[0]?.values.length) throw noData(context);
    return frameGrid(context, format, variables);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw damaged(context.name, `it does not follow its format (${format.description}) to the end`);
  }
}
