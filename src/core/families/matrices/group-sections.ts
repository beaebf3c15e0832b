import type { FeatureMatrix } from '@core/data/dataset';
import { counted, formatCount, formatPercent, listed } from '@core/data/text';
import { rowOf } from '@core/numeric/matrix';
import { argMax, indices, mean, order, sum, variance } from '@core/numeric/vector';
import type { Colour, Plot } from '@core/analysis/figures';
import { groupSizes, membersOf, type Groups } from '@core/analysis/results';
import type { Figure } from '@core/analysis/sections';
import { featureHeatmap } from './heatmap';
import type { Overview } from './space';

type GroupName = (group: number) => string;

const HEATMAP_FEATURES = 60;

/** "The 120 samples fall into 3 groups, of 50, 40 and 30." */
export function groupsFinding(groups: Groups): string {
  const sizes = groupSizes(groups).filter((size) => size > 0);
  const samples = counted(groups.ids.length, 'sample');
  const unassigned = groups.ids.length - sum(sizes);
  const rest = unassigned > 0 ? ` No group was given to ${counted(unassigned, 'sample')}.` : '';
  if (sizes.length < 2) return `The ${samples} were not divided into separate groups.${rest}`;
  const described = listed(sizes.map(formatCount), 12);
  return `The ${samples} were divided into ${sizes.length} groups, of ${described}.${rest}`;
}

/** Samples that are drawn alike. */
export interface SampleSet {
  name: string;
  colour: Colour;
  samples: number[];
}

export function overviewPlot({ scores, shares }: Overview, ids: string[], sets: SampleSet[]): Plot {
  const label = (at: number) => `Component ${at + 1} (${formatPercent(shares[at])} of variance)`;
  const flat = scores.columns < 2;
  return {
    type: 'plot',
    x: { label: label(0) },
    y: { label: flat ? 'Order in the file' : label(1) },
    layers: sets
      .filter(({ samples }) => samples.length > 0)
      .map(({ samples, ...style }) => ({
        type: 'points',
        ...style,
        x: samples.map((sample) => rowOf(scores, sample)[0]),
        y: samples.map((sample) => (flat ? sample + 1 : rowOf(scores, sample)[1])),
        ids: samples.map((sample) => ids[sample]),
      })),
  };
}

export function overviewFigure(overview: Overview, groups: Groups, groupName: GroupName): Figure {
  const sets = indices(groups.probabilities.columns + 1).map((group) => ({
    name: group === 0 ? 'Unassigned' : groupName(group),
    colour: { group },
    samples: membersOf(groups, group),
  }));
  return {
    type: 'figure',
    id: 'groups-overview',
    title: 'The samples, by group',
    caption:
      'Each point is a sample, placed by the leading principal components and coloured by its group. Groups that overlap here may differ in other directions.',
    chart: overviewPlot(overview, groups.ids, sets),
  };
}

/** The features whose group means differ most; nothing when there is only one group. */
export function groupHeatmap(matrix: FeatureMatrix, groups: Groups): Figure[] {
  const members = indices(groups.probabilities.columns)
    .map((at) => membersOf(groups, at + 1))
    .filter((samples) => samples.length > 0);
  if (members.length < 2) return [];
  const profiles = indices(matrix.values.rows).map((row) => {
    const cells = rowOf(matrix.values, row);
    const centre = mean(cells);
    const shifts = members.map((samples) => mean(samples.map((at) => cells[at])) - centre);
    const between = sum(shifts.map((shift, group) => members[group].length * shift ** 2));
    return { row, peak: argMax(shifts), explained: between / variance(cells) || 0 };
  });
  const rows = profiles
    .sort((a, b) => b.explained - a.explained)
    .slice(0, HEATMAP_FEATURES)
    .sort((a, b) => a.peak - b.peak)
    .map(({ row }) => row);

  return [
    {
      type: 'figure',
      id: 'groups-heatmap',
      title: 'The features that differ most between groups',
      caption: `The ${counted(rows.length, 'feature')} with the largest share of variance between groups, each standardised. They were chosen for separating these groups, so the picture describes the groups and is not evidence for them.`,
      chart: featureHeatmap(matrix, rows, order(groups.labels), groups.labels),
    },
  ];
}
