import { families, type Family } from '@core/analysis/families';
import type { Method } from '@core/analysis/method';
import { conditionTable, selectCohort } from '@core/data/cohort';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { sampleIdsIn } from '@core/data/load';
import type { OptionValue, OptionValues } from '@core/data/options';
import { suggestPreparation } from '@core/data/prepare';
import { previewPlatform, readData } from '@core/data/read';
import type { Reading } from '@core/data/read/types';
import { resolveOptions } from '@core/data/resolve-options';
import { levelsOf, type Column } from '@core/data/table';
import { technicalKindOf } from '@core/data/technical-columns';
import { methods } from '@core/methods/registry';
import { rowOf } from '@core/numeric/matrix';
import { annotationsOf } from '@core/report/assemble-data';
import { batchSections } from '@core/report/batch-section';
import { describeData } from '@core/report/data-overview';
import type {
  ColumnInfo,
  DataCheck,
  FileSummary,
  HostApi,
  MethodAdvice,
  ReadAs,
} from '../../host/api';
import type { AnalysisSpec, DataSpec, InputSpec } from '../../host/specs';
import { toProblemError } from '../../problems';
import { getReady, loadPrepared } from './analyse';
import type { Runtime } from './runtime';
import { load, loadWhole, withFiles, type FilePaths } from './sources';

const PREVIEW_ROWS = 12;
const PREVIEW_COLUMNS = 30;
const MOST_LEVELS = 30;

export interface ReadFileRequest {
  input: InputSpec;
  as: ReadAs;
  clinical?: InputSpec;
  paths: FilePaths;
  forAnalysis?: boolean;
}

export function readOne(
  { input, as, clinical, paths, forAnalysis }: ReadFileRequest,
  runtime: Runtime,
): Reading {
  return withFiles(paths, (open) => {
    if (as === 'platform') return previewPlatform(open.file(input.file), input.choices);
    const sheetIds = (): string[] | undefined => {
      if (!clinical) return undefined;
      try {
        const sheet = readData(open.file(clinical.file), {
          as: 'table',
          choices: clinical.choices,
        });
        return sampleIdsIn(sheet);
      } catch (error) {
        // The clinical file's own problem is shown where that file is read.
        if (error instanceof InputError) return undefined;
        throw error;
      }
    };
    const request = { as, choices: input.choices, knownSampleIds: sheetIds(), forAnalysis };
    return readData(open.file(input.file), { ...request, onProgress: runtime.progress });
  });
}

function cornerOf(reading: Reading): Pick<FileSummary, 'rows' | 'columns' | 'preview'> {
  if (reading.shape === 'table') {
    const { lines, columns } = reading.table;
    const shown = columns.slice(0, PREVIEW_COLUMNS);
    const rows = lines.slice(0, PREVIEW_ROWS).map((_, row) => shown.map(({ cells }) => cells[row]));
    const preview = { header: shown.map((column) => column.name), rows };
    return { rows: lines.length, columns: columns.length, preview };
  }
  const { featureIds, sampleIds, values } = reading.matrix;
  const rows = featureIds.slice(0, PREVIEW_ROWS).map((id, row) => {
    const cells = rowOf(values, row).subarray(0, PREVIEW_COLUMNS);
    return [id, ...Array.from(cells, (value) => (Number.isNaN(value) ? null : String(value)))];
  });
  const preview = { header: ['Feature', ...sampleIds.slice(0, PREVIEW_COLUMNS)], rows };
  return { rows: values.rows, columns: values.columns, preview };
}

export function readFile(request: ReadFileRequest, runtime: Runtime): FileSummary {
  const reading = readOne(request, runtime);
  const { shape, format, description, understood, offers, warnings } = reading;
  const hasOwnClinical = reading.shape === 'matrix' && reading.clinical !== null;
  const corner = cornerOf(reading);
  const table = reading.shape === 'table' ? reading.table : reading.clinical;
  const labels = (table?.columns ?? []).flatMap(({ name, label }): FileSummary['labels'] =>
    label && label !== name ? [[name, label]] : [],
  );
  const told = { understood, offers, warnings, labels };
  return { format, description, shape, ...corner, ...told, hasOwnClinical };
}

function describeColumn(column: Column): ColumnInfo {
  const few = new Set(column.cells).size <= MOST_LEVELS + 1;
  const levels = few ? levelsOf(column) : null;
  const missing = column.cells.filter((cell) => cell === null).length;
  const seemsTechnical = !column.isSavedGroups && technicalKindOf(column.name) !== null;
  const { name, label, type } = column;
  return { name, ...(label && { label }), type, missing, levels, seemsTechnical };
}

export function checkData(
  { spec, family, paths }: { spec: DataSpec; family: Family; paths: FilePaths },
  runtime: Runtime,
): DataCheck {
  const { data, match, warnings } = load(spec, paths, runtime.progress);
  const own = data.shape === 'table' ? data.table.columns : [];
  const joined = (data.clinical?.columns ?? []).filter(({ name }) => {
    return !own.some((column) => column.name === name);
  });
  return {
    sections: describeData(data),
    columns: [...own, ...joined].map(describeColumn),
    sampleIds: data.shape === 'matrix' ? data.matrix.sampleIds : [],
    annotations: annotationsOf(data),
    match,
    advice: suggestPreparation(
      data,
      families.find(({ id }) => id === family),
    ),
    warnings,
  };
}

/** It answers even when a condition cannot be used, so that the analyst can choose another. */
export function countCohort(request: {
  spec: DataSpec;
  paths: FilePaths;
}): ReturnType<HostApi['countCohort']> {
  const { where } = request.spec;
  const loaded = loadWhole(request.spec, request.paths);
  const columns = (conditionTable(loaded)?.columns ?? []).map(describeColumn);
  try {
    return { columns, steps: selectCohort(loaded, where, where).steps, problem: null };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { columns, steps: [], problem: error.message };
  }
}

export function previewPreparation(request: {
  spec: DataSpec;
  paths: FilePaths;
}): ReturnType<HostApi['previewPreparation']> {
  const prepared = loadPrepared(request.spec, request.paths);
  const { data, steps, warnings } = prepared;
  if (steps.length === 0 || data.shape !== 'matrix') return { steps, warnings, sections: [] };
  const matrix = { ...data.matrix, name: 'After these steps, the matrix' };
  const sections = [
    ...batchSections(prepared.raw, request.spec.preparation, prepared),
    ...describeData({ ...data, matrix, clinical: null }),
  ];
  return { steps, warnings, sections };
}

const isAnswered = (value: OptionValue): boolean =>
  Array.isArray(value) ? value.length > 0 : value !== null;

function advise(method: Method, data: Dataset, answers: OptionValues): MethodAdvice {
  const advice = { method: method.id, recommended: false, reason: null, suggested: {} };
  try {
    if (!method.shapes.includes(data.shape)) {
      const needs =
        data.shape === 'table' ? 'a matrix of features by samples' : 'a table of records';
      throw new InputError('wrong-shape', `It needs ${needs}.`);
    }
    advice.suggested = method.suggestOptions?.(data) ?? {};
    const own = Object.entries(answers).filter(([name, value]) => {
      return method.options[name]?.level === 'data' && isAnswered(value);
    });
    const options = resolveOptions(method.options, {
      ...advice.suggested,
      ...Object.fromEntries(own),
    });
    const input = method.read(data, options);
    return { ...advice, reason: method.recommend?.(input, options) ?? null, problem: null };
  } catch (error) {
    return { ...advice, problem: toProblemError(error).problem };
  }
}

export function adviseMethods(request: {
  spec: DataSpec;
  family: Family;
  options: OptionValues;
  paths: FilePaths;
}): MethodAdvice[] {
  const { data } = loadPrepared(request.spec, request.paths);
  const candidates = methods.filter((method) => method.family === request.family);
  const advice = candidates.map((method) => advise(method, data, request.options));
  const open = (one: MethodAdvice, at: number) =>
    !one.problem || (one.problem.remedy?.option ?? '') in candidates[at].options;
  const best =
    advice.find((one) => one.reason) ?? advice.find(open) ?? advice.find((one) => !one.problem);
  if (best) {
    best.recommended = true;
    best.reason ??= candidates[advice.indexOf(best)].whenToUse;
  }
  return advice;
}

export function previewAnalysis(request: {
  spec: AnalysisSpec;
  paths: FilePaths;
}): ReturnType<HostApi['previewAnalysis']> {
  const { method, input, options, warnings } = getReady(request.spec, request.paths);
  return { sections: method.preview?.(input, options) ?? [], warnings };
}
