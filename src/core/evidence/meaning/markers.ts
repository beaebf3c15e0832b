import type { Run } from '../../analysis/run';
import { paragraph, type Section } from '../../analysis/sections';
import type { FeatureMatrix } from '../../data/dataset';
import { rowOf } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import { decimalColumn } from '../cells';
import { positionsOf } from '../features';
import { groupNoun } from '../subjects';

export interface Marker {
  feature: number;
  /** Cohen's d against all other groups. */
  effect: number;
  difference: number;
}

const SHOWN_PER_GROUP = 25;

function moments(cells: Float64Array, samples: number[]) {
  let [count, total, squares] = [0, 0, 0];
  for (const sample of samples) {
    if (Number.isNaN(cells[sample])) continue;
    count++;
    total += cells[sample];
  }
  const centre = total / count;
  for (const sample of samples) squares += (cells[sample] - centre) ** 2 || 0;
  return { count, centre, squares };
}

function markersOf({ values }: FeatureMatrix, inside: number[], outside: number[]): Marker[] {
  const markers = indices(values.rows).map((feature) => {
    const own = moments(rowOf(values, feature), inside);
    const rest = moments(rowOf(values, feature), outside);
    const difference = own.centre - rest.centre;
    const pooled = Math.sqrt((own.squares + rest.squares) / (own.count + rest.count - 2));
    // A feature that separates perfectly has no spread; it comes first, with a large finite effect.
    return {
      feature,
      difference,
      effect: difference / Math.max(pooled, Math.abs(difference) / 100),
    };
  });
  return markers
    .filter(({ effect }) => Number.isFinite(effect))
    .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect));
}

/** Per group, every feature by size of effect. Empty unless the groups are of a matrix's samples. */
export function markersByGroup({ data, fit }: Run): Marker[][] {
  const { groups } = fit;
  if (data.shape !== 'matrix' || !groups) return [];
  const labels = positionsOf(data.matrix.sampleIds, groups.ids).map((at) => groups.labels[at] ?? 0);
  const assigned = indices(labels.length).filter((sample) => labels[sample] > 0);
  return indices(groups.probabilities.columns).map((group) =>
    markersOf(
      data.matrix,
      assigned.filter((sample) => labels[sample] === group + 1),
      assigned.filter((sample) => labels[sample] !== group + 1),
    ),
  );
}

export function markerSections(run: Run): Section[] {
  if (run.data.shape !== 'matrix') return [];
  const { featureIds, symbols } = run.data.matrix;
  const rows = markersByGroup(run).flatMap((markers, group) =>
    markers
      .slice(0, SHOWN_PER_GROUP)
      .map(({ feature, effect, difference }) => [
        run.groupName(group + 1),
        featureIds[feature],
        ...(symbols ? [symbols[feature]] : []),
        effect > 0 ? 'Higher' : 'Lower',
        difference,
        effect,
      ]),
  );
  if (rows.length === 0) return [];
  const blocks: Section['blocks'] = [
    paragraph(
      'There are no p-values here: the same data made the groups, so features would differ between them even in noise.',
      'note',
    ),
    {
      type: 'table',
      id: 'marker-features',
      title: `The features that best mark each ${groupNoun(run).toLowerCase()}`,
      columns: [
        { title: groupNoun(run) },
        { title: 'Feature' },
        ...(symbols ? [{ title: 'Symbol' }] : []),
        { title: 'Direction' },
        { title: 'Difference in means', format: 'number' },
        decimalColumn('Effect size'),
      ],
      rows,
      footnotes: [
        `The effect size is the difference from all other samples in standard deviations (Cohen’s d). The ${SHOWN_PER_GROUP} largest for each are shown.`,
      ],
    },
  ];
  return [{ id: 'markers', title: 'Markers', blocks }];
}
