import { groupsFromLabels, type Fit, type Groups } from '../../analysis/results';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import { asMatrixData, selectSamples, type MatrixData } from '../../data/dataset';
import type { OptionValues } from '../../data/options';
import { outcomeColumns, selectOutcome, type Outcome } from '../../data/outcome';
import { applyPreparation, prepare, UNPROTECTED } from '../../data/prepare';
import { columnOf, fromRows, rowOf, selectColumns, type Matrix } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { LOG_TWO_PI } from '../../numeric/special';
import { dot, indices, mean, sum } from '../../numeric/vector';
import { positionsOf } from '../features';
import { outcomeOptionsOf } from '../outcomes';
import { methodOf, unlessRefused, type Refit } from '../refit';
import { clinicalForecasts, type Forecasts } from '../validation/forecasts';
import type { Resample } from '../verdict/resampling';
import { heldOutSeparation, scaleByTraining, supervisedComponent, type Split } from './gene-scores';
import { adjustedOutcome, fitOutcomeModel, withVariable } from './outcome-model';
import { foldRiskScore, foldShortScores } from './risk-scores';

/** The patients with an outcome and every covariate, before any preparation. */
export interface Cohort extends Refit {
  raw: MatrixData;
  preparation: OptionValues;
  outcome: Outcome;
  /** Encoded covariates × patients. */
  covariates: Matrix;
  /** The times by which risks are judged, and the numbers of genes in the short signatures. */
  horizons: number[];
  sizes: number[];
}

/** A patient's subtype alone, or the model's continuous score, which weighs every subtype. */
export type Basis = 'labels' | 'score';

/** What a model that never saw this patient says of them. Larger is higher, likelier or longer. */
export interface HeldOutPatient {
  /** The position in the cohort. */
  patient: number;
  /** In the numbering of the fold's own subtypes. */
  label: number;
  /** The outcome expected from the genes, less what covariates explain. */
  expected: Record<Basis, number>;
  /** The outcome expected from the genes and the covariates. */
  predicted: Record<Basis, number>;
  fromCovariates: number;
  /** A supervised principal component, then any risk score. */
  rivals: { score: number; predicted: number }[];
  /** The outcome expected from the covariates with the risk score's group, and with each short signature. */
  fromRiskGroup: number | undefined;
  fromShortSignatures: number[];
  /** One for each list of `Forecasts`. */
  forecasts: Record<'model' | 'clinical', number[]>;
  separation: number;
  /** For a measured outcome, its log-density under the subtypes. */
  logDensity: number;
}

export interface Fold {
  patients: HeldOutPatient[];
  /** Per subtype, in the training patients: the mean adjusted outcome, and the share. */
  subtypes: { level: number; share: number }[];
  /** The training patients, and the genes that they selected. */
  training: Resample;
}

/** The outcome's columns are withheld, so that no method can use them. */
function blinded(refit: Refit, data: MatrixData): MatrixData {
  const hidden = outcomeColumns(outcomeOptionsOf(refit.options));
  const clinical = data.clinical && {
    ...data.clinical,
    columns: data.clinical.columns.filter(({ name }) => !hidden.includes(name)),
  };
  return { ...data, clinical };
}

/** Labels from genes alone. */
export function predictBlind(refit: Refit, fit: Fit, data: MatrixData): Groups {
  const groups = methodOf(refit).predict?.(fit.model, blinded(refit, data), refit.options).groups;
  if (!groups?.extra?.predicted) throw new Error(`${refit.methodId} must predict the outcome.`);
  return groups;
}

function subtypeLevels(probabilities: Matrix, adjusted: Float64Array): Fold['subtypes'] {
  return indices(probabilities.columns).map((subtype) => {
    const weights = columnOf(probabilities, subtype);
    return { level: dot(weights, adjusted) / sum(weights) || 0, share: mean(weights) };
  });
}

/** Guards the log-density against a subtype that the genes wrongly rule out. */
const DOUBT = 0.03;

const DENSITY_STEPS = 20;

/** The density of an adjusted outcome given subtype probabilities: a normal mixture, fitted by EM. */
function outcomeDensity(fromGenes: Matrix, adjusted: Float64Array) {
  const fitTo = (informed: Matrix) => {
    const subtypes = subtypeLevels(informed, adjusted);
    const squares = (value: number) => subtypes.map(({ level }) => (value - level) ** 2);
    const variance = mean(adjusted.map((value, at) => dot(rowOf(informed, at), squares(value))));
    const kernels = (value: number) =>
      squares(value).map((square) => Math.exp(-square / (2 * variance)) + 1e-30);
    return { subtypes, variance, kernels };
  };
  let mixture = fitTo(fromGenes);
  for (let step = 0; step < DENSITY_STEPS; step++) {
    const informed = Array.from(adjusted, (value, at) => {
      const [chances, kernels] = [rowOf(fromGenes, at), mixture.kernels(value)];
      const total = dot(chances, kernels);
      return chances.map((chance, subtype) => (chance * kernels[subtype]) / total);
    });
    mixture = fitTo(fromRows(informed));
  }
  const { subtypes, variance, kernels } = mixture;
  return (chances: Float64Array, value: number) => {
    const weights = subtypes.map(({ share }, at) => (1 - DOUBT) * chances[at] + DOUBT * share);
    return Math.log(dot(weights, kernels(value))) - (LOG_TWO_PI + Math.log(variance)) / 2;
  };
}

/** The subtypes as their labels alone describe them. */
export function labelLevels(
  { ids, labels, probabilities }: Groups,
  adjusted: Float64Array,
): Fold['subtypes'] {
  const certain = groupsFromLabels(ids, labels, probabilities.columns);
  return subtypeLevels(certain.probabilities, adjusted);
}

function forecastBlind(cohort: Cohort, fit: Fit, data: MatrixData, groups: Groups): Forecasts {
  if (cohort.outcome.kind !== 'survival') return [groups.extra?.predicted.map(Number) ?? []];
  const { forecast } = methodOf(cohort);
  return cohort.horizons.map(
    (time) => forecast?.risksBy(time, fit.model, blinded(cohort, data), cohort.options) ?? [],
  );
}

/** Without `random`, as for the forward test, no penalised regression is fitted beside the method. */
function describeFold(cohort: Cohort, fit: Fit, data: Split<MatrixData>, random?: Random): Fold {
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
  const subtypes = labelLevels(groups.train, adjusted);
  const levels = subtypeLevels(groups.train.probabilities, adjusted).map(({ level }) => level);
  const withCovariates = (score: Split<Float64Array>) => {
    const model = fitOutcomeModel(outcome, withVariable(covariates.train, score.train));
    return { score: score.test, predicted: model(withVariable(covariates.test, score.test)) };
  };
  const fromLabels = withCovariates(
    both((side) => Float64Array.from(groups[side].labels, (label) => subtypes[label - 1].level)),
  );
  const fromCovariates = fitOutcomeModel(outcome, covariates.train)(covariates.test);

  const genes = scaleByTraining(both((side) => data[side].matrix.values));
  const scaled = scaleByTraining(covariates);
  const scoreData = {
    train: { outcome, genes: genes.train, covariates: scaled.train },
    test: { genes: genes.test, covariates: scaled.test },
  };
  const plan = methodOf(cohort).checks;
  const isRiskScore = plan.kind === 'held-out' && plan.isRiskScore;
  const riskScore = random && !isRiskScore ? foldRiskScore(scoreData, random) : undefined;
  const rivals = [withCovariates(supervisedComponent(genes, adjusted)), riskScore ?? []].flat();
  const fromRiskGroups = riskScore && withCovariates(riskScore.groups).predicted;
  const shortScores = random ? foldShortScores(scoreData, cohort.sizes) : [];
  const forecasts = forecastBlind(cohort, fit, data.test, groups.test);
  const clinical = clinicalForecasts(outcome, covariates, cohort.horizons);
  const separations = heldOutSeparation(genes, groups.train.labels);
  const density = outcomeDensity(groups.train.probabilities, adjusted);
  return {
    subtypes,
    training: { ids: groups.train.ids, features: fit.features },
    patients: patients.test.map((patient, at) => {
      const chances = rowOf(groups.test.probabilities, at);
      return {
        patient,
        label: groups.test.labels[at],
        expected: { labels: fromLabels.score[at], score: dot(chances, levels) },
        predicted: {
          labels: fromLabels.predicted[at],
          score: Number(groups.test.extra?.predicted[at]),
        },
        fromCovariates: fromCovariates[at],
        rivals: rivals.map(({ score, predicted }) => ({
          score: score[at],
          predicted: predicted[at],
        })),
        fromRiskGroup: fromRiskGroups?.[at],
        fromShortSignatures: shortScores.map((scores) => scores[at]),
        forecasts: {
          model: forecasts.map((list) => list[at]),
          clinical: clinical.map((list) => list[at]),
        },
        separation: separations[at],
        logDensity: density(chances, cohort.outcome.values[patient] - fromCovariates[at]),
      };
    }),
  };
}

type FoldItem = TaskItem & Split<number[]> & { isForward?: boolean };

async function fitFold(cohort: Cohort, split: FoldItem, context: Context): Promise<Fold> {
  const method = methodOf(cohort);
  const outcomes = outcomeColumns(outcomeOptionsOf(cohort.options));
  // A protected column that goes with the outcome would reach held-out patients through their batch.
  const settings = { ...cohort.preparation, ...UNPROTECTED };
  const prepared = prepare(selectSamples(cohort.raw, split.train), settings, outcomes);
  const fit = await method.fit(method.read(prepared.data, cohort.options), cohort.options, context);
  const test = applyPreparation(prepared.fitted, selectSamples(cohort.raw, split.test)).data;
  const data = { train: asMatrixData(prepared.data), test: asMatrixData(test) };
  const random = split.isForward ? undefined : context.random.fork('risk score');
  return describeFold(cohort, fit, data, random);
}

/** Redoes the preparation, the fit and its tuning on the training patients alone. */
export const foldTask = defineTask('evidence/fold', (cohort: Cohort, split: FoldItem, context) =>
  unlessRefused(() => fitFold(cohort, split, context)),
);
