// How subjects of one cluster differ, and how that carries from one period to the next.
import type { Layer, Plot } from '@core/analysis/figures';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import { formatNumber } from '@core/data/text';
import { rowOf } from '@core/numeric/matrix';
import { indices, mean, sum } from '@core/numeric/vector';
import { clustersOf, ownCovariance } from './mixture';
import type { Result } from './wording';
import {
  correlationsOf,
  crossCorrelations,
  curvePoints,
  functionsOf,
  latentCovariance,
  timesOf,
} from './summaries';

const MOST_SURFACE_POINTS = 90;

/** Every cluster's periods that have components. */
function varying({ fit, input, groupName }: Result) {
  return clustersOf(fit.model).flatMap((cluster, group) =>
    cluster.periods.flatMap((own, period) => {
      const title = `${groupName(group + 1)}, ${fit.model.design.periods[period].name}`;
      const { timeLabel } = input.diaries[period];
      return own.rank > 0 ? [{ cluster, group, period, own, title, timeLabel }] : [];
    }),
  );
}

function componentBlocks(result: Result): Block[] {
  const { design } = result.fit.model;
  const panels = varying(result).map(({ cluster, period, own, title, timeLabel }): Plot => {
    const points = curvePoints(design, period);
    const functions = functionsOf(design, cluster, period, points);
    const lines = indices(own.rank).map((at): Layer => ({
      type: 'line',
      x: timesOf(design, period, points),
      y: [...rowOf(functions, 1 + at)],
      name: `Component ${at + 1}`,
      colour: { category: at },
    }));
    return {
      type: 'plot',
      title,
      x: { label: timeLabel },
      y: { label: 'Component' },
      layers: [...lines, { type: 'reference', axis: 'y', at: 0 }],
    };
  });
  const unit = design.type === 'continuous' ? design.scale ** 2 : 1;
  const rows = varying(result).flatMap(({ cluster, own, title }) => {
    const covariance = ownCovariance(cluster, own);
    const variances = indices(own.rank).map((at) => rowOf(covariance, at)[at]);
    return variances.map((variance, at) => [
      title,
      at + 1,
      unit * variance,
      variance / sum(variances),
    ]);
  });
  return [
    {
      type: 'figure',
      id: 'components',
      title: 'Principal components',
      caption:
        'The ways in which subjects’ latent curves depart from their cluster’s mean. A flat component is a difference in level; one that crosses zero is a difference in timing.',
      chart: { type: 'panels', panels },
    },
    {
      type: 'table',
      id: 'variance-explained',
      title: 'Variance of each component',
      columns: [
        { title: 'Cluster and period' },
        { title: 'Component', format: 'integer' },
        { title: 'Variance', format: 'number' },
        { title: 'Share', format: 'percent' },
      ],
      rows,
      footnotes: [
        'Variances are on the latent scale (logit for yes/no, log for counts), with each period’s time running from 0 to 1. Shares are of the components that were kept.',
      ],
    },
  ];
}

function correlationBlocks(result: Result): Figure[] {
  const { design } = result.fit.model;
  const surfaces = varying(result).map((part) => {
    const points = Math.min(
      MOST_SURFACE_POINTS,
      Math.max(25, 2 * design.periods[part.period].basisSize),
    );
    const values = correlationsOf(latentCovariance(design, part.cluster, part.period, points));
    return { ...part, values, times: timesOf(design, part.period, points) };
  });
  const panels = design.periods.flatMap(({ name }, period): Plot[] => {
    const own = surfaces.filter((surface) => surface.period === period);
    const layers = own.map(({ values, times, group }): Layer => ({
      type: 'line',
      x: times.map((time) => time - times[0]),
      y: times.map((_, lag) =>
        mean(indices(times.length - lag).map((at) => rowOf(values, at)[at + lag])),
      ),
      name: result.groupName(group + 1),
      colour: { group: group + 1 },
    }));
    return own.slice(0, 1).map(({ timeLabel }) => ({
      type: 'plot',
      title: name,
      x: { label: `Lag (${timeLabel})` },
      y: { label: 'Mean correlation', min: -1, max: 1 },
      layers,
    }));
  });
  const byLag: Figure = {
    type: 'figure',
    id: 'correlation-by-lag',
    title: 'Mean correlation by lag',
    caption:
      'The correlation of a subject’s latent curve at two times, averaged over all pairs that far apart. Long lags rest on few pairs. With one component it can only be 1 or −1 for each pair.',
    chart: { type: 'panels', panels },
  };
  const maps = surfaces
    .filter(({ own }) => own.rank > 1)
    .map(({ values, times, title, timeLabel, group, period }): Figure => {
      const labels = times.map((time) => formatNumber(time));
      return {
        type: 'figure',
        id: `correlation-surface-${group + 1}-${period + 1}`,
        title: `Correlation surface: ${title}`,
        caption:
          'The correlation of a subject’s latent curve between every two times of the period.',
        chart: {
          type: 'heatmap',
          values,
          rowLabels: labels,
          columnLabels: labels,
          rowTitle: timeLabel,
          columnTitle: timeLabel,
          scale: { label: 'Correlation', kind: 'diverging', limits: [-1, 1] },
        },
      };
    });
  return [byLag, ...maps];
}

function crossTable({ fit, groupName }: Result): ResultTable {
  const { design, shape } = fit.model;
  const rows = clustersOf(fit.model).flatMap((cluster, group) =>
    crossCorrelations(cluster).map((value, at) => {
      const band = fit.details.intervals?.clusters[group].correlations;
      const interval = band ? `${band.low[at].toFixed(2)} to ${band.high[at].toFixed(2)}` : null;
      return [
        groupName(group + 1),
        1 + Math.floor(at / shape.ranks[1]),
        1 + (at % shape.ranks[1]),
        value,
        interval,
      ];
    }),
  );
  return {
    type: 'table',
    id: 'cross-correlations',
    title: 'Correlation of scores between the periods',
    columns: [
      { title: 'Cluster' },
      ...design.periods.map(({ name }) => ({
        title: `Component in "${name}"`,
        format: 'integer' as const,
      })),
      { title: 'Correlation', format: 'number', decimals: 2 },
      { title: '95% interval' },
    ],
    rows,
    footnotes: [
      'A positive correlation means that, within the cluster, subjects with more of the earlier component have more of the later one. Read its sign beside the components’ shapes.',
    ],
  };
}

export function variationSections(result: Result): Section[] {
  if (varying(result).length === 0) {
    return [
      {
        id: 'components',
        title: 'Components',
        blocks: [
          paragraph('The model has no components, so all subjects of a cluster share one curve.'),
        ],
      },
    ];
  }
  const [first, second = 0] = result.fit.model.shape.ranks;
  return [
    {
      id: 'components',
      title: 'Components',
      blocks: [...componentBlocks(result), ...(first * second > 0 ? [crossTable(result)] : [])],
    },
    { id: 'correlation', title: 'Correlation over time', blocks: correlationBlocks(result) },
  ];
}
