// Duller causes in public data: those that are there, and false alarms on known classes.
// --only=classes,pooled,all picks parts.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupsFromLabels } from '@core/analysis/results';
import { loadDataset } from '@core/data/load';
import { bytesSource } from '@core/data/read';
import { tableOf, textColumn } from '@core/data/table';
import { judgeOtherCause } from '@core/evidence/verdict/other-cause';
import fabia from '@core/methods/biclustering/fabia';
import kMeans from '@core/methods/grouping/kmeans';
import { encodeLabels } from '@core/numeric/labels';
import { columnsOf, fromRows, transpose } from '@core/numeric/matrix';
import { blockOf, checksOf, runOf } from '../support/runs';
import { flag, publicData, report } from '../support/targets';

function load(...paths) {
  const [data, clinical] = paths.map((path) => ({
    source: bytesSource(path, readFileSync(path)),
    choices: {},
  }));
  return loadDataset({ shape: 'matrix', data, clinical }).data;
}

/** The classes are judged as a result would be, without the column that could excuse them. */
function classes() {
  const folder = publicData('cancer-classes');
  if (!folder) return;
  const names = readdirSync(folder).filter((name) => !name.endsWith('.md'));
  const alarms = names.filter((name) => {
    const { matrix, clinical } = load(
      ...['expression.tsv.gz', 'samples.csv'].map((file) => join(folder, name, file)),
    );
    const { codes, counts } = encodeLabels(clinical.columns[1].cells);
    const groups = groupsFromLabels(
      matrix.sampleIds,
      codes.map((code) => code + 1),
      counts.length,
    );
    const data = { shape: 'matrix', matrix, clinical: null };
    const run = {
      method: kMeans,
      options: {},
      raw: data,
      data,
      fit: { groups },
      groupName: (group) => `class ${group}`,
    };
    const { reply, figure, sentence } = judgeOtherCause(run, 'groups');
    const isAlarm = ['yes', 'unclear'].includes(reply);
    if (isAlarm) console.log(`${name}: ${reply} (${figure}). ${sentence}`);
    return isAlarm;
  });
  report(`known classes that follow a trait, of ${names.length} cohorts`, alarms.length);
}

async function pooled() {
  const paths = ['chop', 'rchop'].map((name) => publicData(`dlbcl/${name}-expression.tsv.gz`));
  if (paths.includes(null)) return;
  const parts = paths.map((path) => load(path).matrix);
  const sampleIds = parts.flatMap((part) => part.sampleIds);
  const values = transpose(fromRows(parts.flatMap((part) => columnsOf(part.values))));
  const cohort = textColumn(
    'cohort',
    parts.flatMap((part, at) => part.sampleIds.map(() => `${at + 1}`)),
  );
  const clinical = tableOf('samples', [textColumn('sample', sampleIds), cohort]);
  const data = { shape: 'matrix', matrix: { ...parts[0], sampleIds, values }, clinical };
  const run = await runOf(kMeans, data, { k: [2, 2] }, { steps: { topVariable: 2000 } });
  const { conclusion, answers } = (await checksOf(run)).assessment;
  console.log(
    `pooled dlbcl: ${conclusion} (${answers.otherCause.figure}). ${answers.otherCause.sentence}`,
  );
  report('pooled cohorts are an artefact', +(conclusion === 'artefact'), { atLeast: 1 });
}

async function all() {
  const paths = ['all/expression.tsv.gz', 'all/samples.csv'].map(publicData);
  if (paths.includes(null)) return;
  const run = await runOf(fabia, load(...paths), {}, { steps: { topVariable: 2000 } });
  const { verdict, sections } = await checksOf(run);
  for (const row of blockOf(sections, 'answers-by-group').rows) console.log(row.join(' | '));
  const following = judgeOtherCause(run, 'biclusters').each.filter(({ reply }) => reply !== 'no');
  for (const { sentence } of following) console.log(sentence);
  const ofProbes = following.filter(({ sentence }) => sentence.includes('3′/5′'));
  report('all: biclusters that follow the 3′/5′ ratios', ofProbes.length, { atLeast: 1 });
  report('all: another is still supported', +(verdict === 'supported'), { atLeast: 1 });
}

const PARTS = { classes, pooled, all };
for (const name of flag('only', Object.keys(PARTS).join()).split(',')) await PARTS[name]();
