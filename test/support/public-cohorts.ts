import { readFileSync } from 'node:fs';
import { bytesSource, readData } from '@core/data/read';
import { publicData } from './targets';

function read(path, as) {
  const file = publicData(path);
  return file && readData(bytesSource(path, readFileSync(file)), { as, choices: {} });
}

/** A public expression matrix with its samples' table, whose rows are in the same order; or null. */
export function publicCohort(prefix, matrixFile = 'expression.tsv.gz') {
  const expression = read(prefix + matrixFile, 'matrix');
  if (!expression) return null;
  const clinical = read(`${prefix}samples.csv`, 'table').table;
  return { shape: 'matrix', matrix: expression.matrix, clinical };
}
