import { histogram } from '@core/analysis/blocks/distribution-layers';
import type { Plot } from '@core/analysis/figures';
import type { Searched } from '@core/analysis/search/choice';
import { searchSection } from '@core/analysis/search/section';
import { componentTable, ellipseFigure } from '@core/families/grouping/ellipses';
import { featureLabel, type Samples } from '@core/families/matrices/samples';
import { groupHeatmap, groupsFinding } from '@core/families/matrices/group-sections';
import type { Fitted } from '@core/analysis/method';
import type { GroupFit } from '@core/analysis/results';
import type { Block, Figure, Section } from '@core/analysis/sections';
import { counted, formatNumber } from '@core/data/text';
import { columnOf } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import type { Details, Model } from './fit';
import type { Options } from './options';
import { bestThreshold } from './threshold';

type Result = Fitted<Options, Samples, Searched<GroupFit<Model, Details>>>;

export function finding({ fit }: Result): string {
  return `${groupsFinding(fit.groups)} ${fit.details.reduction}`.trim();
}

function splitGainBlocks({ fit, groupName }: Result): Block[] {
  if (fit.k < 2) return [];
  const rows = fit.details.splitGains.flatMap((gains, first) =>
    gains
      .map((gain, second) => [groupName(first + 1), groupName(second + 1), gain])
      .slice(first + 1),
  );
  return [
    {
      type: 'table',
      id: 'split-gains',
      title: 'What keeping each pair apart gains',
      columns: [{ title: 'Group' }, { title: 'Other group' }, { title: 'Gain', format: 'number' }],
      rows,
      footnotes: [
        'The cross-entropy with the two pooled, minus that with them apart, in nats per sample. A positive gain favours the split; it is not a test, and chance alone gives small ones.',
      ],
    },
  ];
}

function thresholdBlocks({ fit, input: { matrix } }: Result): Block[] {
  const isSingle = matrix.values.rows === 1;
  const values = isSingle ? matrix.values.values : columnOf(fit.details.overview.scores, 0);
  const threshold = bestThreshold(values, fit.details.smallest);
  if (!threshold) return [];
  const { cut, gain } = threshold;
  return [
    {
      type: 'figure',
      id: 'one-variable-cut',
      title: 'The best single cut',
      caption: `Of all cuts of this one variable into two normal groups, the line at ${formatNumber(cut)} has the lowest cross-entropy. It gains ${formatNumber(gain)} nats per sample over one group${gain > 0 ? '' : ', so one group describes this variable better'}.`,
      chart: {
        type: 'plot',
        x: { label: isSingle ? featureLabel(matrix, 0) : 'Component 1' },
        y: { label: 'Samples (%)' },
        layers: [histogram(values), { type: 'reference', axis: 'x', at: cut }],
      },
    },
  ];
}

function sweepFigure({ trace }: Details): Figure {
  const panel = (y: Plot['y'], values: number[]): Plot => ({
    type: 'plot',
    x: { label: 'Step', integer: true },
    y,
    layers: [{ type: 'line', x: indices(trace.length), y: values }],
  });
  const costs = trace.map(({ cost }) => cost);
  const counts = trace.map(({ k }) => k);
  return {
    type: 'figure',
    id: 'sweeps',
    title: 'How the best start settled',
    caption:
      'Cross-entropy and the number of groups after each sweep or merger. Moving a sample lowers the cross-entropy; removing a group can raise it.',
    chart: {
      type: 'panels',
      panels: [
        panel({ label: 'Cross-entropy (nats per sample)' }, costs),
        panel({ label: 'Groups', integer: true }, counts),
      ],
    },
  };
}

function startsFigure({ preferred }: Details): Figure {
  const positions = [...new Set(preferred)].sort((a, b) => a - b);
  const values = positions.map((k) => preferred.filter((own) => own === k).length);
  return {
    type: 'figure',
    id: 'groups-by-start',
    title: 'The number of groups across starts',
    caption: `The number of groups that each of ${counted(preferred.length, 'start')} ended with. Wide disagreement means that the data do not settle it.`,
    chart: {
      type: 'plot',
      x: { label: 'Number of groups', integer: true },
      y: { label: 'Starts', integer: true },
      layers: [{ type: 'bars', positions, values, colour: 'accent' }],
    },
  };
}

export function sections(result: Result): Section[] {
  const { fit, input, groupName } = result;
  const { details } = fit;
  const groups = fit.groups;
  const described = [
    ellipseFigure(details.overview, groups, groupName),
    componentTable(input.matrix, fit.model, groups, groupName),
    ...groupHeatmap(input.matrix, groups),
  ];
  const searched = [
    ...splitGainBlocks(result),
    ...thresholdBlocks(result),
    startsFigure(details),
    sweepFigure(details),
  ];
  return [{ id: 'groups', title: 'Groups', blocks: described }, searchSection(fit, searched)];
}

const STARTS = { spread: 'k-means++', centres: 'random-centre', labels: 'random-label' };

export function methodsParagraph({ fit: { details, k, search }, options }: Result): string {
  const wasChosen = options.family === 'automatic' && options.families.length === 0;
  const algorithm = options.algorithm === 'lloyd' ? 'Lloyd’s' : 'Hartigan’s';
  const compared = options.penalty
    ? 'cross-entropy plus the cost of the parameters (half of ln n each, with a small-sample correction for full covariances)'
    : 'cross-entropy';
  return [
    details.reduction,
    `Samples were grouped by cross-entropy clustering (Tabor and Spurek) with ${details.shape} Gaussian groups and ${algorithm} algorithm, from ${counted(options.starts, `${STARTS[options.start]} start`)} of ${counted(details.startingGroups, 'group')}.`,
    wasChosen ? 'The shape was chosen automatically.' : '',
    `Every group had to hold at least ${counted(details.smallest, 'sample')}.`,
    search.trials.length > 1
      ? `Surviving groups were merged pair by pair and refitted, and solutions were compared by ${compared}.`
      : `Starts were compared by ${compared}.`,
    `The solution shown has ${counted(k, 'group')} and a cross-entropy of ${formatNumber(details.cost, 4)} nats per sample.`,
  ]
    .filter(Boolean)
    .join(' ');
}
