// Annotation under a name that we do not know, such as a gene's position, given away by its scale.
import { correlation, indices, median, present, ranks } from '../../numeric/vector';
import { listed } from '../text';
import { quote, type Cell, type Context } from './context';
import type { Layout } from './layout';
import { stemOf } from './names';
import { parseNumber } from './numbers';

const ROWS_JUDGED = { fewest: 5, most: 200 };
/** Annotation stands before or after the samples, so only this many columns at each end are judged. */
const COLUMNS_AT_EACH_END = 50;
/** As ratios of typical values. Sequencing depth seldom differs by more than `alike`. */
const SCALE = { alike: 5, apart: 20, remote: 1000 };
/** A deeper or shallower sample still ranks the features as the others do, by at least this much. */
const AGREEMENT = { apart: 0.5, remote: 0.8 };

function numberIn(cell: Cell = ''): number {
  const value = parseNumber(cell, { decimal: 'point', grouped: false });
  return Number.isNaN(value) ? parseNumber(cell, { decimal: 'comma', grouped: true }) : value;
}

function rankCorrelation(first: number[], second: number[]): number {
  const both = indices(first.length).filter((row) => !Number.isNaN(first[row] + second[row]));
  const [one, other] = [first, second].map((values) => ranks(both.map((row) => values[row])));
  return correlation(one, other) || 0;
}

/** The columns among `candidates` that cannot be samples. `kept` are samples by the analyst's word. */
export function columnsOffScale(
  context: Context,
  { names, sample }: Layout,
  candidates: number[],
  kept: number[],
): number[] {
  const rows = sample.slice(0, ROWS_JUDGED.most);
  if (rows.length < ROWS_JUDGED.fewest) return [];
  const ends = [candidates.slice(0, COLUMNS_AT_EACH_END), candidates.slice(-COLUMNS_AT_EACH_END)];
  const columns = [...new Set(ends.flat())]
    .map((at) => {
      const values = rows.map(({ cells }) => numberIn(cells[at]));
      const sizes = values.map(Math.abs).filter((size) => size > 0);
      return { at, values, level: sizes.length >= ROWS_JUDGED.fewest ? median(sizes) : NaN };
    })
    .filter(({ level }) => level > 0);
  const ratio = (one: number, other: number) => Math.max(one / other, other / one);
  const clusters = columns.map(({ level }) =>
    columns.filter((other) => ratio(level, other.level) <= SCALE.alike),
  );
  const usual = clusters.reduce((most, one) => (one.length > most.length ? one : most), []);
  if (usual.length < 2) return [];
  const level = median(usual.map((column) => column.level));
  const profile = rows.map((_, row) => median(present(usual.map(({ values }) => values[row]))));
  const stems = new Set(usual.map(({ at }) => stemOf(names[at])));
  const distance = (column: { level: number }) =>
    ratio(column.level, level) > SCALE.remote ? 'remote' : 'apart';
  const apart = columns.filter(
    (column) => ratio(column.level, level) > SCALE.apart && !kept.includes(column.at),
  );
  const annotation = apart.filter((column) => {
    const { at, values } = column;
    const isFailedLibrary =
      column.level < level && values.includes(0) && values.every(Number.isInteger);
    if (usual.length <= apart.length || stems.has(stemOf(names[at])) || isFailedLibrary)
      return false;
    return rankCorrelation(values, profile) < AGREEMENT[distance(column)];
  });
  const doubtful = apart.filter(
    (column) => distance(column) === 'remote' && !annotation.includes(column),
  );
  const named = (some: typeof columns) => listed(some.map(({ at }) => quote(names[at])));
  if (annotation.length > 0) {
    context.warn(
      `the values in ${named(annotation)} are on another scale than the samples' and unrelated ` +
        'to them. If these are samples after all, name them as measurements.',
    );
  }
  if (doubtful.length > 0) {
    context.warn(
      `the values in ${named(doubtful)} differ over a thousandfold from those in ${named(usual)}, ` +
        'yet all were read as samples. Name any columns that are not measurements.',
    );
  }
  return annotation.map(({ at }) => at);
}
