// What the raw matrix itself shows of how each sample was handled.
import type { FeatureMatrix } from '../../data/dataset';
import { evenlySpaced, kindOfValues, type ValueKind } from '../../data/prepare/diagnose';
import { squaredDistances } from '../../numeric/distances';
import { fromRows, rowOf, transpose } from '../../numeric/matrix';
import { indices, mean, median, present } from '../../numeric/vector';

export interface Trait {
  /** To follow "follows". */
  name: string;
  remedy: string;
  /** One per sample of the matrix. */
  values: number[];
  /** It is read from probes that measure no biology. */
  isControl?: boolean;
  /** Whether samples that rank high and low on it also differ by enough to matter. */
  matters(high: number[], low: number[]): boolean;
}

/** Among fewer features, as in a panel, to be high in all of them can well be biology. */
const FEWEST_FEATURES = 200;
const FEATURES_JUDGED = 1000;
/** Real subtypes differ somewhat in level too, but their features move in both directions. */
const SAME_WAY = 0.8;
const MORE_GAPS = 0.05;
/** The distance between replicates, as a share of that between other nearest neighbours. */
const NEAR_COPY = 1 / 3;
const MOST_COMPARED = 2000;

const HOUSEKEEPING_END = /^(AFFX-.*(?:GAPDH|HSAC07|actin).*[-_])3(_at)$/i;
const SPIKE_INS = [
  { name: 'the hybridisation controls', pattern: /^AFFX-(r2-\w+-)?(Bio[BCD]n?|CreX?)-[35M]_at$/i },
  { name: 'the ERCC spike-ins', pattern: /^ERCC-\d{5}/ },
];
const FEWEST_SPIKE_INS = 3;

const pick = (values: ArrayLike<number>, samples: number[]) =>
  present(samples.map((at) => values[at]));
const meanOfRows = (rows: ArrayLike<number>[]): number[] =>
  indices(rows[0].length).map((sample) => mean(present(rows.map((row) => row[sample]))));

/** On a scale where ratios are differences. */
function logged(row: Float64Array, kind: ValueKind): Float64Array {
  if (kind !== 'counts' && kind !== 'unlogged') return row;
  return row.map((value) => Math.log2(Math.max(0, value) + 1));
}

function centred(row: Float64Array): Float64Array {
  const centre = mean(present(row));
  return row.map((value) => value - centre);
}

function levelTrait(rows: Float64Array[], level: number[], kind: ValueKind): Trait {
  const isDepth = kind === 'counts';
  return {
    name: isDepth ? 'sequencing depth' : 'the samples’ overall level',
    remedy: `${isDepth ? 'Convert the counts to log-CPM' : 'Apply quantile normalisation'} or, if you have, leave out the poorest samples; then run again.`,
    values: level,
    matters(high, low) {
      const shifts = rows.map((row) => mean(pick(row, high)) - mean(pick(row, low)));
      const moved = shifts.filter((shift) => Math.abs(shift) > 0);
      return moved.filter((shift) => shift > 0).length >= SAME_WAY * moved.length;
    },
  };
}

function gapTraits(rows: Float64Array[]): Trait[] {
  const values = meanOfRows(rows.map((row) => row.map((value) => +Number.isNaN(value))));
  if (!values.some((share) => share >= MORE_GAPS)) return [];
  return [
    {
      name: 'the share of missing values',
      remedy: 'Keep only the features with hardly any gaps, and run again.',
      values,
      matters: (high, low) => mean(pick(values, high)) - mean(pick(values, low)) >= MORE_GAPS,
    },
  ];
}

/** Exact copies are set aside before the fit. These are replicates: one sample measured again. */
function copyTraits(rows: Float64Array[]): Trait[] {
  if (rows[0].length > MOST_COMPARED) return [];
  const distances = squaredDistances(
    transpose(fromRows(rows.map((row) => row.map((value) => value || 0)))),
  );
  const values = indices(distances.rows).map((sample) =>
    Math.sqrt(Math.min(...rowOf(distances, sample).filter((_, other) => other !== sample))),
  );
  return [
    {
      name: 'near copies among the samples',
      remedy: 'Keep one sample of each set of replicates, and run again.',
      values,
      matters: (high, low) => median(pick(values, low)) < NEAR_COPY * median(pick(values, high)),
    },
  ];
}

/** Control probes measure no biology, so any clear difference in them matters. */
function controlTraits(matrix: FeatureMatrix, level: number[], kind: ValueKind): Trait[] {
  const { featureIds } = matrix;
  const rowAt = (row: number) => centred(logged(rowOf(matrix.values, row), kind));
  const remedy = 'Check the quality of these samples, and run again without the poor ones.';
  const trait = (name: string, rows: ArrayLike<number>[]): Trait => {
    return { name, remedy, values: meanOfRows(rows), isControl: true, matters: () => true };
  };
  const ratios = featureIds.flatMap((id, row) => {
    const twin = HOUSEKEEPING_END.test(id)
      ? featureIds.indexOf(id.replace(HOUSEKEEPING_END, (_, stem, end) => `${stem}5${end}`))
      : -1;
    if (twin < 0) return [];
    const start = rowAt(twin);
    return [rowAt(row).map((end, sample) => end - start[sample])];
  });
  const spiked = SPIKE_INS.flatMap(({ name, pattern }) => {
    const rows = indices(featureIds.length).filter((row) => pattern.test(featureIds[row]));
    const relative = rows.map((row) => rowAt(row).map((value, sample) => value - level[sample]));
    return rows.length >= FEWEST_SPIKE_INS ? [trait(name, relative)] : [];
  });
  return [
    ...(ratios.length > 0 ? [trait('the control probes’ 3′/5′ ratios', ratios)] : []),
    ...spiked,
  ];
}

function measureTraits(matrix: FeatureMatrix): Trait[] {
  const { values } = matrix;
  if (values.rows < FEWEST_FEATURES) return [];
  const kind = kindOfValues(values);
  const rows = evenlySpaced(values.rows, FEATURES_JUDGED).map((row) =>
    centred(logged(rowOf(values, row), kind)),
  );
  const level = meanOfRows(rows);
  return [
    ...controlTraits(matrix, level, kind),
    // In yes/no data or proportions, the level is itself a finding, such as a burden of mutations.
    ...(kind === 'proportions' ? [] : [levelTrait(rows, level, kind)]),
    ...gapTraits(rows),
    ...copyTraits(rows),
  ];
}

const measured = new WeakMap<FeatureMatrix, Trait[]>();

/** Every K of a result asks for the same traits. */
export function technicalTraits(matrix: FeatureMatrix): Trait[] {
  const traits = measured.get(matrix) ?? measureTraits(matrix);
  measured.set(matrix, traits);
  return traits;
}
