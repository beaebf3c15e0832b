import type { Groups } from '../../analysis/results';
import type { Checks, Run } from '../../analysis/run';
import type { Section } from '../../analysis/sections';
import type { Context } from '../../analysis/tasks';
import { codeCovariates, encodeCovariates } from '../../data/covariates';
import { asMatrixData, selectSamples, type Dataset, type MatrixData } from '../../data/dataset';
import { readOutcome } from '../../data/outcome';
import { transpose, zeros } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import { positionsOf } from '../features';
import { FOLDS, indicesOutside, splitIntoFolds } from '../folds';
import { namesIn, outcomeOptionsOf } from '../outcomes';
import { gainOver, isGraded, measurePerformance, MEASURES } from '../performance';
import { groupNoun, idsOf, oneSamplePerPatient, patientsOf } from '../subjects';
import { validationBlocks, validationMethods } from '../validation/blocks';
import { horizonsFor } from '../validation/forecasts';
import { REMARK_PAPER, remarkSection } from '../validation/remark';
import { REFITS_REFUSED, type Evidence } from '../verdict/judgement';
import { REFERENCES } from '../verdict/references';
import { alignSubtypes } from './alignment';
import { compareWithContinuum } from './continuum';
import {
  foldTask,
  labelLevels,
  predictBlind,
  type Basis,
  type Cohort,
  type Fold,
  type HeldOutPatient,
} from './fold';
import { forwardPValue, forwardSplits } from './forward-test';
import { adjustedOutcome } from './outcome-model';
import { shortSignature, signatureSizes, type SizeCurve } from './short-signature';
import { leftOutStability } from './stability';
import {
  heldOutMethods,
  heldOutSection,
  judgeContinuum,
  judgePrediction,
  predicts,
  unprotectedNote,
  type HeldOut,
} from './wording';

function fittedSamples(run: Run, data: Dataset): MatrixData {
  const all = asMatrixData(data);
  return selectSamples(all, positionsOf(idsOf(run), all.matrix.sampleIds));
}

export function cohortOf(run: Run): Cohort {
  const { method, options, fit, preparation } = run;
  const raw = fittedSamples(run, run.raw);
  const { clinical } = raw;
  const codings = clinical
    ? codeCovariates(clinical, namesIn(options.covariates), namesIn(options.categorical))
    : [];
  const outcome = readOutcome(clinical, outcomeOptionsOf(options));
  return {
    methodId: method.id,
    options: method.checks.refitOptions?.(options, fit) ?? options,
    raw,
    // Those samples are gone already, and naming an absent one is an error.
    preparation: { ...preparation, excludeSamples: [] },
    outcome,
    horizons: horizonsFor(outcome),
    sizes: signatureSizes(asMatrixData(run.data).matrix.featureIds.length, outcome.values.length),
    covariates: clinical ? transpose(encodeCovariates(clinical, codings)) : zeros(0, 0),
  };
}

/** The usual folds, and those of the forward test. Null if the method refuses a usual one. */
async function fitFolds(cohort: Cohort, foldOf: number[], context: Context) {
  const usual = indices(FOLDS).map((fold) => ({
    train: indicesOutside(foldOf, fold),
    test: indices(foldOf.length).filter((at) => foldOf[at] === fold),
  }));
  const splits = [...usual, ...forwardSplits(foldOf).slice(0, -1)];
  const results = await context.map(
    foldTask,
    cohort,
    splits.map((split, at) => ({ key: `${at}`, ...split, isForward: at >= FOLDS })),
  );
  const folds = results.slice(0, FOLDS).filter((fold) => fold !== null);
  if (folds.length < FOLDS) return null;
  return { folds, forward: results.slice(FOLDS - 1).filter((fold) => fold !== null) };
}

const patientsIn = (folds: Fold[]): HeldOutPatient[] =>
  folds.flatMap((fold) => fold.patients).sort((a, b) => a.patient - b.patient);

function assess(
  cohort: Cohort,
  folds: Fold[],
  foldOf: number[],
  independent: Set<number>,
  test: (basis: Basis) => number,
): Omit<HeldOut, 'k' | 'noun' | 'hasScore' | 'areRanges'> {
  const patients = patientsIn(folds);
  const measure = (predicted: (patient: HeldOutPatient) => number) =>
    measurePerformance(cohort.outcome, patients.map(predicted), foldOf);
  const continuum = compareWithContinuum(cohort, patients, independent);
  const covariates = measure(({ fromCovariates }) => fromCovariates);
  const tested = (basis: Basis) => {
    const performance = measure(({ predicted }) => predicted[basis]);
    return { ...performance, gain: gainOver(performance, covariates), p: test(basis) };
  };
  return {
    kind: cohort.outcome.kind,
    hasCovariates: cohort.covariates.rows > 0,
    labels: tested('labels'),
    score: tested('score'),
    covariates,
    rival: measure(({ rivals }) => rivals[continuum.rival].predicted),
    riskScore:
      patients[0].fromRiskGroup === undefined
        ? null
        : {
            score: measure(({ rivals }) => rivals[1].predicted),
            groups: measure(({ fromRiskGroup = NaN }) => fromRiskGroup),
          },
    continuum,
    counts: folds.map((fold) => fold.subtypes.length),
  };
}

function sizeCurve(
  run: Run,
  cohort: Cohort,
  folds: Fold[],
  foldOf: number[],
  heldOut: HeldOut,
): SizeCurve {
  const patients = patientsIn(folds);
  const lassos = cohort.sizes.map((size, at) => {
    const predicted = patients.map(({ fromShortSignatures }) => fromShortSignatures[at]);
    return { size, ...measurePerformance(cohort.outcome, predicted, foldOf) };
  });
  const whole = { ...heldOut.score, size: run.fit.features?.length ?? 0 };
  return { lassos, whole, covariates: heldOut.covariates };
}

function validationSection(cohort: Cohort, folds: Fold[], foldOf: number[]): Section {
  const { outcome, horizons, covariates } = cohort;
  const patients = patientsIn(folds);
  const listsOf = (source: 'model' | 'clinical') =>
    patients[0].forecasts[source].map((_, at) =>
      patients.map(({ forecasts }) => forecasts[source][at]),
    );
  const hasCovariates = covariates.rows > 0;
  const blocks = validationBlocks('held-out', {
    ...{ outcome, horizons, hasCovariates, strata: foldOf },
    model: listsOf('model'),
    clinical: listsOf('clinical'),
    notes: [
      'Each prediction is from a model that never saw that patient. ' +
        (hasCovariates
          ? 'It uses the genes and the covariates; the clinical model is a regression on the covariates alone, in the same training patients. '
          : '') +
        'The intervals do not allow for refitting, so they are somewhat narrow.',
    ],
  });
  return { id: 'validation', title: 'Validation', blocks };
}

function heldOutLabels(cohort: Cohort, folds: Fold[], fromGenes: Groups): number[] {
  const result = labelLevels(fromGenes, adjustedOutcome(cohort.outcome, cohort.covariates));
  const labels = fromGenes.ids.map(() => 0);
  for (const fold of folds) {
    const aligned = alignSubtypes(fold.subtypes, result);
    for (const { patient, label } of fold.patients) labels[patient] = aligned[label];
  }
  return labels;
}

/** The plain `heldOut` figures are those of `predicted`, the continuous score. */
function summaryOf(heldOut: HeldOut): Checks['summary'] {
  const figures = (name: string, { value, interval, gain, p }: HeldOut[Basis]) => ({
    [name]: value,
    [`${name}Low`]: interval[0],
    [`${name}High`]: interval[1],
    [`${name}Gain`]: gain.value,
    [`${name}P`]: p,
  });
  return {
    heldOutMeasure: MEASURES[heldOut.kind].name,
    ...figures('heldOutLabels', heldOut.labels),
    ...figures('heldOut', heldOut.score),
    heldOutCovariates: heldOut.covariates.value,
    heldOutContinuousScore: heldOut.rival.value,
    ...(heldOut.riskScore && {
      heldOutRiskScore: heldOut.riskScore.score.value,
      heldOutRiskGroups: heldOut.riskScore.groups.value,
    }),
    heldOutK: heldOut.counts.join(','),
    beyondGradient:
      (heldOut.continuum.beatsScore && !heldOut.areRanges) || heldOut.continuum.hasGap,
  };
}

/** Judges outcome-guided subtypes by patients whom their model never saw. */
export async function checkHeldOut(run: Run, context: Context): Promise<Evidence> {
  const cohort = cohortOf(run);
  const foldOf = splitIntoFolds(patientsOf(cohort.raw).patients, context.random.fork('folds'));
  const fitted = await fitFolds(
    cohort,
    foldOf,
    context.stage('Refitting without each part of the patients', 0, 1),
  );
  if (!fitted) return { judgements: [REFITS_REFUSED] };
  const tested = new Set(oneSamplePerPatient(cohort.raw, context.random.fork('patients')));
  const prepared = fittedSamples(run, run.data);
  const fromGenes = predictBlind(cohort, run.fit, prepared);
  const test = (basis: Basis) => forwardPValue(cohort, fitted.forward, tested, basis);
  const heldOut = {
    ...assess(cohort, fitted.folds, foldOf, tested, test),
    k: run.fit.k,
    noun: groupNoun(run).toLowerCase(),
    hasScore: isGraded(fromGenes),
    areRanges: run.fit.groups?.areRanges ?? false,
  };
  if (Number.isNaN(heldOut.labels.gain.value)) return { judgements: [REFITS_REFUSED] };
  const labels = heldOutLabels(cohort, fitted.folds, fromGenes);
  const stability = leftOutStability(run, fromGenes, labels, fitted.folds);
  const prediction = judgePrediction(heldOut);
  const continuum = prediction.reply === 'no' ? [] : [judgeContinuum(heldOut)];
  const grouped = {
    outcome: cohort.outcome,
    labels,
    groupName: (group: number) => run.groupName(group),
  };
  const short = shortSignature(
    sizeCurve(run, cohort, fitted.folds, foldOf, heldOut),
    { ...cohort, matrix: prepared.matrix },
    predicts(heldOut.score) || predicts(heldOut.labels),
  );
  const study = {
    outcome: cohort.outcome,
    covariates: namesIn(run.options.covariates),
    performance: `${FOLDS}-fold cross-validation. ${prediction.detail}`,
  };
  return {
    judgements: [prediction, ...continuum, stability.judgement],
    sections: [
      heldOutSection(heldOut, grouped),
      validationSection(cohort, fitted.folds, foldOf),
      short.section,
      { id: 'stability', title: 'Stability', blocks: stability.blocks },
      remarkSection(run, study),
    ],
    methodsParagraph:
      `${heldOutMethods(heldOut)}${unprotectedNote(run.preparation)} ${validationMethods(cohort.outcome)} ${short.methods}`.trim(),
    references: [REFERENCES.heldOut, REFERENCES.stability, REMARK_PAPER],
    summary: { ...summaryOf(heldOut), ...short.summary, ...stability.summary },
    columns: { groupHeldOut: labels },
  };
}
