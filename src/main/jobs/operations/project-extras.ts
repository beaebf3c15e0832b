import { readFileSync } from 'node:fs';
import type { Run } from '@core/analysis/run';
import type { Section } from '@core/analysis/sections';
import { asMatrixData } from '@core/data/dataset';
import { addSymbols } from '@core/data/load';
import type { OptionValues } from '@core/data/options';
import { listed } from '@core/data/text';
import { compareRuns, survivalByGroup } from '@core/evidence';
import { symbolsOf } from '@core/report/assemble-symbols';
import { verdictTable } from '@core/report/assemble-verdicts';
import type { ApplyRequest, ExtraView } from '../../host/api';
import { inputsOf, type FileRef, type InputSpec } from '../../host/specs';
import { BlobStore } from '../../storage/blobs';
import type { AnalysisRecord } from '../../storage/manifest';
import { checkedModel, parseModel } from '../../storage/model';
import { applyModel, plainDocument, type Extra } from './apply-model';
import { enrichFrom, type SetSource } from './enrichment';
import { coloursOf, modelOf, namerOf, verdictOf } from './present';
import { openShown, pathsIn, reopenRun, type Located } from './project-results';
import { withFiles } from './sources';

type Addition = AnalysisRecord['additions'][number];

async function keep(kind: string, located: Located, run: Run, section: Section): Promise<Addition> {
  return { kind, k: run.fit.k, blob: await new BlobStore(located.store).put(section) };
}

function withPlatform(run: Run, store: string, { file, choices }: InputSpec): Run {
  const data = asMatrixData(run.data);
  const matrix = { ...data.matrix };
  withFiles(pathsIn(store, [file]), (open) =>
    addSymbols(matrix, { source: open.file(file), choices }),
  );
  return { ...run, data: { ...data, matrix } };
}

export function addEnrichment(
  request: Located & SetSource & { platform?: InputSpec },
): Promise<Addition> {
  const { store, geneSets, platform } = request;
  const run = platform ? withPlatform(reopenRun(request), store, platform) : reopenRun(request);
  const { section } = enrichFrom(run, request, pathsIn(store, geneSets ? [geneSets] : []));
  // A later enrichment replaces this one, but starts from its symbols and so keeps them.
  const symbols = symbolsOf(run.data);
  return keep('enrichment', request, run, { ...section, ...(symbols.length > 0 && { symbols }) });
}

export function addSurvival(
  request: Located & { options: OptionValues; landmark?: number },
): Promise<Addition> {
  const run = reopenRun(request);
  const { options, landmark } = request;
  const given = landmark === undefined ? options : { ...options, landmark };
  const checked = openShown(request).checks?.columns;
  return keep('survival', request, run, survivalByGroup(run, given, { checked }));
}

async function keepExtra(store: string, extra: Extra): Promise<ExtraView> {
  return { id: await new BlobStore(store).put(extra), document: extra.document };
}

export function compareResults(request: { store: string; results: Located[] }): Promise<ExtraView> {
  const shown = request.results.map(openShown);
  const runs = request.results.map((located, at) => ({
    name: located.record.name,
    run: { ...reopenRun(located), groupName: namerOf(shown[at]) },
    colours: coloursOf(shown[at]),
  }));
  const verdicts = verdictTable(runs.map(({ name }, at) => ({ name, ...verdictOf(shown[at]) })));
  const [comparison, ...others] = compareRuns(runs);
  const document = plainDocument({
    title: 'Comparison of analyses',
    subtitle: listed(runs.map(({ name }) => name)),
    sections: [{ ...comparison, blocks: [verdicts, ...comparison.blocks] }, ...others],
    subjectIds: [...new Set(shown.flatMap(({ result }) => result.subjectIds))],
  });
  return keepExtra(request.store, { document });
}

export function applyInProject(
  request: Omit<ApplyRequest, 'model'> & { store: string; model: Located | FileRef },
): Promise<ExtraView> {
  const { store, model } = request;
  const saved =
    'record' in model
      ? checkedModel(`"${model.record.name}"`, modelOf(openShown(model)))
      : parseModel(model.name, readFileSync(new BlobStore(store).pathOf(model.id), 'utf8'));
  return keepExtra(store, applyModel(saved, request, pathsIn(store, inputsOf(request.data))));
}
