import { readFileSync } from 'node:fs';
import type { Method } from '@core/analysis/method';
import type { Fit } from '@core/analysis/results';
import type { Checks, Run } from '@core/analysis/run';
import type { Section } from '@core/analysis/sections';
import type { Dataset } from '@core/data/dataset';
import type { OptionValues } from '@core/data/options';
import { outcomeColumns } from '@core/data/outcome';
import { preparationOptions, prepare, type Prepared } from '@core/data/prepare';
import { screenSamples, type Screened } from '@core/data/prepare/screen';
import { resolveOptions } from '@core/data/resolve-options';
import { requireTechnicalColumns } from '@core/data/technical-columns';
import { withLabelUnit } from '@core/data/visits';
import {
  biclusterMeanings,
  checkResult,
  interpretResult,
  parseBundledGeneSets,
  type BundledGeneSets,
} from '@core/evidence';
import { methodById } from '@core/methods/registry';
import {
  annotationsOf,
  describeSize,
  subjectIdsOf,
  subjectsOfSamples,
  withSubjects,
} from '@core/report/assemble-data';
import { groupMark } from '@core/report/assemble-names';
import { symbolsOf } from '@core/report/assemble-symbols';
import { batchSections } from '@core/report/batch-section';
import type { AnalysisSpec, DataSpec } from '../../host/specs';
import { modelVersionOf } from '../../storage/model';
import { VERSION } from '../../version';
import { contextOf, rememberLast, type Runtime } from './runtime';
import { load, readingKey, type FilePaths, type LoadedCohort } from './sources';
import type { StoredFit, StoredResult } from './stored-result';
import { recordTraining, samplesOf } from './training-record';

/** `raw` is before preparation, but without the samples that were set aside. */
type Screening = { raw: Dataset; screened: Screened };

const lastPrepared = rememberLast<Prepared & Screening>();

/** A sample that a condition has left out already need not be left out by its id. */
function preparationOf({ preparation }: DataSpec, { data, whole }: LoadedCohort) {
  const settings = resolveOptions(preparationOptions, preparation);
  if (data.shape !== 'matrix' || whole.shape !== 'matrix') return settings;
  const excludeSamples = settings.excludeSamples.filter(
    (id) => data.matrix.sampleIds.includes(id) || !whole.matrix.sampleIds.includes(id),
  );
  return { ...settings, excludeSamples };
}

export function loadPrepared(
  spec: DataSpec,
  paths: FilePaths,
  options: OptionValues = {},
): Prepared & Screening {
  const loaded = load(spec, paths);
  const outcomes = outcomeColumns(options);
  const preparation = preparationOf(spec, loaded);
  const key = [readingKey(spec), spec.addedColumns, spec.where, preparation, outcomes];
  const prepared = lastPrepared(key, () => {
    const screened = screenSamples(loaded.data, preparation.excludeSamples);
    return { ...prepare(screened.data, preparation, outcomes), raw: screened.data, screened };
  });
  const warnings = [loaded, prepared.screened, prepared].flatMap((stage) => stage.warnings);
  return { ...prepared, warnings };
}

type Ready = Omit<Run, 'fit'> & { prepared: Prepared & Screening; warnings: string[] };

/** Everything up to the fit. */
export function getReady(spec: AnalysisSpec, paths: FilePaths): Ready {
  const method: Method = methodById(spec.method);
  const given = resolveOptions(method.options, spec.options);
  const preparation = preparationOf(spec, load(spec, paths));
  const prepared = loadPrepared({ ...spec, preparation }, paths, given);
  const { raw, data } = prepared;
  const options = withLabelUnit(data, given);
  const input = method.read(data, options);
  const warnings = [...prepared.warnings, ...input.warnings];
  const { seed, technical } = spec;
  requireTechnicalColumns(raw, technical);
  const groupName = groupMark;
  const run = { method, options, seed, raw, preparation, data, input, groupName, technical };
  return { ...run, prepared, warnings };
}

const lastSets = rememberLast<BundledGeneSets>();

function setsOf({ bundledSets: path }: Runtime) {
  return path ? () => lastSets(path, () => parseBundledGeneSets(readFileSync(path))) : undefined;
}

function describeFit(ready: Ready, fit: Fit, ofData: Section[], runtime: Runtime): StoredFit {
  const run = { ...ready, fit };
  const { method } = ready;
  const interpretation = interpretResult(run);
  return {
    fit: { ...fit, alternatives: [] },
    finding: method.finding(run),
    warnings: [...new Set([...fit.warnings, ...interpretation.warnings, ...ready.warnings])],
    sections: [...method.sections(run), ...interpretation.sections, ...ofData],
    methodsParagraph: method.methodsParagraph(run),
    ...(fit.biclusters && { meanings: biclusterMeanings(run, setsOf(runtime)) }),
  };
}

function trainingOf({ method, raw, data, prepared }: Ready, { groups }: Fit) {
  if (method.checks.kind !== 'held-out' || !groups) return {};
  return { training: recordTraining(samplesOf(raw, data, prepared.fitted), groups.ids) };
}

export async function analyse(
  request: { spec: AnalysisSpec; paths: FilePaths; keepAlternatives: boolean },
  runtime: Runtime,
): Promise<{ run: Run; result: StoredResult }> {
  const { spec, paths } = request;
  runtime.progress(0, 'Reading the data');
  const ready = getReady(spec, paths);
  const { method, options, preparation, data, prepared } = ready;
  const loaded = load(spec, paths);
  const { setAside, sampleIds } = prepared.screened;
  runtime.progress(0, 'Fitting');
  const started = performance.now();
  const fit = await method.fit(ready.input, options, contextOf(runtime, spec.seed));
  const fitSeconds = (performance.now() - started) / 1000;
  runtime.progress(1, 'Describing the result');
  const others = (request.keepAlternatives && fit.alternatives) || [];
  const batches = batchSections(ready.raw, preparation, prepared);
  const result: StoredResult = {
    version: VERSION,
    modelVersion: modelVersionOf(method),
    spec: { ...spec, options: { ...options, ...fit.settledOptions }, preparation },
    methodTitle: method.title,
    groupNoun: method.groupNoun ?? 'Group',
    references: method.references,
    dataLine: `${spec.data.file.name}, ${describeSize(data)}`,
    dataParagraph: [
      `The data (${spec.data.file.name}) held ${describeSize(loaded.whole)}.`,
      ...loaded.steps,
      ...prepared.screened.warnings,
      ...prepared.steps.map((step) => step.effect),
      ...ready.input.warnings,
    ].join(' '),
    fitSeconds,
    preparation: prepared.fitted,
    symbols: symbolsOf(data),
    ...trainingOf(ready, fit),
    subjectIds: subjectIdsOf(loaded.whole, options, fit, loaded.joinedIds),
    ...(setAside.length > 0 && { unfitted: { setAside, sampleIds } }),
    annotations: withSubjects(annotationsOf(data), subjectsOfSamples(data, options)),
    describesSubjects: method.describeSubject !== undefined,
    fits: [fit, ...others.filter(({ k }) => k !== fit.k)].map((one) =>
      describeFit(ready, one, batches, runtime),
    ),
  };
  return { run: { ...ready, fit }, result };
}

export function runChecks(run: Run, runtime: Runtime): Promise<Checks> {
  runtime.progress(0, 'Checking how far to trust it');
  return checkResult(run, contextOf(runtime, run.seed, 'checks'));
}
