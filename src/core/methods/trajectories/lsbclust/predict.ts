import type { Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { readVisits, selectMeasures } from '@core/data/visits';
import { nearestCentres } from '@core/models/kmeans';
import { groupsOf, type Model } from './fit';
import { completeTables, scaled } from './input';
import type { Options } from './options';
import { partOf } from './parts';

/** Gives each new subject the nearest centre of every grouping. */
export function predictGroups(model: Model, data: Dataset, options: Options): Prediction {
  const all = selectMeasures(readVisits(data, options, { severalMeasures: 'any' }), model.markers);
  const { visits, tables, warnings } = completeTables(all, model.schedule, options);
  if (tables.rows === 0) {
    const message = `No subject in ${all.source} has every marker at every visit of the model. Check the times and their unit.`;
    throw new InputError('incomplete-tables', message);
  }
  const prepared = scaled(tables, model.scaling);
  const groupings = model.parts.map(({ part, centres }) => {
    const nearest = nearestCentres(partOf(prepared, model.layout, part), centres);
    return { part, k: centres.rows, labels: Array.from(nearest, (group) => group + 1) };
  });
  return { groups: groupsOf(visits.ids, groupings), warnings };
}
