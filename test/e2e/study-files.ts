import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Random } from '../../src/core/numeric/random';
import { test } from './fixtures';

const upTo = (count) => Array.from({ length: count }, (_, at) => at);

export function writeTable(name, rows, separator = ',') {
  const path = test.info().outputPath(name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, rows.map((row) => `${row.join(separator)}\n`).join(''));
  return path;
}

/** Half the patients stay level and half decline. */
export function writeVisits() {
  const random = new Random(1);
  const rows = upTo(40).flatMap((patient) => {
    const level = 20 + random.normal();
    const followUp = [4.2 + patient / 2, patient % 3 === 0 ? 'alive' : 'dead'];
    return upTo(5).map((month) => {
      const score = level - (patient % 2) * 3 * month + random.normal();
      return [`P${patient}`, month, score.toFixed(2), ...followUp];
    });
  });
  return writeTable('visits.csv', [['patient', 'month', 'score', 'followed', 'status'], ...rows]);
}

/** The genes that `writeCohort` raises, and some that it does not. */
export function writeGeneSets() {
  const genesFrom = (first) => upTo(10).map((at) => `G${first + at}`);
  const sets = [
    ['RAISED', 'Planted', ...genesFrom(0)],
    ['LEVEL', 'Noise', ...genesFrom(20)],
  ];
  return writeTable('sets.gmt', sets, '\t');
}

/** One sample in `every` has 10 genes raised, and dies sooner. Ids differ in case between the files. */
export function writeCohort({ name = 'cohort', seed = 1, samples = 80, every = 2 } = {}) {
  const random = new Random(seed);
  const raised = (at) => Number(at % every === 1);
  const genes = upTo(40).map((gene) => [
    `G${gene}`,
    ...upTo(samples).map((at) =>
      (8 + (gene < 10 ? 3 * raised(at) : 0) + random.normal()).toFixed(2),
    ),
  ]);
  const outcomes = upTo(samples).map((at) => {
    const months = Math.exp(4 - 2 * raised(at) + 0.3 * random.normal());
    return [`s${at}`, months.toFixed(1), at % 5 === 0 ? '0:LIVING' : '1:DECEASED'];
  });
  return {
    matrix: writeTable(`${name}.csv`, [['gene', ...upTo(samples).map((at) => `S${at}`)], ...genes]),
    clinical: writeTable(`${name}-clinical.csv`, [['id', 'os_months', 'os_status'], ...outcomes]),
  };
}
