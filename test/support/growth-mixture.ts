// Shared by the growth mixture's validation and benchmark.
import { readFileSync } from 'node:fs';
import { bytesSource, readData } from '@core/data/read';
import {
  simulateCohort,
  STANDARD_COHORT,
} from '@core/methods/trajectories/growth-mixture/simulate';
import { publicData } from './targets';

const MODELS = {
  pbcseq: { subject: 'id', time: 'years', value: ['logbili'], degree: 1, random: 'slope' },
  paquid: { subject: 'ID', time: 'age65', value: ['normMMSE'], degree: 2, random: 'slope' },
};

/** A public cohort with the options of its reference fit, or null when the file is not there. */
export function publicVisits(name) {
  const file = publicData(`${name}/${name}.csv`);
  if (!file) return null;
  const source = bytesSource(`${name}.csv`, readFileSync(file));
  const { table } = readData(source, { as: 'table', choices: {} });
  return { file, data: { shape: 'table', table, clinical: null }, options: MODELS[name] };
}

export const simulated = (changes, random) =>
  simulateCohort({ ...STANDARD_COHORT, ...changes }, random);
