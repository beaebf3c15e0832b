import { defineTask, type TaskItem } from '@core/analysis/tasks';
import { mapMatrix, selectRows, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { findCentres, fuse, keepLargest, type Found } from './centres';
import { exchangeCentres, type Exchange, type SiteSettings } from './sites';

export interface Search extends SiteSettings {
  points: Matrix;
  /** Each site's rows; null to pool them. */
  sites: number[][] | null;
  smallest: number;
}

export interface Solution {
  /** What the noise's standard deviation was multiplied by. */
  multiple: number;
  /** In the units of `points`, whatever the multiple. */
  places: Float64Array[];
  searches: number;
  /** The number of centres after fusion, before small ones were dropped. */
  fused: number;
  converged: boolean;
  exchange: Exchange | null;
}

function centresOf(search: Search, random: Random): (Found & { exchange?: Exchange }) | null {
  const { points, sites, wald } = search;
  if (sites) {
    const bySite = sites.map((rows) => selectRows(points, rows));
    return exchangeCentres(bySite, search, random);
  }
  const found = findCentres(points, search, random);
  return found && { ...found, centres: fuse(found.centres, wald, wald.fusion) };
}

/** The whole algorithm at one level of noise; null when it gives too many centres. */
export function solve(search: Search, multiple: number, random: Random): Solution | null {
  const points = mapMatrix(search.points, (x) => x / multiple);
  const found = centresOf({ ...search, points }, random);
  if (!found) return null;
  const { centres, searches, converged, exchange = null } = found;
  const places = centres.map(({ place }) => place.map((x) => x * multiple));
  const kept = keepLargest(search.points, places, search.smallest);
  return { multiple, places: kept, searches, fused: places.length, converged, exchange };
}

export const solveTask = defineTask(
  'centrex/solve',
  (search: Search, { multiple }: TaskItem & { multiple: number }, { random }) =>
    solve(search, multiple, random),
);
