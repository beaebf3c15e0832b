import { chainSection } from '@core/analysis/blocks/chain-sections';
import { togetherHeatmap } from '@core/analysis/blocks/heatmaps';
import { groupSizes, membersOf } from '@core/analysis/results';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import { meanCurveFigures, subjectSection } from '@core/families/trajectories/figures';
import { classificationTable, cohortSection } from '@core/families/trajectories/tables';
import { covariateNames } from '@core/data/covariates';
import { counted, formatCount, formatNumber, formatPercent } from '@core/data/text';
import { baselineCovariates } from '@core/data/visits';
import { columnOf } from '@core/numeric/matrix';
import { indices, mean, standardDeviation } from '@core/numeric/vector';
import { mixingWarnings } from './convergence';
import type { Details } from './fit';
import { mixtureOf } from './options';
import { describeForecast, predictionSection } from './prediction-section';
import { groupedOf, type Result } from './result';

const curvesOf = ({ fit }: Result) => fit.details.groups.map(({ curve }) => curve);

function groupTable(result: Result): ResultTable {
  const sizes = groupSizes(groupedOf(result).groups);
  return {
    type: 'table',
    id: 'group-variability',
    title: 'Size and variability of each group',
    columns: [
      { title: 'Group' },
      { title: 'Subjects', format: 'integer' },
      { title: 'Noise SD', format: 'number' },
      { title: '95% from', format: 'number' },
      { title: '95% to', format: 'number' },
    ],
    rows: result.fit.details.groups.map(({ noiseSd }, at) => {
      return [result.groupName(at + 1), sizes[at], noiseSd.mean, noiseSd.low, noiseSd.high];
    }),
    footnotes: [
      'The noise SD is the scatter of visits around a subject’s own curve. Groups can differ in it as well as in their course.',
    ],
  };
}

function covariateTables(result: Result): ResultTable[] {
  const { visits, groups, groupName } = groupedOf(result);
  const names = covariateNames(visits.codings);
  if (names.length === 0) return [];
  const baseline = baselineCovariates(visits);
  const members = indices(result.fit.k).map((at) => membersOf(groups, at + 1));
  const rows = names.map((name, column) => {
    const values = columnOf(baseline, column);
    const { pair } = result.fit.model.design.covariates[column];
    const cells = members.map((subjects) => {
      const own = subjects.map((subject) => values[subject]);
      if (pair) return formatPercent(mean(own.map((value) => +(value === pair[1]))));
      return `${formatNumber(mean(own))} (${formatNumber(standardDeviation(own))})`;
    });
    const isIndicator = !visits.codings.some((coding) => coding.column === name);
    return [pair && !isIndicator ? `${name} = ${pair[1]}` : name, ...cells];
  });
  return [
    {
      type: 'table',
      id: 'group-covariates',
      title: 'Covariates in each group',
      columns: [{ title: 'Covariate' }, ...members.map((_, at) => ({ title: groupName(at + 1) }))],
      rows,
      footnotes: [
        'Mean (SD), or the share of subjects. The covariates helped to form the groups, so tests of these differences would not be valid.',
      ],
    },
  ];
}

function countNotes({ fit, options }: Result): Block[] {
  const { medianCount } = fit.details;
  if (options.k !== null || medianCount <= fit.k) return [];
  const note = `A typical draw had ${medianCount} clusters, more than the ${counted(fit.k, 'group')} shown. The others changed members from draw to draw, so that no subject most probably belongs to them.`;
  return [paragraph(note, 'note')];
}

function countFigure({ countShares, smallestCluster }: Details): Figure {
  return {
    type: 'figure',
    id: 'cluster-count',
    title: 'How many clusters',
    caption:
      `The share of sweeps with each number of clusters of at least ${formatCount(smallestCluster)} subjects. ` +
      'A mixture also adds clusters to follow curved effects and skewed noise, so it tends to overstate the number of kinds of subject.',
    chart: {
      type: 'plot',
      x: { label: 'Number of clusters', categories: countShares.map((_, at) => `${at + 1}`) },
      y: { label: 'Share of sweeps', min: 0 },
      layers: [
        {
          type: 'bars',
          positions: indices(countShares.length),
          values: countShares,
          colour: 'accent',
        },
      ],
    },
  };
}

function coClusteringFigure(result: Result): Figure {
  const { ids, labels } = groupedOf(result).groups;
  const { subjects, shares } = result.fit.details.coClustering;
  const shown = { ids: subjects.map((at) => ids[at]), labels: subjects.map((at) => labels[at]) };
  const thinned = subjects.length < ids.length ? ` A sample of ${subjects.length} is shown.` : '';
  return {
    type: 'figure',
    id: 'co-clustering',
    title: 'Who shares a cluster',
    caption: `For each pair of subjects, the share of posterior draws that put both in one cluster. Solid blocks on the diagonal are clear groups.${thinned}`,
    chart: togetherHeatmap(shares, shown, {
      members: 'Subjects',
      group: 'Group',
      scale: 'Share of draws together',
    }),
  };
}

export function sections(result: Result): Section[] {
  const { details } = result.fit;
  const grouped = groupedOf(result);
  const note = 'Each curve is the average over the group’s members at their own covariates.';
  const curves = meanCurveFigures(grouped, curvesOf(result), { note, bandKind: 'credible' });
  const clustering: Section = {
    id: 'clustering',
    title: 'Clustering',
    blocks: [
      ...countNotes(result),
      countFigure(details),
      coClusteringFigure(result),
      ...(result.fit.k > 1 ? [classificationTable(grouped)] : []),
    ],
  };
  return [
    {
      id: 'trajectories',
      title: 'Trajectories',
      blocks: [...curves, groupTable(result), ...covariateTables(result)],
    },
    predictionSection(result),
    ...(mixtureOf(result.options) === 'single' ? [] : [clustering]),
    chainSection(
      details.traces,
      details.diagnostics,
      details.monitoredSweeps,
      mixingWarnings(details),
    ),
    cohortSection(grouped, result.data),
  ];
}

export function describeSubject(result: Result, id: string): Section {
  const section = subjectSection(groupedOf(result), id, curvesOf(result));
  const { visits, unmeasured } = result.input;
  const forecast = result.fit.details.forecasts[[...visits.ids, ...unmeasured.ids].indexOf(id)];
  if (!forecast) return section;
  const blocks = visits.ids.includes(id)
    ? section.blocks
    : [paragraph('This subject has no visits.')];
  return { ...section, blocks: [...blocks, paragraph(describeForecast(result, forecast))] };
}
