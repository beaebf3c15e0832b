import type { Fit, Groups, Scored } from '../analysis/results';
import type { Addition, Cell } from '../analysis/sections';
import { toDelimited } from '../data/write';
import { rowOf } from '../numeric/matrix';
import { indices } from '../numeric/vector';

type ShowId = (id: string) => string;

function assignmentRows(groups: Groups, showId: ShowId): Cell[][] {
  const extra = Object.entries(groups.extra ?? {});
  const probabilityNames = indices(groups.probabilities.columns).map((at) => `p${at + 1}`);
  return [
    ['id', 'group', ...probabilityNames, ...extra.map(([name]) => name)],
    ...groups.ids.map((id, row) => [
      groups.memberNoun ? id : showId(id),
      groups.labels[row],
      ...rowOf(groups.probabilities, row),
      ...extra.map(([, values]) => values[row]),
    ]),
  ];
}

export function comparisonFiles(sections: Addition[]): Record<string, string> {
  const rows = sections.find(({ comparison }) => comparison)?.comparison?.rows;
  return rows ? { 'outcomes.csv': toDelimited(rows, ',') } : {};
}

/** The CSV files of a result, by name. Their names and columns are a public interface. */
export function resultTables(
  fit: Partial<Fit>,
  showId: ShowId = (id) => id,
): Record<string, string> {
  const tables: Record<string, Cell[][]> = {};
  if (fit.groups) tables['assignments.csv'] = assignmentRows(fit.groups, showId);
  const listed = [fit, ...(fit.biclusters ?? [])].flatMap(({ features = [] }) => features);
  const hasSymbols = listed.some(({ symbol }) => symbol !== undefined);
  const symbol = (text = '') => (hasSymbols ? [text] : []);
  const featureCells = (feature: Scored) => [feature.id, feature.score, ...symbol(feature.symbol)];
  if (fit.biclusters) {
    const members = fit.biclusters.flatMap(({ features, samples }, at) => [
      ...features.map((feature) => [at + 1, 'feature', ...featureCells(feature)]),
      ...samples.map(({ id, score }) => [at + 1, 'sample', showId(id), score, ...symbol()]),
    ]);
    tables['biclusters.csv'] = [
      ['bicluster', 'kind', 'id', 'score', ...symbol('symbol')],
      ...members,
    ];
  }
  if (fit.features) {
    tables['features.csv'] = [
      ['id', 'score', ...symbol('symbol')],
      ...fit.features.map(featureCells),
    ];
  }
  if (fit.map) {
    const { ids, axes, coordinates } = fit.map;
    const positions = ids.map((id, row) => [showId(id), ...rowOf(coordinates, row)]);
    tables['map.csv'] = [['id', ...axes], ...positions];
  }
  if (fit.estimates) {
    const rows = fit.estimates.map(({ name, value, interval }) => {
      return [name, value, ...(interval ?? [null, null])];
    });
    tables['estimates.csv'] = [['name', 'estimate', 'lower', 'upper'], ...rows];
  }
  if (fit.curves) {
    const rows = fit.curves.flatMap(({ group, measurement, times, mean, low, high }) =>
      times.map((time, at) => [
        group,
        measurement,
        time,
        mean[at],
        low?.[at] ?? null,
        high?.[at] ?? null,
      ]),
    );
    tables['curves.csv'] = [['group', 'measurement', 'time', 'mean', 'lower', 'upper'], ...rows];
  }
  for (const { name, columns, rows } of fit.files ?? []) {
    tables[name] = [columns, ...rows.map(([id, ...cells]) => [showId(id), ...cells])];
  }
  return Object.fromEntries(
    Object.entries(tables).map(([name, rows]) => [name, toDelimited(rows, ',')]),
  );
}
