import { readFileSync } from 'node:fs';
import { selectSamples } from '@core/data/dataset';
import { bytesSource, readData } from '@core/data/read';
import { numbersOf } from '@core/data/table';
import { fromRows } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { publicCohort } from './public-cohorts';
import { publicData } from './targets';

const CLINICAL_COLUMNS_OF_NKI = 8;

function nki70() {
  const file = publicData('nki70/nki70.csv');
  if (!file) return null;
  const source = bytesSource('nki70.csv', readFileSync(file));
  const { table } = readData(source, { as: 'table', choices: {} });
  const featureIds = table.columns.slice(CLINICAL_COLUMNS_OF_NKI).map(({ name }) => name);
  const values = fromRows(featureIds.map((name) => numbersOf(table, name)));
  const matrix = { name: 'nki70', featureIds, sampleIds: table.columns[0].cells, values };
  return { shape: 'matrix', matrix, clinical: table };
}

const survival = (time, status) => ({ survival: [time, status], event: ['1'] });

const COHORTS = {
  breast: [() => publicCohort('breast/'), survival('time', 'status')],
  nki70: [nki70, survival('time', 'event')],
  chop: [() => publicCohort('dlbcl/chop-'), survival('time', 'status')],
  all: [() => publicCohort('all/'), survival('rfs_days', 'rfs_event')],
  lung: [() => publicCohort('lgrc-lung/'), { outcome: 'fev1pd1a' }],
};

export const PROGNOSIS_COHORTS = Object.keys(COHORTS);

/** A public cohort's patients with a known outcome, and the options that name it; or null. */
export function prognosisCohort(name) {
  const [read, options] = COHORTS[name];
  const data = read();
  if (!data) return null;
  const columns = (options.survival ?? [options.outcome]).map((column) =>
    numbersOf(data.clinical, column),
  );
  const known = indices(columns[0].length).filter((at) =>
    columns.every((values) => !Number.isNaN(values[at])),
  );
  return { data: selectSamples(data, known), options };
}
