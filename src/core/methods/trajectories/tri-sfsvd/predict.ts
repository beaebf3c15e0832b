import { groupsFromLabels, type Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { counted, formatNumber } from '@core/data/text';
import { readVisits, selectMeasures } from '@core/data/visits';
import { indices } from '@core/numeric/vector';
import type { Model } from './fit';
import { assignGroups } from './groups';
import { valuesOn } from './input';
import { nonZero, scoreSubjects } from './layers';
import type { Options } from './options';

/** Scores new subjects on the fitted curves, each visit at the nearest time point. */
export function predictGroups(model: Model, data: Dataset, options: Options): Prediction {
  const names = model.features.map(({ name }) => name);
  const visits = selectMeasures(readVisits(data, options, { severalMeasures: 'any' }), names);
  const [first, last] = model.timeRange;
  const isInside = (time: number) => time >= first && time <= last;
  const outside = visits.times.filter((time) => !isInside(time)).length;
  const width = visits.values.columns;
  visits.times.forEach((time, visit) => {
    if (!isInside(time)) visits.values.values.fill(NaN, visit * width, (visit + 1) * width);
  });
  const { values, warnings } = valuesOn(model, visits);
  const groups = assignGroups(
    visits.ids,
    scoreSubjects(values, model.layers, model, options),
    model.centres,
  );
  const rows = model.layers.flatMap(({ loadings }) => nonZero(loadings));
  const unseen = indices(values.columns).filter((subject) => {
    return (
      rows.length > 0 &&
      rows.every((row) => Number.isNaN(values.values[row * values.columns + subject]))
    );
  });
  for (const subject of unseen) groups.labels[subject] = 0;
  if (outside > 0) {
    warnings.push(
      `Left out ${counted(outside, 'visit')} outside the times that the model was fitted to ` +
        `(${formatNumber(first)} to ${formatNumber(last)}). Check that the time is in the same unit.`,
    );
  }
  if (unseen.length > 0)
    warnings.push(
      `Gave no group to ${counted(unseen.length, 'subject')} never measured inside a layer’s time windows.`,
    );
  return {
    groups: {
      ...groups,
      ...groupsFromLabels(groups.ids, groups.labels, groups.probabilities.columns),
    },
    warnings,
  };
}
