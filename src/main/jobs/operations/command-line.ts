import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { answerLines, CONCLUSION_TITLES } from '@core/analysis/answer-wording';
import type { Checks } from '@core/analysis/run';
import { warningsIn } from '@core/analysis/sections';
import { asMatrixData } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { readingAsTsv, toDelimited } from '@core/data/write';
import { methodById } from '@core/methods/registry';
import { groupNamer, withGroupNames } from '@core/report/assemble-names';
import type { ExportRequest, ReportDocument, Verdict } from '@core/report/document';
import { unusedLabelWarnings } from '@core/report/figure-labels';
import { idMask, maskDocument } from '@core/report/mask';
import type { ApplyRequest } from '../../host/api';
import type { AnalysisSpec, FileRef } from '../../host/specs';
import type { SavedModel } from '../../storage/model';
import { replaceOutput, requireWritable, type OutputFiles } from '../../storage/output-folder';
import { resultFilesIn } from '../../storage/own-files';
import { recipeText } from '../../storage/recipe';
import { analyse, getReady, runChecks } from './analyse';
import { applyModel, extraFiles, plainDocument } from './apply-model';
import {
  checkComparison,
  compareFinished,
  compareRun,
  resultIn,
  withCompareFlags,
} from './comparison';
import { enrichFrom, type SetSource } from './enrichment';
import { filesOf, namerOf, prettyJson } from './present';
import type { Runtime } from './runtime';
import { simulateFiles, type SimulationRequest } from './simulation';
import { load, type FilePaths } from './sources';
import { readOne, type ReadFileRequest } from './wizard';

export interface Output {
  folder: string;
  /** Beside the HTML report. */
  exports: ExportRequest[];
  figureLabels: ReportDocument['figureLabels'];
  maskIds: boolean;
}

/** What the command line prints when it is done. */
export interface Outcome {
  lines: string[];
  warnings: string[];
}

const EXPORT_NAMES: Record<string, string> = {
  pdf: 'report.pdf',
  docx: 'report.docx',
  xlsx: 'tables.xlsx',
  figures: 'figures.zip',
};

/** Returns warnings. */
async function writeOutput(
  output: Output,
  texts: Record<string, string>,
  document: ReportDocument,
  inputs: string[],
): Promise<string[]> {
  const files: OutputFiles = { ...texts };
  for (const request of output.exports) {
    const { exportDocument } = await import('../../export');
    files[EXPORT_NAMES[request.format]] = (await exportDocument(document, request)).bytes;
  }
  return replaceOutput(output.folder, files, inputs);
}

function verdictLines({ level, assessment, reasons, advice }: Verdict): string[] {
  const answers = answerLines(assessment?.answers);
  const conclusion = assessment ? [`${CONCLUSION_TITLES[assessment.conclusion]}.`] : [];
  return [
    [`Verdict: ${level}.`, ...conclusion, ...(answers.length > 0 ? [] : reasons)].join(' '),
    ...answers.map((line) => `  ${line}`),
    ...(assessment?.claim ? [`You may write: ${assessment.claim}`] : []),
    ...advice.map((step) => `Next: ${step}`),
  ];
}

export async function runToFolder(
  request: { spec: AnalysisSpec; paths: FilePaths; output: Output; warnings: string[] },
  runtime: Runtime,
): Promise<Outcome> {
  const { spec, paths, output } = request;
  await requireWritable(output.folder);
  checkComparison(spec, paths);
  const { run, result } = await analyse({ spec, paths, keepAlternatives: false }, runtime);
  const { warnings } = result.fits[0];
  warnings.push(...request.warnings);
  const { steps } = load(spec, paths);
  const write = async (checks: Checks | null): Promise<Outcome> => {
    runtime.progress(1, 'Writing the report');
    const { additions, problem } = compareRun(run, spec, checks);
    const { files, document } = await filesOf(
      { result, checks, additions, wording: { figureLabels: output.figureLabels } },
      output.maskIds,
    );
    const fromFolder = (file: FileRef) =>
      relative(output.folder, paths[file.id]).replaceAll(sep, '/');
    if (!output.maskIds) files['recipe.json'] = recipeText(result.spec, result.version, fromFolder);
    const kept = await writeOutput(output, files, document, Object.values(paths));
    if (problem) throw problem;
    const compared = withGroupNames(additions.flatMap(warningsIn), namerOf({ result, checks }));
    const lines = [
      ...steps,
      document.finding,
      ...(document.verdict ? verdictLines(document.verdict) : []),
    ];
    return {
      lines,
      warnings: [...document.warnings, ...compared, ...unusedLabelWarnings(document), ...kept],
    };
  };
  if (!spec.checks) return write(null);
  return runChecks(run, runtime).then(write, async (error: Error) => {
    // The fit is kept whatever went wrong with its checks.
    warnings.push(`The checks could not be finished. ${error.message}`);
    const outcome = await write(null);
    if (error instanceof InputError) return outcome;
    throw error;
  });
}

/** The analyst typed no condition, so a problem with one must say where it came from. */
function withCarriedConditions<Result>(apply: () => Result): Result {
  try {
    return apply();
  } catch (error) {
    if (!(error instanceof InputError) || error.remedy?.option !== 'where') throw error;
    const wayOn =
      'The model brings the conditions of its fit. Replace them with --where, or keep everyone with --no-where.';
    throw new InputError(error.code, `${error.message} ${wayOn}`);
  }
}

export async function predictToFolder(
  request: Omit<ApplyRequest, 'model'> & {
    model: SavedModel;
    modelPath: string;
    paths: FilePaths;
    output: Output;
  },
): Promise<Outcome> {
  const { model, modelPath, paths, output } = request;
  await requireWritable(output.folder);
  const apply = () =>
    applyModel(model, request, paths, (work) => withCompareFlags(methodById(model.method), work));
  const extra = model.where && !request.data.where ? withCarriedConditions(apply) : apply();
  extra.document.figureLabels = output.figureLabels;
  const document = output.maskIds ? maskDocument(extra.document) : extra.document;
  // Predicting into the model's own folder must cost neither the model nor its recipe.
  const inputs = [...Object.values(paths), modelPath, join(dirname(modelPath), 'recipe.json')];
  const kept = await writeOutput(output, await extraFiles(extra, output.maskIds), document, inputs);
  if (output.maskIds && resultFilesIn(output.folder).includes('model.json')) {
    kept.push(
      'The output folder also holds the model that was applied, whose ids are not replaced.',
    );
  }
  return {
    lines: [document.finding],
    warnings: [...document.warnings, ...unusedLabelWarnings(document), ...kept],
  };
}

/** What a command needs to add to the finished run in `folder`. */
interface Sequel {
  spec: AnalysisSpec;
  paths: FilePaths;
  output: Output;
  warnings: string[];
  folder: string;
}

async function requireOwnFolder({ output, folder }: Sequel, what: string): Promise<void> {
  if (existsSync(output.folder) && realpathSync(output.folder) === realpathSync(folder)) {
    const message = `${what} needs a folder of its own, or it would replace the run.`;
    throw new InputError('same-folder', message, { option: 'out' });
  }
  await requireWritable(output.folder);
}

export async function enrichToFolder(request: Sequel & SetSource): Promise<Outcome> {
  const { spec, paths, output, folder } = request;
  await requireOwnFolder(request, 'Enrichment');
  const { fit, groupNames } = resultIn(folder);
  const ready = getReady(spec, paths);
  const { title, groupNoun } = ready.method;
  const groupName = groupNamer(groupNames, groupNoun);
  const { section, tables } = enrichFrom({ ...ready, fit, groupName }, request, paths);
  const { sampleIds } = asMatrixData(ready.data).matrix;
  const plain = plainDocument({
    title: `${title}: gene sets`,
    subtitle: `${title} on ${spec.data.file.name}`,
    warnings: [...request.warnings, ...warningsIn(section)],
    sections: [section],
    groupStyle: { names: groupNames, colours: [] },
    figureLabels: output.figureLabels,
    methods: section.methods ? [section.methods] : [],
    references: section.references ?? [],
    subjectIds: sampleIds,
  });
  const document = output.maskIds ? maskDocument(plain) : plain;
  const files = await extraFiles({ document });
  for (const [name, rows] of Object.entries(tables(output.maskIds ? idMask(sampleIds) : String)))
    files[name] = toDelimited(rows, ',');
  const kept = await writeOutput(output, files, document, Object.values(paths));
  const [account] = section.blocks;
  return {
    lines: [
      ...(account.type === 'paragraph' ? [account.text] : []),
      `Wrote the gene sets to ${output.folder}.`,
    ],
    warnings: [...document.warnings, ...unusedLabelWarnings(document), ...kept],
  };
}

export async function compareToFolder(request: Sequel): Promise<Outcome> {
  const { spec, paths, output, folder } = request;
  await requireOwnFolder(request, 'The outcome analysis');
  const { document } = compareFinished(spec, paths, folder);
  document.figureLabels = output.figureLabels;
  document.warnings.unshift(...request.warnings);
  const kept = await writeOutput(
    output,
    await extraFiles({ document }),
    document,
    Object.values(paths),
  );
  return {
    lines: [`Wrote the outcome analysis to ${output.folder}.`],
    warnings: [...document.warnings, ...unusedLabelWarnings(document), ...kept],
  };
}

export async function simulateToFolder(
  request: SimulationRequest & { folder: string },
): Promise<Outcome> {
  const { method, seed, folder } = request;
  await requireWritable(folder);
  const files: OutputFiles = {};
  const { spec, options, truth } = await simulateFiles(request, async (name, text) => {
    files[name] = text;
    const id = createHash('sha256').update(text).digest('hex');
    return { id, name, size: Buffer.byteLength(text) };
  });
  files['truth.json'] = prettyJson(truth);
  files['recipe.json'] = recipeText({ ...spec, method, options, seed, checks: true });
  return {
    lines: [`Simulated data for ${method}: ${Object.keys(files).join(', ')}.`],
    warnings: await replaceOutput(folder, files, []),
  };
}

const PIECE_LENGTH = 1 << 20;

let unsent: Iterator<string> | undefined;

/** Reads a file for `convert`; its text is then fetched piece by piece, never held whole. */
export function startConverting(request: ReadFileRequest, runtime: Runtime): string[] {
  const reading = readOne(request, runtime);
  unsent = readingAsTsv(reading)[Symbol.iterator]();
  return reading.warnings;
}

/** Empty at the end. */
export function nextConverted(): string {
  let piece = '';
  while (piece.length < PIECE_LENGTH) {
    const line = unsent?.next();
    if (!line || line.done) break;
    piece += line.value.endsWith('\n') ? line.value : `${line.value}\n`;
  }
  return piece;
}
