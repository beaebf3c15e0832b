// The data frames and matrices among R's objects, however deep in lists and S4 objects they lie.
import { counted, listed } from '../../text';
import { quote, type Cell, type Context } from '../context';
import { SECONDS_A_DAY } from '../dates';
import { namesIds } from '../names';
import { ensure } from '../cursor';
import {
  checkFrameSize,
  datesFrom,
  unsupported,
  type Frame,
  type StoredFormat,
  type Variable,
} from './frame';
import { itemsOf, textsOf, unserialise, type RObject } from './r-objects';

const DEEPEST_SEARCHED = 5;

const attribute = (object: RObject, name: string) => object.attributes.get(name);
const textAttribute = (object: RObject, name: string) => textsOf(attribute(object, name)).at(0);
const isA = (object: RObject, name: string) => textsOf(attribute(object, 'class')).includes(name);

function cellsOf(object: RObject | undefined): Cell[] {
  return !object || object.type === 'list' ? [] : Array.from<Cell>(object.values);
}

function shapeOf(object: RObject): number[] | null {
  const shape = cellsOf(attribute(object, 'dim')).map(Number);
  const isMatrix = shape.length === 2 && object.type !== 'list' && object.type !== 'other';
  if (isMatrix) ensure(shape[0] * shape[1] === object.values.length && shape[0] >= 0);
  return isMatrix && object.values.length > 0 ? shape : null;
}

/** The time on the clock in its own zone, since midnight in Berlin is the day before in UTC. */
function clockTimes(timeZone = ''): Pick<Variable, 'asDate' | 'unit'> {
  const inUtc = datesFrom(0, SECONDS_A_DAY);
  if (/^(UTC|GMT|)$/.test(timeZone)) return { asDate: inUtc };
  try {
    // Swedish writes dates as ISO does.
    const clock = new Intl.DateTimeFormat('sv', {
      timeZone,
      dateStyle: 'short',
      timeStyle: 'medium',
    });
    return { asDate: (time) => (inUtc(time) === time ? time : clock.format(1000 * time)) };
  } catch {
    return { unit: `seconds since 1970, since the time zone ${quote(timeZone)} is unknown` };
  }
}

/** As haven keeps what SPSS and Stata declare. */
function importedMeaning(column: RObject): Partial<Variable> {
  const labels = attribute(column, 'labels');
  const names = textsOf(labels && attribute(labels, 'names'));
  const codes = cellsOf(attribute(column, 'na_values'));
  const [low, high] = cellsOf(attribute(column, 'na_range'));
  return {
    ...(labels && { valueLabels: new Map(cellsOf(labels).map((code, at) => [code, names[at]])) }),
    ...((codes.length > 0 || high !== undefined) && {
      isGapCode: (value) => codes.includes(value) || (value >= low && value <= high),
    }),
  };
}

/** bit64 keeps a 64-bit integer in the bits of a double. */
function longIntegers(values: Float64Array): Cell[] {
  return Array.from(new BigInt64Array(values.slice().buffer), (value) =>
    value === -(2n ** 63n) ? '' : String(value),
  );
}

function vectorOf(column: RObject): Omit<Variable, 'name'> | null {
  if (column.type === 'list' || column.type === 'other') return null;
  if (column.type === 'text') return { values: column.values, ...importedMeaning(column) };
  const { values } = column;
  if (column.type === 'logical') {
    return { values: Array.from(values, (value) => ['FALSE', 'TRUE'][value] ?? '') };
  }
  if (isA(column, 'factor')) {
    const levels = textsOf(attribute(column, 'levels'));
    return { values: Array.from(values, (code) => levels[code - 1] ?? ''), isCategory: true };
  }
  if (isA(column, 'Date')) return { values, asDate: datesFrom(0) };
  if (isA(column, 'POSIXct')) return { values, ...clockTimes(textAttribute(column, 'tzone')) };
  if (isA(column, 'integer64')) return { values: longIntegers(values) };
  if (!isA(column, 'difftime')) return { values, ...importedMeaning(column) };
  const unit = textAttribute(column, 'units');
  return { values, unit: unit === 'secs' ? 'seconds' : unit === 'mins' ? 'minutes' : unit };
}

function namesAlong(matrix: RObject, side: 0 | 1): string[] {
  return textsOf(itemsOf(attribute(matrix, 'dimnames'))[side]?.[1]);
}

function matrixColumns(context: Context, matrix: RObject, [rows, columns]: number[]): Variable[] {
  checkFrameSize(context, rows, columns);
  const vector = vectorOf(matrix);
  const names = namesAlong(matrix, 1);
  const all = vector?.values;
  ensure(all instanceof Float64Array || Array.isArray(all));
  return Array.from({ length: columns }, (_, at) => {
    const [start, end] = [at * rows, (at + 1) * rows];
    const values = all instanceof Float64Array ? all.subarray(start, end) : all.slice(start, end);
    return { ...vector, name: names[at] ?? `column ${at + 1}`, values };
  });
}

function matrixVariables(context: Context, matrix: RObject, shape: number[]): Variable[] {
  const columns = matrixColumns(context, matrix, shape);
  const named = namesAlong(matrix, 0);
  for (const side of [0, 1] as const) {
    if (namesAlong(matrix, side).length > 0) continue;
    context.warn(`the matrix has no ${side ? 'column' : 'row'} names, so numbers stand for them.`);
  }
  const values = Array.from({ length: shape[0] }, (_, at) => named[at] ?? `row ${at + 1}`);
  return [{ name: '', values }, ...columns];
}

/** Whole numbers may be ids, or just what was left of 1 to n when rows were dropped. */
function rowNamesOf(context: Context, frame: RObject, variables: Variable[]): Variable[] {
  const values = cellsOf(attribute(frame, 'row.names') ?? attribute(frame, 'rownames'));
  if (values.length !== variables[0]?.values.length || Number.isNaN(values[0])) return [];
  if (values.every((name, at) => String(name) === String(at + 1))) return [];
  const ids = variables.find(({ name }) => namesIds(name));
  if (typeof values[0] === 'string' || !ids) return [{ name: '', values }];
  context.warn(`left out R's row numbers, since ${quote(ids.name)} names the rows.`);
  return [];
}

function frameVariables(context: Context, frame: RObject, columns: RObject): Variable[] {
  const skipped: string[] = [];
  const variables = itemsOf(columns).flatMap(([name, column]): Variable[] => {
    const shape = shapeOf(column);
    if (shape) {
      // Such as a Surv object, or what scale() returns.
      return matrixColumns(context, column, shape).map((part) => ({
        ...part,
        name: shape[1] === 1 ? name : `${name}.${part.name}`,
      }));
    }
    const vector = cellsOf(attribute(column, 'dim')).length > 2 ? null : vectorOf(column);
    if (!vector) skipped.push(quote(name));
    return vector ? [{ ...vector, name, label: textAttribute(column, 'label') }] : [];
  });
  if (skipped.length > 0) {
    context.warn(
      `left out ${counted(skipped.length, 'column')} of lists or other R objects: ${listed(skipped)}.`,
    );
  }
  const rows = variables[0]?.values.length ?? 0;
  ensure(variables.every(({ values }) => values.length === rows));
  checkFrameSize(context, rows, variables.length);
  return [...rowNamesOf(context, frame, variables), ...variables];
}

function framesIn(context: Context, root: RObject): Frame[] {
  const frames: Frame[] = [];
  const visited = new Set<RObject>();
  const search = (object: RObject, path: string[]) => {
    if (visited.has(object) || path.length > DEEPEST_SEARCHED) return;
    visited.add(object);
    const name = path.join('$') || 'data';
    const shape = shapeOf(object);
    // Bioconductor's kind of data frame keeps its columns in a slot.
    const isS4Frame = isA(object, 'DFrame') || isA(object, 'DataFrame');
    const columns = isS4Frame ? attribute(object, 'listData') : isA(object, 'data.frame') && object;
    if (columns) {
      if (columns.values.length === 0) return;
      frames.push({ name, variables: () => frameVariables(context, object, columns) });
    } else if (shape) {
      frames.push({ name, variables: () => matrixVariables(context, object, shape) });
    } else {
      const parts = object.type === 'other' ? [...object.attributes] : itemsOf(object);
      for (const [key, part] of parts) search(part, [...path, key]);
    }
  };
  search(root, []);
  return frames;
}

export const rData: StoredFormat = {
  id: 'r-data',
  description: 'R data file',
  signature: /^(RDX[23]\n)?X\n\0\0\0/,
  frames(context, bytes) {
    const frames = framesIn(context, unserialise(context, bytes));
    if (frames.length > 0) return frames;
    const advice = 'In R, convert the object with as.data.frame or as.matrix, and save that.';
    throw unsupported(context, 'an R data file without a data frame or an ordinary matrix', advice);
  },
};
