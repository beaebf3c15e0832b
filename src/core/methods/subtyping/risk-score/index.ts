import { defineMethod } from '@core/analysis/method';
import { readPatients } from '@core/families/subtyping/cohort';
import { signatureIds } from '@core/families/subtyping/new-samples';
import { describePredicted } from '@core/families/subtyping/wording';
import { describeTime, timeUnitOf } from '@core/models/survival/baseline';
import { fitRiskScore, options, type Options } from './fit';
import { predictRisks, predictScore, type Model } from './model';
import { finding, methodsParagraph, NOUN, sections } from './sections';
import { simulateSurvival } from './simulate';

function meaning({ kind, baseline, horizons }: Model, settings: Options): string {
  if (!baseline)
    return `${describePredicted(kind, settings)} "score" is the genes’ part of it${kind === 'binary' ? ', as a log odds ratio' : ''}.`;
  const [time] = settings.survival;
  return (
    `"predicted" is the mean time without the event within the first ${describeTime(Math.max(...baseline.times), time)}. ` +
    '"score" is the log hazard ratio from the genes alone, against an average training patient.' +
    (horizons.length > 0
      ? ` Each "riskBy" is the chance of the event, from 0 to 1, by that many ${timeUnitOf(time)}.`
      : '')
  );
}

export default defineMethod({
  id: 'risk-score',
  family: 'subtyping',
  title: 'Risk score (penalised regression)',
  question: 'Which weighted sum of genes predicts my outcome?',
  whenToUse:
    'When prediction is the aim, or the outcome changes gradually with the genes. It gives a formula, a risk for each patient and risk groups, and makes no claim that the groups are kinds of disease.',
  rank: 3,
  pattern: ['123456789', '123456789', '987654321', '987654321', '000000000', '123456789'],
  groupNoun: NOUN,
  shapes: ['matrix'],
  references: [
    'Zou H, Hastie T (2005). Regularization and variable selection via the elastic net. Journal of the Royal Statistical Society B 67(2), 301–320.',
    'Simon N, Friedman J, Hastie T, Tibshirani R (2011). Regularization paths for Cox’s proportional hazards model via coordinate descent. Journal of Statistical Software 39(5), 1–13.',
  ],
  departures: [
    'The penalty is weakened in steps of a fifth (over a third for ridge), and only until held-out samples stop gaining. Genes are standardised once for all the folds of that search.',
    'No score is reported unless it makes the held-out outcomes at least e times likelier than the covariates alone do.',
  ],
  options,
  read: (data, { k, ...others }) => readPatients(data, { ...others, k: k ? [k, k] : null }),
  fit: fitRiskScore,
  unconverged: 'Use a stronger penalty, or fewer covariates.',
  predict: (model: Model, data, { covariates }) => predictScore(model, data, covariates),
  forecast: {
    meaning,
    risksBy: (time, model, data, { covariates }) => predictRisks(model, data, covariates, time),
  },
  neededFeatures: (model) => signatureIds(model),
  checks: { kind: 'held-out', isRiskScore: true },
  finding,
  sections,
  methodsParagraph,
  simulate: (random, size) =>
    size === 'quick' ? simulateSurvival(random, 40, 120) : simulateSurvival(random, 1000, 300),
});
