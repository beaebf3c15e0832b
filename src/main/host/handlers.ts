import { basename, dirname, join } from 'node:path';
import { DEFAULT_SEED } from '@core/analysis/run';
import { InputError } from '@core/data/errors';
import { bundledSetsIn } from '../installation';
import type { Engine } from '../jobs/engine';
import type { AnalysisRecord } from '../storage/manifest';
import type { Analyses } from './analyses';
import type { CallName, HostApi, ResultRef, HostEvent, ProjectState } from './api';
import { buildCatalogue, readExamples } from './catalogue';
import type { Files } from './files';
import type { Platform } from './platform';
import type { Projects } from './projects';
import type { RequestOf } from './requests';
import type { Session } from './session';
import { inputsOf, type DataSpec } from './specs';

/** What the handlers use of the host. */
interface Host {
  platform: Platform;
  session: Session;
  files: Files;
  analyses: Analyses;
  projects: Projects;
  reader: Engine;
  viewer: Engine;
  emit(event: HostEvent): void;
  projectState(): ProjectState;
}

type Answer<Name extends CallName> =
  ReturnType<HostApi[Name]> extends null ? unknown : ReturnType<HostApi[Name]>;

type Handlers<Names extends CallName> = {
  [Name in Names]: (request: RequestOf<Name>) => Answer<Name> | Promise<Answer<Name>>;
};

const SIMULATION = 'simulation:';

async function openExample(host: Host, id: string): Promise<Answer<'openExample'>> {
  const { blobs } = host.session;
  if (id.startsWith(SIMULATION)) {
    const method = id.slice(SIMULATION.length);
    const request = { method, seed: DEFAULT_SEED, size: 'paper', store: blobs.folder } as const;
    const { spec, options } = await host.reader.run('simulateIntoStore', request);
    return { ...spec, method, options };
  }
  const example = readExamples(host.platform.resources).find((candidate) => candidate.id === id);
  if (!example) throw new InputError('no-such-example', `There is no example called "${id}".`);
  const open = async (path: string) => {
    const file = await blobs.addFile(join(example.folder, path));
    const name = basename(path);
    const owner = basename(dirname(join(example.folder, path)));
    // Otherwise the analyst's own samples.csv would pass for a new version of the example's.
    return {
      file: { ...file, name: name.startsWith(owner) ? name : `${owner}-${name}` },
      choices: {},
    };
  };
  const { shape, method = null, options = {}, preparation = {} } = example;
  const data = await open(example.data);
  const clinical = example.clinical ? await open(example.clinical) : undefined;
  return { shape, data, clinical, matching: {}, addedColumns: [], preparation, method, options };
}

function wizardHandlers(host: Host) {
  const { reader, files, platform } = host;
  const pathsOf = (spec: DataSpec) => files.pathsOf(inputsOf(spec));
  const onProgress = (fraction: number) => host.emit({ type: 'reading', fraction });
  return {
    getCatalogue: () => buildCatalogue(platform.resources, platform.chooseSavePath !== undefined),
    openExample: ({ id }) => openExample(host, id),
    readFile(request) {
      const paths = files.pathsOf([request.input.file, request.clinical?.file]);
      return reader.run('readFile', { ...request, paths, forAnalysis: true }, onProgress);
    },
    checkData: (request) =>
      reader.run('checkData', { ...request, paths: pathsOf(request.spec) }, onProgress),
    countCohort: (spec) => reader.run('countCohort', { spec, paths: pathsOf(spec) }),
    previewPreparation: (spec) => reader.run('previewPreparation', { spec, paths: pathsOf(spec) }),
    adviseMethods: (request) =>
      reader.run('adviseMethods', { ...request, paths: pathsOf(request.spec) }),
    previewAnalysis: (spec) => reader.run('previewAnalysis', { spec, paths: pathsOf(spec) }),
    cancelReading: () => reader.stop(),
  } satisfies Partial<Handlers<CallName>>;
}

function resultHandlers(host: Host) {
  const { viewer, files, analyses, session, platform } = host;
  const store = session.blobs.folder;
  const located = <Request extends ResultRef>(request: Request) => {
    return { ...request, ...analyses.locate(request) };
  };
  const add = ({ analysis }: ResultRef, addition: AnalysisRecord['additions'][number]) => {
    const record = analyses.find(analysis);
    const others = record.additions.filter(
      ({ kind, k }) => kind !== addition.kind || k !== addition.k,
    );
    record.additions = [...others, addition];
    session.changed();
  };
  return {
    getResult(request) {
      const { id, spec } = analyses.find(request.analysis);
      const siblings = session.manifest.analyses.filter((other) => {
        const isOfSameMatrix =
          spec.shape === 'matrix' && other.spec.data.file.id === spec.data.file.id;
        return isOfSameMatrix && other.id !== id && other.result !== null;
      });
      return viewer.run('viewResult', { ...located(request), siblings });
    },
    getHeatmap: (request) => viewer.run('viewHeatmap', located(request)),
    describeSubject: (request) => viewer.run('viewSubject', located(request)),
    async enrich(request) {
      files.pathsOf([request.geneSets, request.platform?.file]);
      const bundledSets = bundledSetsIn(platform.resources);
      add(request, await viewer.run('addEnrichment', { ...located(request), bundledSets }));
    },
    addSurvival: async (request) => add(request, await viewer.run('addSurvival', located(request))),
    compare: ({ results }) =>
      viewer.run('compareResults', { store, results: results.map(located) }),
    applyModel({ model, ...request }) {
      files.pathsOf([...inputsOf(request.data), 'analysis' in model ? undefined : model]);
      const source = 'analysis' in model ? located(model) : model;
      return viewer.run('applyInProject', { ...request, store, model: source });
    },
    exportResult({ source, what }) {
      const order = { store, what, source: 'extra' in source ? source : located(source) };
      return files.deliver((path) => viewer.run('exportToFile', { ...order, path }));
    },
    async saveGroupsAsColumn(request) {
      const column = await viewer.run('groupsAsColumn', located(request));
      const others = session.manifest.savedColumns.filter(({ name }) => name !== column.name);
      session.manifest.savedColumns = [...others, column];
      session.changed();
    },
  } satisfies Partial<Handlers<CallName>>;
}

function projectHandlers(host: Host) {
  const { files, analyses, session, projects } = host;
  const edit = (target: object, changes: object) => {
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    Object.assign(target, Object.fromEntries(given));
    session.changed();
  };
  return {
    startAnalysis(spec) {
      files.pathsOf(inputsOf(spec));
      for (const file of inputsOf(spec)) {
        const origin = files.originOf(file);
        if (origin) session.manifest.origins[file.id] = origin;
      }
      return { id: analyses.start(spec) };
    },
    cancelAnalysis: ({ id }) => analyses.cancel(id),
    reviseAnalysis: ({ id, options }) => analyses.revise(id, options),
    startChecks: ({ id, k }) => analyses.startChecks(id, k),
    getProject: () => host.projectState(),
    updateProject: (changes) => edit(session.manifest, changes),
    updateAnalysis({ k, groupStyle, ...changes }) {
      const record = analyses.find(changes.id);
      const style =
        groupStyle && k !== undefined && k !== record.k
          ? { otherGroupStyles: { ...record.otherGroupStyles, [k]: groupStyle } }
          : { groupStyle };
      edit(record, { ...changes, ...style });
    },
    deleteAnalysis: ({ id }) => analyses.delete(id),
    undoDelete: () => analyses.undoDelete(),
    saveProject: (request) => projects.save(request),
    newProject: () => projects.startNew(),
    openProject: (request) => projects.open(request),
  } satisfies Partial<Handlers<CallName>>;
}

export function createHandlers(host: Host): Handlers<CallName> {
  return { ...wizardHandlers(host), ...resultHandlers(host), ...projectHandlers(host) };
}
