import type { Fit, Groups } from '../../analysis/results';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import { asMatrixData, selectSamples, type MatrixData } from '../../data/dataset';
import type { OptionValues } from '../../data/options';
import { outcomeColumns, selectOutcome, type Outcome } from '../../data/outcome';
import { applyPreparation, prepare } from '../../data/prepare';
import { columnOf, rowOf, selectColumns, selectRows, type Matrix } from '../../numeric/matrix';
import { LOG_TWO_PI } from '../../numeric/special';
import { dot, indices, mean, sum } from '../../numeric/vector';
import { positionsOf } from '../features';
import { outcomeOptionsOf } from '../outcomes';
import { methodOf, unlessRefused, type Refit } from '../refit';
import type { Resample } from '../verdict/resampling';
import { continuousScores, heldOutSeparation, scaleByTraining, type Split } from './gene-scores';
import { adjustedOutcome, fitOutcomeModel, withVariable } from './outcome-model';

/** The patients with an outcome and every covariate, before any preparation. */
export interface Cohort extends Refit {
  raw: MatrixData;
  preparation: OptionValues;
  outcome: Outcome;
  /** Encoded covariates × patients. */
  covariates: Matrix;
}

/** What a model that never saw this patient says of them. Larger is higher, likelier or longer. */
export interface HeldOutPatient {
  /** The position in the cohort. */
  patient: number;
  /** In the numbering of the fold's own subtypes. */
  label: number;
  /** The outcome expected from the subtype probabilities alone, less what covariates explain. */
  subtypeScore: number;
  predicted: number;
  fromCovariates: number;
  rivals: { score: number; predicted: number }[];
  separation: number;
  /** For a measured outcome, its log-density under the subtypes. */
  logDensity: number;
}

export interface Fold {
  patients: HeldOutPatient[];
  /** Per subtype, in the training patients: the mean adjusted outcome, and the share. */
  subtypes: { level: number; share: number }[];
  /** The training patients, labelled by genes alone. */
  training: Resample;
}

/** Labels from genes alone. The outcome's columns are withheld, so that no method can use them. */
export function predictBlind(refit: Refit, fit: Fit, data: MatrixData): Groups {
  const hidden = outcomeColumns(outcomeOptionsOf(refit.options));
  const clinical = data.clinical && {
    ...data.clinical,
    columns: data.clinical.columns.filter(({ name }) => !hidden.includes(name)),
  };
  const groups = methodOf(refit).predict?.(fit.model, { ...data, clinical }, refit.options).groups;
  if (!groups?.extra?.predicted) throw new Error(`${refit.methodId} must predict the outcome.`);
  return groups;
}

export function subtypeLevels(probabilities: Matrix, adjusted: Float64Array): Fold['subtypes'] {
  return indices(probabilities.columns).map((subtype) => {
    const weights = columnOf(probabilities, subtype);
    return { level: dot(weights, adjusted) / sum(weights) || 0, share: mean(weights) };
  });
}

/** Guards the log-density against a subtype that the genes wrongly rule out. */
const DOUBT = 0.03;

/** The density of an adjusted outcome given subtype probabilities, learnt from `informed` ones. */
function outcomeDensity(informed: Matrix, adjusted: Float64Array) {
  const subtypes = subtypeLevels(informed, adjusted);
  const squares = (value: number) => subtypes.map(({ level }) => (value - level) ** 2);
  const variance = mean(adjusted.map((value, at) => dot(rowOf(informed, at), squares(value))));
  return (chances: Float64Array, value: number) => {
    const weights = subtypes.map(({ share }, at) => (1 - DOUBT) * chances[at] + DOUBT * share);
    const kernels = squares(value).map((square) => Math.exp(-square / (2 * variance)));
    return Math.log(dot(weights, kernels) + 1e-30) - (LOG_TWO_PI + Math.log(variance)) / 2;
  };
}

function describeFold(cohort: Cohort, fit: Fit, data: Split<MatrixData>): Fold {
  const both = <Part>(part: (side: 'train' | 'test') => Part) => ({
    train: part('train'),
    test: part('test'),
  });
  const patients = both((side) =>
    positionsOf(data[side].matrix.sampleIds, cohort.raw.matrix.sampleIds),
  );
  const groups = both((side) => predictBlind(cohort, fit, data[side]));
  const covariates = both((side) => selectColumns(cohort.covariates, patients[side]));
  const outcome = selectOutcome(cohort.outcome, patients.train);
  const adjusted = adjustedOutcome(outcome, covariates.train);
  const subtypes = subtypeLevels(groups.train.probabilities, adjusted);
  const fromCovariates = fitOutcomeModel(outcome, covariates.train)(covariates.test);

  const genes = scaleByTraining(both((side) => data[side].matrix.values));
  const selected = positionsOf(
    (fit.features ?? []).map(({ id }) => id),
    data.train.matrix.featureIds,
  );
  const rivals = continuousScores(
    genes,
    adjusted,
    selected.filter((row) => row >= 0),
  ).map((score) => {
    const model = fitOutcomeModel(outcome, withVariable(covariates.train, score.train));
    return { score: score.test, predicted: model(withVariable(covariates.test, score.test)) };
  });
  const separations = heldOutSeparation(genes, groups.train.labels);
  const informed = fit.groups ?? groups.train;
  const inTraining = positionsOf(groups.train.ids, informed.ids);
  const density = outcomeDensity(selectRows(informed.probabilities, inTraining), adjusted);
  return {
    subtypes,
    training: { ids: groups.train.ids, groups: groups.train, features: fit.features },
    patients: patients.test.map((patient, at) => {
      const chances = rowOf(groups.test.probabilities, at);
      return {
        patient,
        label: groups.test.labels[at],
        subtypeScore: dot(
          chances,
          subtypes.map(({ level }) => level),
        ),
        predicted: Number(groups.test.extra?.predicted[at]),
        fromCovariates: fromCovariates[at],
        rivals: rivals.map(({ score, predicted }) => ({
          score: score[at],
          predicted: predicted[at],
        })),
        separation: separations[at],
        logDensity: density(chances, cohort.outcome.values[patient] - fromCovariates[at]),
      };
    }),
  };
}

async function fitFold(cohort: Cohort, split: Split<number[]>, context: Context): Promise<Fold> {
  const method = methodOf(cohort);
  const outcomes = outcomeColumns(outcomeOptionsOf(cohort.options));
  const prepared = prepare(selectSamples(cohort.raw, split.train), cohort.preparation, outcomes);
  const fit = await method.fit(method.read(prepared.data, cohort.options), cohort.options, context);
  const test = applyPreparation(prepared.fitted, selectSamples(cohort.raw, split.test)).data;
  return describeFold(cohort, fit, {
    train: asMatrixData(prepared.data),
    test: asMatrixData(test),
  });
}

/** Redoes the preparation, the fit and its tuning on the training patients alone. */
export const foldTask = defineTask(
  'evidence/fold',
  (cohort: Cohort, split: TaskItem & Split<number[]>, context) =>
    unlessRefused(() => fitFold(cohort, split, context)),
);
