import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { suggestPreparation } from '@core/data/prepare';
import { findColumn } from '@core/data/table';
import { publicCohort } from './public-cohorts';
import { flag, publicData } from './targets';

/** Each cohort without its classes, with the preparation that Next gives. --cohorts=A,B picks some. */
export function* cancerCohorts() {
  const folder = publicData('cancer-classes');
  if (!folder) return;
  const all = readdirSync(folder).filter((name) => existsSync(join(folder, name, 'samples.csv')));
  for (const name of flag('cohorts', all.join()).split(',')) {
    const { matrix, clinical } = publicCohort(`cancer-classes/${name}/`);
    const data = { shape: 'matrix', matrix, clinical: null };
    const { suggestions } = suggestPreparation(data);
    const steps = Object.fromEntries(suggestions.map(({ option, value }) => [option, value]));
    yield { name, data, steps, classes: findColumn(clinical, 'class').cells };
  }
}
