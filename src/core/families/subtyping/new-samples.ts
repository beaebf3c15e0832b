import { covariateNames, encodeCovariates, type CovariateCoding } from '@core/data/covariates';
import { asMatrixData, type Dataset, type FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn, textColumn, type Table } from '@core/data/table';
import { counted, listed } from '@core/data/text';
import { columnOf, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { dot, indices } from '@core/numeric/vector';
import type { Method } from '@core/analysis/method';
import {
  groupsFromProbabilities,
  type Fit,
  type Groups,
  type Prediction,
} from '@core/analysis/results';
import type { Cohort, cohortOptions, CohortOptions } from './cohort';
import type { OutcomeModel } from './outcome-model';
import { describePredicted } from './wording';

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

export const signatureIds = ({ genes }: Pick<SubtypeModel, 'genes'>): string[] =>
  genes.map((gene) => gene.id);

/** Signature genes × samples, on the training scale. */
export function readSignature(
  model: Pick<SubtypeModel, 'genes'>,
  matrix: FeatureMatrix,
  warnings: string[],
): Matrix {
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
export function covariateOffsets(
  model: Pick<OutcomeModel, 'codings' | 'covariates'>,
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
          'The predicted outcome uses the training average instead; the groups are unaffected.',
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

/** One sample's possible locations (the measurement, log odds or log time), and the chance of each. */
interface Mixture {
  chances: ArrayLike<number>;
  locations: number[];
}

function expectedOutcome(kind: OutcomeModel['kind'], { chances, locations }: Mixture): number {
  if (kind === 'binary') return dot(chances, locations.map(logistic));
  const location = dot(chances, locations);
  return kind === 'survival' ? Math.exp(location) : location;
}

/** Takes signature genes × samples, and gives samples × subtypes. */
type Classify<Model> = (model: Model, signature: Matrix) => Matrix;

function place<Model extends SubtypeModel>(
  classify: Classify<Model>,
  model: Model,
  data: Dataset,
  { covariates }: CohortOptions,
) {
  const warnings: string[] = [];
  const signature = readSignature(model, asMatrixData(data).matrix, warnings);
  const probabilities = classify(model, signature);
  const { outcome, score } = model;
  const offsets = covariateOffsets(outcome, data, covariates, warnings);
  const mixtures = offsets.map((offset, sample): Mixture => {
    const levels = score
      ? [score.intercept + dot(score.weights, columnOf(signature, sample))]
      : outcome.intercepts;
    const chances = score ? [1] : rowOf(probabilities, sample);
    return { chances, locations: levels.map((level) => level + offset) };
  });
  return { probabilities, mixtures, warnings };
}

/** A method's members for new samples: subtypes from genes alone, and the outcome from those and the covariates. */
export function subtypePredictions<Model extends SubtypeModel>(
  classify: Classify<Model>,
): Required<
  Pick<Method<typeof cohortOptions, Cohort, Fit<Model>>, 'predict' | 'forecast' | 'neededFeatures'>
> {
  return {
    predict(model: Model, data: Dataset, options: CohortOptions): Prediction {
      const { probabilities, mixtures, warnings } = place(classify, model, data, options);
      const groups = groupsFromProbabilities(asMatrixData(data).matrix.sampleIds, probabilities);
      const predicted = mixtures.map((mixture) => expectedOutcome(model.outcome.kind, mixture));
      return { groups: { ...groups, extra: { predicted } }, warnings };
    },
    forecast: {
      meaning: (model: Model, options: CohortOptions) =>
        describePredicted(model.outcome.kind, options),
      risksBy(time: number, model: Model, data: Dataset, options: CohortOptions): number[] {
        const riskAt = (location: number) =>
          logistic((Math.log(time) - location) / (model.outcome.scale ?? NaN));
        return place(classify, model, data, options).mixtures.map(({ chances, locations }) =>
          dot(chances, locations.map(riskAt)),
        );
      },
    },
    neededFeatures: (model: Model) => signatureIds(model),
  };
}
