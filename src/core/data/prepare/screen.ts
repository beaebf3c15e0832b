// Samples that would mislead every method and every check, found before anything is fitted.
import type { Matrix } from '../../numeric/matrix';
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
/** On a scale of whole numbers up to this, such as yes and no, all zeros is an answer. */
const HIGHEST_CODE = 10;
const NAMED = 30;

/** Samples with no values, or with nothing but zeros or a floor. */
function emptySamples({ rows, columns, values }: Matrix): number[] {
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
  const flatIsEmpty = flat.length > 0 && rows >= FEWEST_TO_BE_FLAT && values.some(isMeasured);
  const empty = flat.filter(
    (sample) =>
      counts[sample] === 0 ||
      (flatIsEmpty && (levels[sample] === 0 || counts[sample] >= FEWEST_TO_BE_FLAT)),
  );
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
  const { name, sampleIds, values } = without(data, [...excluded, ...idsOf(setAside)]).matrix;
  const copies = [...findCopies(values)]
    .sort(([one], [other]) => one - other)
    .map(([copy, original]) => ({ id: sampleIds[copy], copyOf: sampleIds[original] }));
  if (copies.length > 0) {
    const pairs = copies.map(({ id, copyOf }) => `"${id}" repeats "${copyOf}"`);
    warnings.push(
      `${name} has ${counted(copies.length, 'duplicate sample')}, with the same or almost the same ` +
        `values as another: ${listed(pairs, NAMED)}. Copies would pass for groups, so only the first of each ` +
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
