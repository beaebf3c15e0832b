// What every clustering method shows and says.
import type { FeatureMatrix } from '@core/data/dataset';
import { rowOf, selectRows, transpose } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import { featureLabel } from '../matrices/samples';
import { groupHeatmap, groupsFinding, overviewFigure } from '../matrices/group-sections';
import { groupSizes, membersOf, type Groups } from '@core/analysis/results';
import { describeChoice, searchSection } from '@core/analysis/search/section';
import type { Block, Section, TableColumn } from '@core/analysis/sections';
import type { Clustered } from './search';

const MOST_FEATURES_LISTED = 20;

export function groupNames({ fit, groupName }: Clustered): string[] {
  return indices(fit.k).map((at) => groupName(at + 1));
}

export function groupColumns(result: Clustered): TableColumn[] {
  return groupNames(result).map((title) => ({ title, format: 'number' }));
}

/** The samples of each group, group 1 first. */
export function groupMembers(groups: Groups): number[][] {
  return indices(groups.probabilities.columns).map((at) => membersOf(groups, at + 1));
}

export function clusteringFinding(result: Clustered): string {
  return `${groupsFinding(result.fit.groups)} ${result.fit.details.reduction}`.trimEnd();
}

function sizeTable(result: Clustered): Block {
  const { groups } = result.fit;
  return {
    type: 'table',
    id: 'group-sizes',
    title: 'Size of each group',
    columns: [
      { title: 'Group' },
      { title: 'Samples', format: 'integer' },
      { title: 'Share', format: 'percent' },
    ],
    rows: groupSizes(groups).map((size, at) => {
      return [result.groupName(at + 1), size, size / groups.ids.length];
    }),
  };
}

function meanTables(result: Clustered): Block[] {
  const { matrix } = result.input;
  if (matrix.values.rows > MOST_FEATURES_LISTED) return [];
  const members = groupMembers(result.fit.groups);
  const rows = indices(matrix.values.rows).map((row) => {
    const cells = rowOf(matrix.values, row);
    const means = members.map((own) => (own.length ? mean(own.map((at) => cells[at])) : null));
    return [featureLabel(matrix, row), ...means];
  });
  const columns = [{ title: 'Feature' }, ...groupColumns(result)];
  return [
    { type: 'table', id: 'group-means', title: 'Mean of each group’s members', columns, rows },
  ];
}

/** For a method with graded memberships; `meaning` says what they are. */
export function membershipFigures(result: Clustered, meaning: string): Block[] {
  const { groups } = result.fit;
  if (result.fit.k < 2) return [];
  const samples = groupMembers(groups).flatMap((members, group) => {
    const strength = (sample: number) => rowOf(groups.probabilities, sample)[group];
    return members.toSorted((a, b) => strength(b) - strength(a));
  });
  return [
    {
      type: 'figure',
      id: 'memberships',
      title: 'How firmly each sample belongs',
      caption: `${meaning} Samples are ordered by group, the firmest members first.`,
      chart: {
        type: 'heatmap',
        values: transpose(selectRows(groups.probabilities, samples)),
        rowLabels: groupNames(result),
        columnLabels: samples.map((sample) => groups.ids[sample]),
        rowTitle: 'Groups',
        columnTitle: 'Samples',
        idsOn: 'columns',
        scale: { label: 'Membership', kind: 'sequential', limits: [0, 1] },
      },
    },
  ];
}

/** A table of pairs has sample ids for features, which an export could not mask. */
export function featuresIfAny({
  input,
  options,
}: Clustered<{ content: string }>): FeatureMatrix | null {
  return options.content === 'features' ? input.matrix : null;
}

/** `own` is the method's own section; `shown` replaces the input in the heatmap, as for counts. */
export function clusteringSections(
  result: Clustered,
  own: Omit<Section, 'id'>,
  shown: FeatureMatrix | null = result.input.matrix,
): Section[] {
  const { groups } = result.fit;
  const described = [
    sizeTable(result),
    overviewFigure(result.fit.details.overview, groups, result.groupName),
    ...(shown ? [...groupHeatmap(shown, groups), ...meanTables(result)] : []),
  ];
  return [
    { id: 'groups', title: 'Groups', blocks: described },
    { id: 'model', ...own },
    searchSection(result.fit),
  ].filter(({ blocks }) => blocks.length > 0);
}

/** A Methods paragraph around the method's own sentences. */
export function clusteringParagraph(result: Clustered, own: string): string {
  return `${result.fit.details.reduction} ${own} ${describeChoice(result.fit)}`.trimStart();
}
