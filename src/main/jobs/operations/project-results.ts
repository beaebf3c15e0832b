import type { Heatmap } from '@core/analysis/figures';
import type { Checks, Run } from '@core/analysis/run';
import type { Section } from '@core/analysis/sections';
import { asMatrixData } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { withScoreTracks } from '@core/evidence';
import { subjectsOfSamples, withGroupings } from '@core/report/assemble-data';
import { resultHeatmap } from '@core/report/assemble-heatmap';
import { withGroupNames } from '@core/report/assemble-names';
import { fitWithSymbols } from '@core/report/assemble-symbols';
import type { ResultView } from '../../host/api';
import { inputsOf, type AnalysisSpec, type FileRef, type SavedColumn } from '../../host/specs';
import { BlobStore } from '../../storage/blobs';
import { layoutFault } from '../../storage/layout';
import type { AnalysisRecord } from '../../storage/manifest';
import { currentModel } from '../../storage/model';
import { analyse, getReady, runChecks } from './analyse';
import {
  documentOf,
  membersOf,
  guideOf,
  namerOf,
  shownFit,
  specOf,
  supportedBiclustersOf,
  symbolsIn,
  verdictOf,
  type Shown,
} from './present';
import { rememberLast, type Runtime } from './runtime';
import type { FilePaths } from './sources';
import type { StoredResult } from './stored-result';

/** An analysis of the open project; `store` is the folder of its blobs. */
export interface Located {
  store: string;
  record: AnalysisRecord;
  k?: number;
}

export function pathsIn(store: string, files: FileRef[]): FilePaths {
  return Object.fromEntries(files.map(({ id }) => [id, new BlobStore(store).pathOf(id)]));
}

const lastResult = rememberLast<StoredResult>();

export function openShown({ store, record, k }: Located): Shown {
  const read = <Value>(blob: string, layout: string): Value => {
    const value = new BlobStore(store).get<Value>(blob);
    const fault = layoutFault(layout, value);
    if (!fault) return value;
    const message = `What was saved of "${record.name}" cannot be read: ${fault}. Run it again.`;
    throw new InputError('damaged-project', message);
  };
  const id = record.result;
  if (!id) throw new InputError('no-result', `"${record.name}" has no result. Run it first.`);
  const result = lastResult(id, () => read<StoredResult>(id, 'result'));
  const shownK = shownFit({ result, k }).fit.k;
  const additions = record.additions.filter((addition) => addition.k === shownK);
  const checks = shownK === result.fits[0].fit.k ? record.checks : record.otherChecks?.[shownK];
  return {
    result,
    k,
    checks: checks ? read<Checks>(checks, 'checks') : null,
    additions: additions.map((addition) => read<Section>(addition.blob, 'section')),
    wording: record,
  };
}

/** Reads and prepares the data again, for what the stored result does not hold. Nothing is refitted. */
export function reopenRun(located: Located): Run {
  const shown = openShown(located);
  const { spec, modelVersion } = shown.result;
  const { fit } = shownFit(shown);
  const ready = getReady(spec, pathsIn(located.store, inputsOf(spec)));
  const model = currentModel(ready.method, `"${located.record.name}"`, { ...fit, modelVersion });
  const run = { ...ready, fit: { ...fit, model } };
  const added = shown.additions?.find(({ symbols }) => symbols)?.symbols;
  return added ? withSymbols(run, new Map(added)) : run;
}

function withSymbols(run: Run, symbolOf: Map<string, string>): Run {
  const { matrix, ...rest } = asMatrixData(run.data);
  const symbols = matrix.featureIds.map(
    (id, row) => symbolOf.get(id) ?? matrix.symbols?.[row] ?? '',
  );
  const data = { ...rest, matrix: { ...matrix, symbols } };
  return { ...run, data, input: run.method.read(data, run.options) };
}

export async function fitIntoStore(
  { spec, store }: { spec: AnalysisSpec; store: string },
  runtime: Runtime,
): Promise<Pick<AnalysisRecord, 'result' | 'k' | 'verdict' | 'conclusion'>> {
  const paths = pathsIn(store, inputsOf(spec));
  const { run, result } = await analyse({ spec, paths, keepAlternatives: true }, runtime);
  const { level, assessment } = verdictOf({ result, checks: null });
  const verdict = { verdict: level, conclusion: assessment?.conclusion };
  return { result: await new BlobStore(store).put(result), k: run.fit.k, ...verdict };
}

export async function checkIntoStore(
  located: Located,
  runtime: Runtime,
): Promise<{ checks: string } & Pick<AnalysisRecord, 'verdict' | 'conclusion'>> {
  // The refits of another K must not choose their own.
  const { options } = specOf(openShown(located));
  const run = reopenRun(located);
  const checks = await runChecks(
    { ...run, options: { ...run.options, ...('k' in options && { k: options.k }) } },
    runtime,
  );
  return {
    checks: await new BlobStore(located.store).put(checks),
    verdict: checks.verdict,
    conclusion: checks.assessment?.conclusion,
  };
}

/** `siblings` are other analyses of the same samples, whose groups can colour this one's figures. */
export function viewResult(located: Located & { siblings: AnalysisRecord[] }): ResultView {
  const groupings = located.siblings.flatMap((record) => {
    const sibling = openShown({ store: located.store, record });
    return groupColumn(sibling, `Groups from ${record.name}`) ?? [];
  });
  const shown = openShown(located);
  const { fits, spec, describesSubjects, annotations } = shown.result;
  const { fit } = shownFit(shown);
  return {
    document: documentOf(shown),
    k: fit.k,
    chosenK: fits[0].fit.k,
    availableK: fits.map((stored) => stored.fit.k).sort((first, second) => first - second),
    biclusters: fitWithSymbols(fit, symbolsIn(shown)).biclusters ?? null,
    question: fit.question ?? null,
    biclusterGuide: guideOf(shown),
    supportedBiclusters: supportedBiclustersOf(shown),
    comparison: specOf(shown).comparison,
    hasGroups: fit.groups !== undefined,
    hasMatrix: spec.shape === 'matrix',
    describesSubjects,
    annotations: withGroupings(annotations, shown.result.subjectIds, groupings),
  };
}

export function viewHeatmap(request: Located & { bicluster?: number }): Heatmap {
  const run = reopenRun(request);
  const shown = openShown(request);
  const own =
    request.bicluster === undefined
      ? run.method.heatmap?.(run)
      : run.method.biclusterHeatmap?.(run, request.bicluster);
  const subjects = subjectsOfSamples(run.data, run.options);
  const heatmap =
    own ?? resultHeatmap(asMatrixData(run.data).matrix, run.fit, request.bicluster, subjects);
  const scored = withScoreTracks(heatmap, shown.additions ?? []);
  return own ? withGroupNames(scored, namerOf(shown)) : scored;
}

export function viewSubject(request: Located & { subject: string }): Section {
  const run = reopenRun(request);
  if (!run.method.describeSubject || !run.fit.groups?.ids.includes(request.subject)) {
    throw new InputError('no-such-subject', `This result holds nothing on "${request.subject}".`);
  }
  return withGroupNames(
    run.method.describeSubject(run, request.subject),
    namerOf(openShown(request)),
  );
}

function groupColumn(shown: Shown, name: string): SavedColumn | null {
  const { groups } = membersOf(shown);
  return groups ? { name, ids: groups.ids, values: groups.labels.map(namerOf(shown)) } : null;
}

export function groupsAsColumn(request: Located & { name: string }): SavedColumn {
  const column = groupColumn(openShown(request), request.name);
  if (!column) throw new InputError('no-groups', 'This result has no groups to save as a column.');
  return column;
}
