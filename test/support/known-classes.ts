import { prepare } from '@core/data/prepare';
import { findColumn, tableOf, textColumn } from '@core/data/table';
import { publicCohort } from './public-cohorts';

function labelled(name, cohort, column, preparation, labelOf = (cell) => cell) {
  if (!cohort) return [];
  const { matrix } = prepare(cohort, preparation, []).data;
  const labels = findColumn(cohort.clinical, column).cells.map(labelOf);
  const columns = [textColumn('sample', matrix.sampleIds), textColumn('type', labels)];
  const data = { shape: 'matrix', matrix, clinical: tableOf('classes.csv', columns) };
  return [{ name, data, labels }];
}

/** ALL's 2,000 most variable probes (B or T) and golub (ALL or AML), with the class as `type`. */
export function cohortsWithKnownClasses() {
  return [
    ...labelled('ALL', publicCohort('all/'), 'BT', { topVariable: 2000 }, (cell) => cell[0]),
    ...labelled('golub', publicCohort('golub/', 'expression.tsv'), 'class', {}),
  ];
}
