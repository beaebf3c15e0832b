// Lets a saved model recognise the patients whom it was fitted to, without holding their ids or values.
import { createHash } from 'node:crypto';
import { asMatrixData, type Dataset, type FeatureMatrix } from '@core/data/dataset';
import { evenlySpaced } from '@core/data/prepare/diagnose';
import { rowMoments, standardiseRows } from '@core/data/prepare/moments';
import type { FittedPreparation } from '@core/data/prepare';
import { positionsOf } from '@core/evidence/features';
import type { Overlap } from '@core/evidence/meaning/validate-prediction';
import { columnOf, matrixOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import type { TrainingRecord } from '../../storage/model';

/** One cohort as it was read, and as the model sees it. */
interface Samples {
  raw: FeatureMatrix;
  prepared: FeatureMatrix;
  preparation: FittedPreparation;
}

export function samplesOf(
  raw: Dataset,
  prepared: Dataset,
  preparation: FittedPreparation,
): Samples {
  return { raw: asMatrixData(raw).matrix, prepared: asMatrixData(prepared).matrix, preparation };
}

const MOST_FEATURES = 500;
/** Enough to tell a patient from a stranger, and far too few to recover a measurement. */
const SKETCH_BITS = 32;
/** The share of bits on which two strangers agree is about a half, give or take this. */
const STRANGER_SPREAD = 0.12;
/** That of two profiles with a correlation of 0.7. */
const LEAST_AGREEMENT = 0.75;
const FEWEST_TO_STANDARDISE = 10;

const digest = (...parts: string[]): string =>
  createHash('sha256').update(parts.join('\n')).digest('hex').slice(0, 16);

const usedRows = ({ featureIds }: FittedPreparation): number[] =>
  evenlySpaced(featureIds.length, MOST_FEATURES);

/** Each sample's values as read, to six digits, which a copy through a spreadsheet keeps. */
function valueTexts({ raw, prepared, preparation }: Samples): string[] {
  const ids = usedRows(preparation).map((row) => preparation.featureIds[row]);
  const rows = positionsOf(ids, raw.featureIds);
  const { columns, values } = raw.values;
  return positionsOf(prepared.sampleIds, raw.sampleIds).map((sample) =>
    rows.map((row) => (row < 0 ? '' : values[row * columns + sample].toPrecision(6))).join(),
  );
}

/** The side of each of some random planes on which a sample lies: alike for alike profiles. */
function sketches(standardised: Matrix, salt: string): string[] {
  const random = new Random(1, salt);
  const planes = matrixOf(SKETCH_BITS, standardised.rows, () => random.normal());
  const known = { ...standardised, values: standardised.values.map((value) => value || 0) };
  const sides = multiply(planes, known);
  return indices(sides.columns).map((sample) =>
    Array.from(columnOf(sides, sample), (side) => +(side > 0)).join(''),
  );
}

function standardised({ prepared, preparation }: Samples, by: 'training' | 'themselves'): Matrix {
  const rows = usedRows(preparation);
  const values = selectRows(prepared.values, rows);
  if (by === 'themselves') {
    const { means, spreads } = rowMoments(values);
    standardiseRows(values, means, spreads);
  } else if (!preparation.scale) {
    const picked = (all: Float64Array) => Float64Array.from(rows, (row) => all[row]);
    standardiseRows(values, picked(preparation.means), picked(preparation.spreads));
  }
  return values;
}

/** `fitted` are the ids of the samples whose outcome the model has seen. */
export function recordTraining(samples: Samples, fitted: string[]): TrainingRecord {
  const texts = valueTexts(samples);
  // From the data, so that the same analysis always writes the same file.
  const salt = digest(...texts);
  const sketched = sketches(standardised(samples, 'training'), salt);
  const patients = positionsOf(fitted, samples.prepared.sampleIds).map((sample, at) => ({
    id: digest(salt, 'id', fitted[at]),
    values: digest(salt, 'values', texts[sample]),
    sketch: sketched[sample],
  }));
  return { salt, patients: patients.sort((a, b) => (a.id < b.id ? -1 : 1)) };
}

/**
 * Shared ids name the same patients, measured or normalised anew, if on the whole they go with the
 * same profiles. Otherwise two studies have merely numbered their patients alike.
 */
function namesSamePatients(
  pairs: { sample: number; sketch: string }[],
  samples: Samples,
  salt: string,
): boolean {
  const bar = Math.max(LEAST_AGREEMENT, 0.5 + (3 * STRANGER_SPREAD) / Math.sqrt(pairs.length));
  const agrees = (by: 'training' | 'themselves') => {
    const own = sketches(standardised(samples, by), salt);
    const bits = pairs.flatMap(({ sample, sketch }) =>
      Array.from(sketch, (bit, at) => +(bit === own[sample][at])),
    );
    return mean(bits) >= bar;
  };
  const canStandardise = samples.prepared.sampleIds.length >= FEWEST_TO_STANDARDISE;
  return agrees('training') || (canStandardise && agrees('themselves'));
}

export function findOverlap({ salt, patients }: TrainingRecord, samples: Samples): Overlap {
  const ids = samples.prepared.sampleIds;
  const byId = new Map(patients.map((patient) => [patient.id, patient]));
  const namesakes = ids.map((id) => byId.get(digest(salt, 'id', id)));
  const prints = new Set(patients.map(({ values }) => values));
  // With a few coarse features, strangers have the same values too.
  const valuesIdentify = prints.size >= 0.95 * patients.length;
  const isCopy = valueTexts(samples).map(
    (text) => valuesIdentify && prints.has(digest(salt, 'values', text)),
  );
  const pairs = namesakes.flatMap((patient, sample) =>
    patient && !isCopy[sample] ? [{ sample, sketch: patient.sketch }] : [],
  );
  const sharing = pairs.map(({ sample }) => ids[sample]);
  const copies = ids.filter((_, sample) => isCopy[sample]);
  return pairs.length > 0 && namesSamePatients(pairs, samples, salt)
    ? { trained: [...copies, ...sharing], namesakes: [] }
    : { trained: copies, namesakes: sharing };
}
