import type { Layer } from '@core/analysis/figures';
import {
  paragraph,
  type Figure,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { visitCounts } from '@core/families/trajectories/figures';
import { formatCount, formatNumber, formatPercent } from '@core/data/text';
import { indices, linearSpace, order } from '@core/numeric/vector';
import type { Forecast } from './forecast';
import type { Result } from './result';

const MOST_DRAWN = 400;
const exactly = (value: number): string => formatNumber(value, 6);

/** To follow "predicted". */
export function describeTarget({ options, input }: Result): string {
  const { at, followUpEnd } = options;
  const time = `time ${at === null ? formatNumber(input.usualTime, 4) : exactly(at)} (${input.visits.timeLabel})`;
  if (followUpEnd === null)
    return `at ${time}${at === null ? ', the median of the last visits' : ''}`;
  const end = `at the end of follow-up (${followUpEnd})`;
  return at === null ? end : `at ${time} or, if earlier, ${end}`;
}

function describeThreshold({ options: { threshold, direction } }: Result): string {
  return threshold === null ? '' : `at or ${direction} ${exactly(threshold)}`;
}

export function describeIncidence(result: Result): string {
  const [share] = result.fit.details.incidence;
  if (!share) return '';
  const ends = share.interval?.map((end) => formatPercent(end, 1));
  const interval = ends ? ` (95% interval ${ends.join(' to ')})` : '';
  const known = result.options.diagnosed === null ? '' : ' were diagnosed or';
  return `An estimated ${formatPercent(share.value, 1)} of subjects${interval}${known} would measure ${describeThreshold(result)} then.`;
}

export function describeForecast(
  result: Result,
  { time, mean, low, high, chance }: Forecast,
): string {
  return (
    `The predicted value at time ${formatNumber(time, 4)} is ${formatNumber(mean)} ` +
    `(95% interval for a measurement, ${formatNumber(low)} to ${formatNumber(high)}).` +
    (chance === null
      ? ''
      : ` The chance of a measurement ${describeThreshold(result)} is ${formatPercent(chance)}.`)
  );
}

function forecastFigure(result: Result): Figure {
  const { forecasts } = result.fit.details;
  const { threshold } = result.options;
  const ranked = order(forecasts.map(({ mean }) => mean));
  const count = Math.min(MOST_DRAWN, ranked.length);
  const ranks = linearSpace(1, ranked.length, count).map(Math.round);
  const part = (name: 'mean' | 'low' | 'high') =>
    ranks.map((rank) => forecasts[ranked[rank - 1]][name]);
  const layers: Layer[] = [
    {
      type: 'band',
      x: ranks,
      low: part('low'),
      high: part('high'),
      name: '95% interval',
      colour: 'muted',
    },
    { type: 'line', x: ranks, y: part('mean'), name: 'Prediction', colour: 'accent' },
  ];
  if (threshold !== null) layers.push({ type: 'reference', axis: 'y', at: threshold });
  return {
    type: 'figure',
    id: 'ranked-predictions',
    title: 'Predictions, from lowest to highest',
    caption:
      'Each subject’s posterior mean, with a 95% interval for a new measurement.' +
      (threshold === null ? '' : ' The horizontal line is the threshold.') +
      (count < ranked.length ? ` An evenly spaced ${formatCount(count)} are drawn.` : ''),
    chart: {
      type: 'plot',
      x: { label: 'Subjects, by rank', integer: true },
      y: { label: result.input.visits.measures[0] },
      layers,
    },
  };
}

function forecastTable(result: Result): ResultTable {
  const { visits, unmeasured } = result.input;
  const { forecasts, agreements } = result.fit.details;
  const ids = [...visits.ids, ...unmeasured.ids];
  const counts = visitCounts(visits);
  const columns: TableColumn[] = [
    { title: 'Subject', format: 'id' },
    { title: 'Visits', format: 'integer' },
    ...['Time', 'Predicted', '95% from', '95% to'].map(
      (title) => ({ title, format: 'number' }) as const,
    ),
  ];
  if (result.options.threshold !== null) {
    columns.push({ title: `Chance ${describeThreshold(result)}`, format: 'percent' });
  }
  if (agreements) columns.push({ title: 'Chains agree' });
  return {
    type: 'table',
    id: 'predictions',
    title: 'Prediction for each subject',
    columns,
    rows: indices(ids.length).map((at) => {
      const { time, mean, low, high, chance } = forecasts[at];
      return [
        ids[at],
        counts[at] ?? 0,
        time,
        mean,
        low,
        high,
        ...(chance === null ? [] : [chance]),
        ...(agreements ? [agreements[at] ? 'Yes' : 'No'] : []),
      ];
    }),
    footnotes: [
      'Intervals and chances are for a new measurement, so they include its noise.',
      ...(agreements
        ? ['Where the chains do not agree, another run could give a different prediction.']
        : []),
    ],
  };
}

function incidenceTable({ fit: { details }, input }: Result): ResultTable {
  const rate = `The rate divides the cases by the follow-up from time 0 to each prediction (${input.visits.timeLabel}).`;
  return {
    type: 'table',
    id: 'pooled-incidence',
    title: 'Pooled incidence',
    columns: [
      { title: 'Measure' },
      ...['Estimate', '95% from', '95% to'].map((title) => ({ title, format: 'number' }) as const),
    ],
    rows: details.incidence.map(({ name, value, interval }) => [
      name,
      value,
      ...(interval ?? [null, null]),
    ]),
    footnotes: [
      `Pooled over ${formatCount(details.savedDraws)} imputations by Rubin’s rules. Subjects who were beyond the threshold from the start count too; for new cases only, leave them out of the file.`,
      ...(details.incidence.length > 1 ? [rate] : []),
    ],
  };
}

export function predictionSection(result: Result): Section {
  const lead = `Each subject’s ${result.input.visits.measures[0]} was predicted ${describeTarget(result)}.`;
  const caution =
    'Predictions assume that who was measured, and when, does not depend on the values that went unmeasured. They take no account of death.';
  return {
    id: 'predictions',
    title: 'Predictions',
    blocks: [
      paragraph(`${lead} ${describeIncidence(result)}`.trim()),
      paragraph(caution, 'note'),
      forecastFigure(result),
      ...(result.fit.details.incidence.length > 0 ? [incidenceTable(result)] : []),
      forecastTable(result),
    ],
  };
}
