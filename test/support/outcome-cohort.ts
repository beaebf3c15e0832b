import { groupsFromLabels } from '@core/analysis/results';
import { numberColumn, textColumn } from '@core/data/table';
import { survivalByGroup } from '@core/evidence';
import kMeans from '@core/methods/grouping/kmeans';
import { zeros } from '@core/numeric/matrix';
import reference from '../reference/outcome-models.json';
import { matrixData } from './verdict-designs';

export const cohort = reference.data;
export const SURVIVAL = { survival: ['time', 'status'], event: ['1'], censored: ['0', '2'] };

/** A result whose groups are those of R's reference cohort, with any further or changed columns. */
export function cohortRun(more = {}) {
  const { group, ...clinical } = { ...cohort, ...more };
  const columns = Object.entries(clinical).map(([name, cells]) =>
    typeof cells[0] === 'string'
      ? textColumn(name, cells)
      : numberColumn(
          name,
          cells.map((cell) => cell ?? NaN),
        ),
  );
  const data = matrixData(zeros(2, group.length), columns);
  const fit = { k: 3, groups: groupsFromLabels(data.matrix.sampleIds, group, 3) };
  return {
    method: kMeans,
    options: {},
    data,
    raw: data,
    fit,
    groupName: (label) => `Group ${label}`,
  };
}

/** The section, and the lines of outcomes.csv for one measure and model. */
export function compare(options, run = cohortRun(), provenance = {}) {
  const section = survivalByGroup(run, options, provenance);
  const [header, ...rows] = section.comparison.rows;
  const lines = rows.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]])));
  const found = (measure, model = null) =>
    lines.filter((line) => line.measure === measure && line.model === model);
  return { section, lines, found };
}
