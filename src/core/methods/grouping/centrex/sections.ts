import type { Layer } from '@core/analysis/figures';
import { groupHeatmap, overviewFigure } from '@core/families/matrices/group-sections';
import { groupSizes, type Groups } from '@core/analysis/results';
import { paragraph, type Figure, type ResultTable, type Section } from '@core/analysis/sections';
import { counted, formatNumber, listed } from '@core/data/text';
import { indices, mean, order, variance } from '@core/numeric/vector';
import { MOST_CENTRES } from './centres';
import type { Result } from './result';

const PROFILE_DIMENSIONS = 50;

function groupTable({ fit, options, groupName }: Result, groups: Groups): ResultTable {
  const fitP = groups.extra?.fitP ?? [];
  const misfits = groups.labels.filter((_, at) => Number(fitP[at]) < options.alpha);
  return {
    type: 'table',
    id: 'group-fit',
    title: 'How well the samples fit their groups',
    columns: [
      { title: 'Group' },
      { title: 'Samples', format: 'integer' },
      { title: 'Too far from the centre', format: 'integer' },
      { title: 'Mean silhouette width', format: 'number', decimals: 2 },
    ],
    rows: groupSizes(groups).map((size, at) => [
      groupName(at + 1),
      size,
      misfits.filter((label) => label === at + 1).length,
      fit.k > 1 ? fit.details.silhouettes[at] : null,
    ]),
    footnotes: [
      `Too far means a fit p-value (fitP among the assignments) below ${options.alpha}. Silhouette widths are in units of the noise, on at most 1,000 samples.`,
    ],
  };
}

function profileFigures({ fit: { model }, groupName }: Result): Figure[] {
  const { places } = model;
  if (places.length < 2) return [];
  const spreads = indices(places[0].length).map((at) => variance(places.map((own) => own[at])));
  const shown = order(spreads, 'down').slice(0, PROFILE_DIMENSIONS);
  const names = model.projection.axes ? null : model.projection.featureIds;
  const layers = places.map((place, at): Layer => ({
    type: 'line',
    name: groupName(at + 1),
    colour: { group: at + 1 },
    x: indices(shown.length),
    y: shown.map((dimension) => place[dimension]),
    markers: true,
  }));
  return [
    {
      type: 'figure',
      id: 'centre-profiles',
      title: 'The centres',
      caption: `Each group’s centre on the ${counted(shown.length, 'dimension')} where centres differ most, in standard deviations of the noise from the mean of all samples.`,
      chart: {
        type: 'plot',
        x: {
          label: names ? 'Feature' : 'Whitened dimension',
          categories: shown.map((at) => names?.[at] ?? `${at + 1}`),
        },
        y: { label: 'Centre (noise units)' },
        layers,
      },
    },
  ];
}

function sensitivityFigure({ fit: { details, model } }: Result): Figure {
  const countable = details.sensitivity.flatMap(({ multiple, k }) => (k ? [{ multiple, k }] : []));
  const beyond = details.sensitivity.filter(({ k }) => k === null);
  const note =
    beyond.length > 0
      ? ` At ${listed(
          beyond.map(({ multiple }) => formatNumber(multiple)),
          beyond.length,
        )} there were more than ${MOST_CENTRES} centres.`
      : '';
  const x = countable.map(({ multiple }) => multiple);
  return {
    type: 'figure',
    id: 'noise-sensitivity',
    title: 'The number of groups against the assumed noise',
    caption: `The whole analysis, repeated with the noise’s standard deviation multiplied as shown; the line marks the result. Trust a number that holds on both sides of it.${note}`,
    chart: {
      type: 'plot',
      x: { label: 'Multiple of the noise' },
      y: { label: 'Number of groups', integer: true },
      layers: [
        { type: 'line', x, y: countable.map(({ k }) => k), markers: true },
        { type: 'reference', axis: 'x', at: model.multiple },
      ],
    },
  };
}

function siteSections({ fit, input: { sites } }: Result, { labels }: Groups): Section[] {
  const { exchange, fused } = fit.details;
  if (!exchange || !sites) return [];
  const { held, numbersSent } = exchange;
  const agreement = held.map((counts) => 100 * mean(counts.map((count) => +(count === fused))));
  const figure: Figure = {
    type: 'figure',
    id: 'site-agreement',
    title: 'Agreement between sites',
    caption: `The share of sites holding ${counted(fused, 'centre')}, the number in their combined result, after each round.`,
    chart: {
      type: 'plot',
      x: { label: 'Round', integer: true },
      y: { label: 'Sites (%)', min: 0, max: 100 },
      layers: [{ type: 'line', x: held.map((_, at) => at + 1), y: agreement, markers: true }],
    },
  };
  const titles = ['Samples', 'Centres alone', 'Centres after exchange', 'Groups with samples here'];
  const table: ResultTable = {
    type: 'table',
    id: 'sites',
    title: 'The sites',
    columns: [{ title: 'Site' }, ...titles.map((title) => ({ title, format: 'integer' as const }))],
    rows: sites.map(({ name, samples }, at) => [
      name,
      samples.length,
      held[0][at],
      held[held.length - 1][at],
      new Set(samples.map((sample) => labels[sample])).size,
    ]),
  };
  const note = paragraph(
    `The sites, simulated on this computer, exchanged ${counted(numbersSent, 'number')}. Sharing summaries is no guarantee of privacy: a centre with one member is that sample.`,
  );
  return [{ id: 'sites', title: 'Sites', blocks: [note, figure, table] }];
}

export function sections(result: Result): Section[] {
  const { fit, input, groupName } = result;
  const { overview, searches, fused } = fit.details;
  const groups = fit.groups;
  const described = [
    overviewFigure(overview, groups, groupName),
    groupTable(result, groups),
    ...profileFigures(result),
    ...groupHeatmap(input.matrix, groups),
  ];
  const counts = paragraph(
    `${counted(searches, 'search', 'searches')} for a centre left ${counted(fused, 'centre')} after fusion, of which ${fit.k} became groups.`,
  );
  return [
    { id: 'groups', title: 'Groups', blocks: described },
    { id: 'search', title: 'How many groups', blocks: [counts, sensitivityFigure(result)] },
    ...siteSections(result, groups),
  ];
}
