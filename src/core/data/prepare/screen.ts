// Samples that would mislead every method and every check, found before anything is fitted.
import { columnOf, type Matrix } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import { selectSamples, type Dataset, type MatrixData } from '../dataset';
import { counted, listed } from '../text';
import { findCopies } from './copies';

export interface SetAside {
  id: string;
  /** The sample that it repeats; null when it is empty. */
  copyOf: string | null;
}

export interface Screened {
  /** Of all the samples, in their order. */
  sampleIds: string[];
  /** Without the samples that were set aside. */
  data: Dataset;
  setAside: SetAside[];
  warnings: string[];
}

/** With fewer features than this, one value throughout can be a true measurement. */
const FEWEST_TO_BE_FLAT = 5;
/** Whole numbers up to this can be ratings, or yes and no. */
const HIGHEST_CODE = 10;
const MANY_FILLED = 10;
const NAMED = 30;
/** So many samples that are all but flat make flat the end of a range, and no failure. */
const NEARLY_FLAT = { samples: 2, share: 0.05 };

/**
 * Among ratings, all zeros is an answer, and others come near it. Among small counts it is a
 * failure when every other sample has many.
 */
function zerosStandAlone({ rows, columns, values }: Matrix, flat: number[]): boolean {
  if (flat.length > columns / 4 || !values.some((value) => value > 1)) return false;
  const filled = new Int32Array(columns);
  values.forEach((value, at) => value > 0 && filled[at % columns]++);
  return rows >= MANY_FILLED && filled.every((count) => count === 0 || count >= MANY_FILLED);
}

/** Someone without symptoms, or below detection in a small panel, has neighbours with a value or two. */
function othersComeNear(matrix: Matrix, level: number): boolean {
  const most = Math.min(matrix.rows / 2, MANY_FILLED - 1);
  const near = indices(matrix.columns).filter((sample) => {
    const values = columnOf(matrix, sample);
    const off = values.filter((value) => Math.abs(value - level) > 0).length;
    return off > 0 && off <= most && values.filter((value) => value === level).length >= off;
  });
  return near.length >= Math.max(NEARLY_FLAT.samples, NEARLY_FLAT.share * matrix.columns);
}

/** Samples with no values, or with nothing but zeros or a floor. */
function emptySamples(matrix: Matrix): number[] {
  const { rows, columns, values } = matrix;
  const levels = new Float64Array(columns).fill(NaN);
  const counts = new Int32Array(columns);
  let flat = indices(columns);
  for (let row = 0; row < rows && flat.length > 0; row++) {
    flat = flat.filter((sample) => {
      const value = values[row * columns + sample];
      if (Number.isNaN(value)) return true;
      if (counts[sample]++ === 0) levels[sample] = value;
      return value === levels[sample];
    });
  }
  const isMeasured = (value: number) => Math.abs(value) > HIGHEST_CODE || Math.abs(value % 1) > 0;
  if (flat.length === 0) return [];
  const flatIsEmpty = rows >= FEWEST_TO_BE_FLAT && values.some(isMeasured);
  const zerosAreEmpty = flatIsEmpty || zerosStandAlone(matrix, flat);
  const flatLevels = [...new Set(flat.map((sample) => levels[sample]))];
  const reached = flatLevels.filter((level) => flatIsEmpty && othersComeNear(matrix, level));
  const empty = flat.filter((sample) => {
    if (counts[sample] === 0) return true;
    if (reached.includes(levels[sample])) return false;
    return levels[sample] === 0
      ? zerosAreEmpty
      : flatIsEmpty && counts[sample] >= FEWEST_TO_BE_FLAT;
  });
  // Each method has its own words for a matrix with nothing in it.
  return empty.length < columns ? empty : [];
}

function without(data: MatrixData, ids: readonly string[]): MatrixData {
  if (ids.length === 0) return data;
  const unwanted = new Set(ids);
  const { sampleIds } = data.matrix;
  const kept = indices(sampleIds.length).filter((sample) => !unwanted.has(sampleIds[sample]));
  return selectSamples(data, kept);
}

/** For new data, in which a repeated sample does no harm. */
export function setAsideEmpty(data: Dataset): Screened {
  if (data.shape === 'table') return { data, sampleIds: [], setAside: [], warnings: [] };
  const { name, sampleIds, values } = data.matrix;
  const ids = emptySamples(values).map((sample) => sampleIds[sample]);
  const named = listed(
    ids.map((id) => `"${id}"`),
    NAMED,
  );
  const warning =
    `${name} has ${counted(ids.length, 'empty sample')}, with only gaps, zeros or one value ` +
    `throughout: ${named}. Such a sample is left out of the analysis and stays unassigned.`;
  return {
    data: without(data, ids),
    sampleIds,
    setAside: ids.map((id) => ({ id, copyOf: null })),
    warnings: ids.length > 0 ? [warning] : [],
  };
}

/** Sets aside empty samples and copies. Those in `excluded` are neither judged nor removed. */
export function screenSamples(data: Dataset, excluded: readonly string[] = []): Screened {
  if (data.shape === 'table') return { data, sampleIds: [], setAside: [], warnings: [] };
  const { setAside, warnings } = setAsideEmpty(without(data, excluded));
  const idsOf = (samples: SetAside[]) => samples.map(({ id }) => id);
  const { matrix, clinical } = without(data, [...excluded, ...idsOf(setAside)]);
  const { name, sampleIds, values } = matrix;
  // The one that is kept must be one that the clinical table knows, or the patient would be lost.
  const isMatched = (sample: number) => clinical?.lines[sample] !== 0;
  const copies = findCopies(values).flatMap((set) => {
    const kept = set.find(isMatched) ?? set[0];
    const others = set.filter((sample) => sample !== kept);
    return others.map((copy) => ({ id: sampleIds[copy], copyOf: sampleIds[kept] }));
  });
  if (copies.length > 0) {
    const pairs = copies.map(({ id, copyOf }) => `"${id}" repeats "${copyOf}"`);
    warnings.push(
      `${name} has ${counted(copies.length, 'duplicate sample')}, with the same or almost the same ` +
        `values as another: ${listed(pairs, NAMED)}. Copies would pass for groups, so only one of each ` +
        'is analysed, counted and tested; in the lists of members, a copy is placed with it.',
    );
  }
  const all = [...setAside, ...copies];
  return {
    data: without(data, idsOf(all)),
    sampleIds: data.matrix.sampleIds,
    setAside: all,
    warnings,
  };
}
