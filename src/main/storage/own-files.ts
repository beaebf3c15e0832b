// An output folder has no list of its files, and may hold the analyst's too. Ours are known by
// their name together with their contents, which also serves for every released version's.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { listInputs } from '@core/data/inputs';
import { describeFile } from './blobs';
import { parseRecipe } from './recipe';

type Recogniser = (bytes: Buffer) => boolean;

const HEAD_BYTES = 4096;

const begins =
  (pattern: RegExp): Recogniser =>
  (bytes) =>
    pattern.test(bytes.toString('utf8', 0, HEAD_BYTES));

const zipHolds =
  (entry: string, pattern: RegExp): Recogniser =>
  (bytes) =>
    begins(pattern)(Buffer.from(unzipSync(bytes, { filter: ({ name }) => name === entry })[entry]));

const hasKeys =
  (...keys: string[]): Recogniser =>
  (bytes) => {
    const parsed = JSON.parse(bytes.toString());
    return keys.every((key) => key in parsed);
  };

/** Every file that `run`, `rerun` and `predict` can write. */
const RESULT_FILES: Record<string, Recogniser> = {
  'summary.json': hasKeys('method', 'warnings', 'finding', 'version'),
  'recipe.json': begins(/^\{\s*"format": ?"stratiscope-recipe"/),
  'model.json': begins(/^\{\s*"format": ?"stratiscope-model"/),
  'assignments.csv': begins(/^id,group[,\n]/),
  'biclusters.csv': begins(/^bicluster,kind,id,score[,\n]/),
  'features.csv': begins(/^id,score(,symbol)?\n/),
  'enrichment.csv': begins(/^test,list,set,description,/),
  'gene-set-scores.csv': begins(/^id,set,score\n/),
  'mapped-genes.csv': begins(/^id,gene,mappedBy\n/),
  'map.csv': begins(/^id,[A-Za-z][A-Za-z -]*1[,\n]/),
  'estimates.csv': begins(/^name,estimate,lower,upper[,\n]/),
  'outcomes.csv': begins(/^measure,model,term,time,estimate,/),
  'curves.csv': begins(/^group,measurement,time,mean,/),
  'paths.csv': begins(/^id,time,stage,probability[,\n]/),
  'patterns.csv': begins(/^id(,p\d+)*\n/),
  'report.html': (bytes) =>
    begins(/^<!doctype html>\n<html lang="en-GB">/)(bytes) && bytes.includes('Stratiscope'),
  'report.pdf': (bytes) => begins(/^%PDF-/)(bytes) && bytes.includes('(Stratiscope)'),
  // Word puts here the name of whoever edits the report, which is then theirs.
  'report.docx': zipHolds('docProps/core.xml', /<cp:lastModifiedBy>Stratiscope</),
  'tables.xlsx': zipHolds('docProps/app.xml', />SheetJS<.*>Contents</s),
  'figures.zip': zipHolds('captions.txt', /^(Figure 1|Table 1|\n)/),
};

const TRUTH = 'truth.json';
const SIMULATED_FILES = ['data.tsv', 'data.csv', 'clinical.csv', TRUTH];

export function isOutputName(name: string): boolean {
  return Object.hasOwn(RESULT_FILES, name) || SIMULATED_FILES.includes(name);
}

export function isResultFile(name: string, bytes: Buffer): boolean {
  return Object.hasOwn(RESULT_FILES, name) && RESULT_FILES[name](bytes);
}

function holds(folder: string, name: string): boolean {
  try {
    return (
      lstatSync(join(folder, name)).isFile() && isResultFile(name, readFileSync(join(folder, name)))
    );
  } catch {
    // What cannot be read or understood is left alone.
    return false;
  }
}

/** The result files of earlier runs. A table alone proves nothing: anyone's may begin with "id,". */
export function resultFilesIn(folder: string): string[] {
  const found = Object.keys(RESULT_FILES).filter((name) => holds(folder, name));
  const hadRun = found.some((name) => !name.endsWith('.csv') && name !== 'recipe.json');
  return hadRun ? found : found.filter((name) => !name.endsWith('.csv'));
}

/** An earlier simulation's truth, and those of its data files that are as its recipe describes. */
export async function simulatedFilesIn(folder: string): Promise<string[]> {
  if (!existsSync(join(folder, TRUTH)) || !holds(folder, 'recipe.json')) return [];
  try {
    const recipe = parseRecipe('recipe.json', readFileSync(join(folder, 'recipe.json'), 'utf8'));
    // A run writes out every preparation option, and its inputs are the analyst's.
    if (Object.keys(recipe.preparation).length > 0) return [];
    const found = [TRUTH];
    for (const { path, sha256 } of listInputs(recipe)) {
      if (!SIMULATED_FILES.includes(path) || !existsSync(join(folder, path))) continue;
      if ((await describeFile(join(folder, path))).id === sha256) found.push(path);
    }
    return found;
  } catch {
    return [];
  }
}
