import { paragraph, type Block } from '../../analysis/sections';
import type { Outcome } from '../../data/outcome';
import { aucAt, brierAt, type Accuracy } from '../../models/survival/accuracy';
import { indices, mean } from '../../numeric/vector';
import { cellOf, decimalColumn } from '../cells';
import { gainOver, measurePerformance, withNormalInterval, type Performance } from '../performance';
import {
  calibrationPlot,
  calibrationSlope,
  meanWithInterval,
  observedRisk,
  type Figured,
} from './calibration';
import { targetsOf, type Forecasts, type Target } from './forecasts';

/** Predictions for patients whom their model never saw. */
export interface Validation {
  outcome: Outcome;
  horizons: number[];
  model: Forecasts;
  /** From the covariates alone or, without `hasCovariates`, from nothing. */
  clinical: Forecasts;
  hasCovariates: boolean;
  /** Where several models made the predictions, each patient's. */
  strata?: number[];
  /** How the predictions and the clinical model came about. */
  notes: string[];
}

type Row = [name: string, Figured];

interface Compared {
  target: Target;
  own: number[];
  clinical: number[];
}

function share({ value, influence }: Accuracy): Performance {
  const { interval } = withNormalInterval(value, influence);
  return { value, influence, interval: [Math.max(0, interval[0]), interval[1]] };
}

function riskRows(
  { hasCovariates, strata }: Validation,
  { target, own, clinical }: Compared,
): Row[] {
  const { followUp, time } = target;
  const [auc, otherAuc] = [own, clinical].map((risks) =>
    share(aucAt(followUp, risks, time, strata)),
  );
  const [brier, otherBrier] = [own, clinical].map((risks) => share(brierAt(followUp, risks, time)));
  const [{ value, interval }, expected] = [observedRisk(target, indices(own.length)), mean(own)];
  const againstClinical: Row[] = [
    ['AUC of the clinical model', otherAuc],
    ['Gain in AUC over the clinical model', gainOver(auc, otherAuc)],
  ];
  return [
    ['AUC', auc],
    ...(hasCovariates ? againstClinical : []),
    ['Brier score', brier],
    [`Brier score ${hasCovariates ? 'of the clinical model' : 'without predictors'}`, otherBrier],
    ['Fall in the Brier score with the genes', gainOver(otherBrier, brier)],
    [
      'Observed ÷ predicted events',
      { value: value / expected, interval: [interval[0] / expected, interval[1] / expected] },
    ],
  ];
}

function measuredRows({ outcome, hasCovariates }: Validation, { own, clinical }: Compared): Row[] {
  const [explained, other] = [own, clinical].map((values) => measurePerformance(outcome, values));
  const againstClinical: Row[] = [
    ['R² of the clinical model', other],
    ['Gain in R² over the clinical model', gainOver(explained, other)],
  ];
  const errors = own.map((value, at) => outcome.values[at] - value);
  return [
    ['R²', explained],
    ...(hasCovariates ? againstClinical : []),
    [`Observed − predicted, in the units of "${outcome.name}"`, meanWithInterval(errors)],
  ];
}

const SLOPE_GUIDE =
  'The calibration slope is 1 when predictions differ as much as outcomes do; below 1 they are too extreme, and above 1 too timid.';
const BRIER_GUIDE =
  'The Brier score is the mean squared error of the predicted chances: lower is better.';
const GUIDES: Record<Outcome['kind'], string[]> = {
  continuous: [SLOPE_GUIDE],
  binary: [BRIER_GUIDE, SLOPE_GUIDE],
  survival: [
    'The AUC is the chance that a patient with the event by that time had a higher predicted risk than one still free of it.',
    BRIER_GUIDE,
    'Both weigh patients by their inverse chance of remaining uncensored, and so assume that censoring is unrelated to risk.',
    `${SLOPE_GUIDE} It is from a Cox regression on log(−log(1 − risk)), up to that time.`,
  ],
};

const TOO_SHORT =
  'Calibration, the time-dependent AUC and the Brier score are not given: no usual time has 5 events before it, 10 patients followed beyond it, and a prediction.';

/** Discrimination, accuracy and calibration, beside the clinical model's. `id` starts each block's. */
export function validationBlocks(id: string, validation: Validation): Block[] {
  const { outcome, horizons, model, clinical, notes } = validation;
  const compared = targetsOf(outcome, horizons)
    .map((target, at) => ({ target, own: model[at], clinical: clinical[at] }))
    .filter(({ own }) => own.every(Number.isFinite));
  if (compared.length === 0) return [paragraph(TOO_SHORT, 'note')];
  const isTimed = outcome.kind === 'survival';
  const rows = compared.flatMap((one) => {
    const measures: Row[] = [
      ...(outcome.kind === 'continuous' ? measuredRows : riskRows)(validation, one),
      ['Calibration slope', calibrationSlope(outcome, one.target, one.own)],
    ];
    return measures.map(([name, { value, interval }]) => [
      ...(isTimed ? [one.target.label] : []),
      name,
      ...[value, ...interval].map(cellOf),
    ]);
  });
  const panels = compared.map(({ target, own }) => calibrationPlot(outcome, target, own));
  return [
    {
      type: 'figure',
      id: `${id}-calibration`,
      title: 'Calibration',
      caption:
        `Patients are grouped by their prediction. Points are each group’s observed ${isTimed ? 'risk (Kaplan–Meier)' : 'mean'} ` +
        'with its 95% interval, against its mean prediction. Right predictions lie on the dashed line.',
      chart: panels.length > 1 ? { type: 'panels', panels } : panels[0],
    },
    {
      type: 'table',
      id: `${id}-accuracy`,
      title: 'Accuracy of the predictions',
      columns: [
        ...(isTimed ? [{ title: 'By' }] : []),
        { title: 'Measure' },
        ...['Value', 'Lower 95%', 'Upper 95%'].map((title) => decimalColumn(title, 3)),
      ],
      rows,
      footnotes: [...notes, ...GUIDES[outcome.kind]],
    },
  ];
}

export function validationMethods({ kind }: Outcome): string {
  const measures = {
    survival:
      ', the cumulative/dynamic AUC and the Brier score, the last two with Kaplan–Meier censoring weights and intervals from influence functions',
    binary: ', the AUC and the Brier score',
    continuous: ' and R²',
  };
  return `Predictions were judged by the calibration slope${measures[kind]}.`;
}
