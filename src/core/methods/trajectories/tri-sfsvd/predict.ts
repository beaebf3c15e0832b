import type { Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { counted, formatNumber } from '@core/data/text';
import { readVisits, selectMeasures } from '@core/data/visits';
import type { Model } from './fit';
import { assignGroups, seenInLayers, unseenWarnings } from './groups';
import { valuesOn } from './input';
import { scoreSubjects } from './layers';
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
  const isSeen = seenInLayers(values, model.layers);
  const scores = scoreSubjects(values, model.layers, model, options);
  const groups = assignGroups(visits.ids, scores, model.centres, isSeen);
  if (outside > 0) {
    warnings.push(
      `Left out ${counted(outside, 'visit')} outside the times that the model was fitted to ` +
        `(${formatNumber(first)} to ${formatNumber(last)}). Check that the time is in the same unit.`,
    );
  }
  return { groups, warnings: [...warnings, ...unseenWarnings(isSeen)] };
}
