import type { Overview, Projection } from '@core/families/matrices/space';
import type { Fitted } from '@core/analysis/method';
import { type GroupFit, groupsFromLabels, type Groups } from '@core/analysis/results';
import { chiSquaredTail } from '@core/numeric/distributions';
import type { Matrix } from '@core/numeric/matrix';
import { assign } from './centres';
import type { Input } from './input';
import type { Options } from './options';
import type { Solution } from './search';

export interface Model {
  projection: Projection;
  deviations: Float64Array;
  places: Float64Array[];
  /** Of the noise, as fitted. */
  multiple: number;
}

export interface Details extends Pick<Solution, 'searches' | 'fused' | 'exchange'> {
  overview: Overview;
  reduction: string;
  pilotGroups: number | null;
  smallest: number;
  /** By rising multiple of the noise; null for too many groups to count. */
  sensitivity: { multiple: number; k: number | null }[];
  /** Each group's mean silhouette width; null for a group that was not among the samples scored. */
  silhouettes: (number | null)[];
}

export type Result = Fitted<Options, Input, GroupFit<Model, Details>>;

/** Each sample's nearest centre, with the p-value of its distance from it. */
export function classify(
  ids: string[],
  points: Matrix,
  { places, multiple }: Pick<Model, 'places' | 'multiple'>,
): Groups & { extra: { fitP: number[] } } {
  const { labels, gaps } = assign(points, places);
  const fitP = gaps.map((gap) => chiSquaredTail(gap / multiple ** 2, points.columns));
  const numbers = labels.map((label) => label + 1);
  return { ...groupsFromLabels(ids, numbers, places.length), extra: { fitP } };
}
