import { covariateNames, encodeCovariates, type CovariateCoding } from '@core/data/covariates';
import { asMatrixData, type Dataset, type FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn, textColumn, type Table } from '@core/data/table';
import { counted, listed } from '@core/data/text';
import { columnOf, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { dot, indices } from '@core/numeric/vector';
import { groupsFromProbabilities, type Groups, type Prediction } from '@core/analysis/results';
import type { Cohort } from './cohort';
import type { OutcomeModel } from './outcome-model';

/** What every subtype model saves. */
export interface SubtypeModel {
  /** The signature, with the training samples' means and standard deviations. */
  genes: { id: string; mean: number; deviation: number }[];
  outcome: OutcomeModel;
  /**
   * Where the subtypes are ranges of one score: the outcome's location at average covariates, as
   * a sum over the standardised signature. It takes the place of the subtypes' intercepts.
   */
  score?: { intercept: number; weights: number[] };
}

export function signatureOf({ genes }: Cohort, rows: number[]): SubtypeModel['genes'] {
  return rows.map((row) => ({
    id: genes.names[row],
    mean: genes.means[row],
    deviation: genes.deviations[row],
  }));
}

/** A fit's subtypes, which are those of a new patient. Both matrices are samples × subtypes. */
export function subtypeGroups(ids: string[], fromGenes: Matrix, withOutcome: Matrix): Groups {
  const groups = groupsFromProbabilities(ids, fromGenes);
  const groupWithOutcome = groupsFromProbabilities(ids, withOutcome).labels;
  return { ...groups, extra: { groupFromGenes: groups.labels, groupWithOutcome } };
}

export const signatureIds = ({ genes }: SubtypeModel): string[] => genes.map((gene) => gene.id);

/** Signature genes × samples, on the training scale. */
function readSignature(model: SubtypeModel, matrix: FeatureMatrix, warnings: string[]): Matrix {
  const rowById = new Map(matrix.featureIds.map((id, row) => [id, row]));
  const absent = signatureIds(model).filter((id) => !rowById.has(id));
  if (absent.length > 0) {
    throw new InputError(
      'absent-features',
      `${matrix.name} lacks ${listed(absent)}, which the model needs. Check that both files name features in the same way.`,
    );
  }
  const rows = model.genes.map(({ id }) => rowOf(matrix.values, rowById.get(id) ?? 0));
  let gaps = 0;
  const values = matrixOf(rows.length, matrix.sampleIds.length, (gene, sample) => {
    const value = (rows[gene][sample] - model.genes[gene].mean) / model.genes[gene].deviation;
    if (Number.isNaN(value)) gaps++;
    return Number.isNaN(value) ? 0 : value;
  });
  if (gaps > 0) {
    warnings.push(
      `Filled ${counted(gaps, 'gap')} in the signature's genes with the training average.`,
    );
  }
  return values;
}

/** Samples × encoded columns. An absent column, or a category that training lacked, is a gap. */
function readCovariate(clinical: Table | null, coding: CovariateCoding, samples: number): Matrix {
  if (!clinical?.columns.some(({ name }) => name === coding.column)) {
    return matrixOf(samples, covariateNames([coding]).length, () => NaN);
  }
  const { levels } = coding;
  if (!levels) return encodeCovariates(clinical, [coding]);
  const cells = findColumn(clinical, coding.column).cells.map((cell) =>
    cell !== null && levels.includes(cell) ? cell : null,
  );
  return encodeCovariates({ ...clinical, columns: [textColumn(coding.column, cells)] }, [coding]);
}

/** What each sample's covariates add to its subtype's intercept. */
function covariateOffsets(
  model: OutcomeModel,
  data: Dataset,
  columnNames: string[],
  warnings: string[],
): number[] {
  const { matrix, clinical } = asMatrixData(data);
  const samples = matrix.sampleIds.length;
  const renamed = columnNames.length === model.codings.length;
  const encoded = model.codings.flatMap((trained, at) => {
    const kept = !renamed || columnNames.includes(trained.column);
    const coding = kept ? trained : { ...trained, column: columnNames[at] };
    const block = readCovariate(clinical, coding, samples);
    const unknown = indices(samples).filter((sample) => rowOf(block, sample).includes(NaN)).length;
    if (unknown > 0) {
      warnings.push(
        `"${coding.column}" is missing, or is a category that the model has not seen, for ${counted(unknown, 'sample')}. ` +
          'The predicted outcome uses the training average instead; subtypes are unaffected.',
      );
    }
    return indices(block.columns).map((column) => columnOf(block, column));
  });
  return indices(samples).map((sample) =>
    model.covariates.reduce((total, { column, mean, effect }) => {
      const value = encoded[column][sample];
      return Number.isNaN(value) ? total : total + effect * (value - mean);
    }, 0),
  );
}

function expectedOutcome(
  kind: OutcomeModel['kind'],
  intercepts: number[],
  chances: ArrayLike<number>,
  offset: number,
): number {
  if (kind === 'binary')
    return dot(
      chances,
      intercepts.map((intercept) => logistic(intercept + offset)),
    );
  const location = dot(chances, intercepts) + offset;
  return kind === 'survival' ? Math.exp(location) : location;
}

/**
 * Subtypes from genes alone, and the outcome expected from those and the covariates. `classify`
 * takes signature genes × samples, and gives samples × subtypes.
 */
export function predictSubtypes(
  model: SubtypeModel,
  data: Dataset,
  covariateColumns: string[],
  classify: (signature: Matrix) => Matrix,
): Prediction {
  const { matrix } = asMatrixData(data);
  const warnings: string[] = [];
  const signature = readSignature(model, matrix, warnings);
  const probabilities = classify(signature);
  const { outcome, score } = model;
  const offsets = covariateOffsets(outcome, data, covariateColumns, warnings);
  const predicted = offsets.map((offset, sample) => {
    if (!score)
      return expectedOutcome(
        outcome.kind,
        outcome.intercepts,
        rowOf(probabilities, sample),
        offset,
      );
    const location = score.intercept + dot(score.weights, columnOf(signature, sample));
    return expectedOutcome(outcome.kind, [location], [1], offset);
  });
  return {
    groups: { ...groupsFromProbabilities(matrix.sampleIds, probabilities), extra: { predicted } },
    warnings,
  };
}
