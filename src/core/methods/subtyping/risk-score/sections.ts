import { formulaTable, scoreScale } from '@core/analysis/blocks/formula-table';
import type { Fitted } from '@core/analysis/method';
import { groupSizes } from '@core/analysis/results';
import type { ResultTable, Section } from '@core/analysis/sections';
import { counted, formatNumber, listed } from '@core/data/text';
import type { Cohort } from '@core/families/subtyping/cohort';
import { geneLabeller, outcomeSection, signatureHeatmap } from '@core/families/subtyping/sections';
import { tuningFigure } from '@core/families/subtyping/tuning-figure';
import { describeOutcome } from '@core/families/subtyping/wording';
import { TUNING_FOLDS } from '@core/models/cross-validation';
import { directionOf, REGRESSION_NAMES } from '@core/models/penalised/score';
import { describeTime, riskBy } from '@core/models/survival/baseline';
import { indices } from '@core/numeric/vector';
import type { Options, Result } from './fit';

type Shown = Fitted<Options, Cohort, Result>;

export const NOUN = 'Risk group';

export function finding({ fit, input }: Shown): string {
  const outcome = describeOutcome(input.outcome);
  const { genes } = fit.model;
  if (genes.length === 0)
    return `No gene score for ${outcome} was found among ${counted(input.ids.length, 'sample')}.`;
  const sizes = listed(groupSizes(fit.groups).map(String), fit.k);
  return (
    `A score of ${counted(genes.length, 'gene')} was fitted to ${outcome}` +
    (fit.k > 1 ? `, and cut into ${fit.k} groups of ${sizes} samples. ` : '. ') +
    'It was made to fit these samples, so only held-out samples can show whether it predicts.'
  );
}

function cutsTable({ fit, groupName }: Shown): ResultTable {
  const { cuts, kind } = fit.model;
  const limit = (at: number) => (at >= 0 && at < cuts.length ? directionOf(kind) * cuts[at] : null);
  return {
    type: 'table',
    id: 'score-cuts',
    title: 'From the score to a group',
    columns: [
      { title: NOUN },
      { title: 'Score from', format: 'number' },
      { title: 'Score up to', format: 'number' },
    ],
    rows: indices(fit.k).map((at) => {
      const limits = [limit(at - 1), limit(at)];
      return [groupName(at + 1), ...(kind === 'survival' ? limits.reverse() : limits)];
    }),
    footnotes: [
      'The cuts aim at groups of equal size, and were not searched for the best p-value.',
    ],
  };
}

const FROM_TOTAL = {
  survival: 'The chance of being free of the event at a time is its constant raised to exp(total).',
  binary: 'The chance is 1 / (1 + exp(−constant − total)).',
  continuous: 'The predicted outcome is constant + total.',
};

function predictionTable({ fit, input }: Shown): ResultTable {
  const { kind, covariates, baseline, horizons, intercept } = fit.model;
  const constants = baseline
    ? horizons.map((time) => [
        `Constant at ${describeTime(time, input.outcome.name)}`,
        1 - riskBy(baseline, intercept, time),
        null,
      ])
    : [['Constant', intercept, null]];
  return {
    type: 'table',
    id: 'score-prediction',
    title: 'From the score to a prediction',
    columns: [
      { title: 'Term' },
      { title: 'Weight or constant', format: 'number' },
      { title: 'Centre', format: 'number', decimals: 3 },
    ],
    rows: [...covariates.map(({ name, effect, mean }) => [name, effect, mean]), ...constants],
    footnotes: [
      covariates.length > 0
        ? `Total = the score plus, for each covariate, weight × (value − centre); a category’s value is 1 or 0. ${FROM_TOTAL[kind]}`
        : FROM_TOTAL[kind].replace('total', 'score'),
    ],
  };
}

function signatureSection(result: Shown): Section {
  const { model, details, k } = result.fit;
  const label = geneLabeller(result);
  const terms = model.genes.map(({ mean, deviation }, at) => ({
    name: label(details.rows[at]),
    weight: model.weights[at] / deviation,
    centre: mean,
    deviation,
  }));
  return {
    id: 'signature',
    title: 'Signature',
    blocks: [
      signatureHeatmap(result, NOUN),
      formulaTable({ id: 'signature-genes', title: 'The score' }, result.input.outcome, terms),
      ...(k > 1 ? [cutsTable(result)] : []),
      predictionTable(result),
    ],
  };
}

function gridSection({ fit }: Shown): Section {
  const { grid, tuning } = fit.details;
  const points = grid.map(({ lambda, mixing, gain }) => ({
    series: mixing === 1 ? 'Lasso' : `Mixing ${mixing}`,
    category: +(mixing === 1),
    setting: lambda,
    gain,
    chosen: lambda === tuning?.lambda && mixing === tuning.mixing,
  }));
  const figure = tuningFigure(points, { label: 'Penalty', log: true, reversed: true });
  return { id: 'tuning', title: 'Settings tried', blocks: [figure] };
}

export function sections(result: Shown): Section[] {
  const { rows, grid } = result.fit.details;
  return [
    outcomeSection(result, NOUN),
    ...(rows.length > 0 ? [signatureSection(result)] : []),
    ...(grid.length > 1 ? [gridSection(result)] : []),
  ];
}

function describeTuning({ lambda, mixing, genes }: Options): string {
  if (genes !== null) return `The lasso was relaxed as far as at most ${counted(genes, 'gene')}.`;
  if (lambda !== null) return 'The penalty was set by the analyst.';
  const kinds =
    mixing === null
      ? ', for a mostly ridge penalty and for the lasso, which was preferred only if it led by more than one standard error'
      : '';
  return `The penalty was chosen by held-out log-likelihood in ${TUNING_FOLDS}-fold cross-validation${kinds}.`;
}

export function methodsParagraph({ fit, input, options }: Shown): string {
  const { outcome, codings, ids, genes } = input;
  const { tuning, rows } = fit.details;
  const columns = codings.map(({ column }) => column);
  return [
    `The outcome, ${describeOutcome(outcome)}, was related to ${counted(genes.rows.length, 'standardised feature')} in ` +
      `${counted(ids.length, 'sample')} by elastic-net ${REGRESSION_NAMES[outcome.kind]} (Zou and Hastie, 2005)` +
      (columns.length > 0 ? `, with no penalty on ${listed(columns, Infinity)}.` : '.'),
    outcome.kind === 'survival' && 'Ties and the baseline hazard followed Breslow.',
    describeTuning(options),
    tuning
      ? `With λ = ${formatNumber(tuning.lambda)} and α = ${tuning.mixing}, the score has ${counted(rows.length, 'gene')}, and is ${scoreScale(outcome)}.`
      : 'No genes were selected.',
    fit.k > 1 &&
      `It was cut into ${fit.k} groups at quantiles of the training samples’ fitted and cross-validated scores.`,
  ]
    .filter(Boolean)
    .join(' ');
}
