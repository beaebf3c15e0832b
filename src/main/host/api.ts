import type { GuideEntry } from '@core/evidence';
import type { Family, FamilyInfo } from '@core/analysis/families';
import type { Heatmap } from '@core/analysis/figures';
import type { MethodInfo } from '@core/analysis/method';
import type { Bicluster, Question } from '@core/analysis/results';
import type { Conclusion, VerdictLevel } from '@core/analysis/answers';
import type { Section } from '@core/analysis/sections';
import type { Shape } from '@core/data/dataset';
import type { Remedy, Choice } from '@core/data/errors';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import type { PreparationAdvice, PreparationStep } from '@core/data/prepare/types';
import type { SampleMatch } from '@core/data/read/types';
import type { ColumnType } from '@core/data/table';
import type {
  ExportRequest,
  FigureLabels,
  GroupStyle,
  ReportDocument,
} from '@core/report/document';
import type { AnalysisSpec, DataSpec, FileRef, InputSpec, SavedColumn } from './specs';

export type { AnalysisSpec, DataSpec, FileRef, InputSpec, SavedColumn };

/** An error as it crosses processes. The code is `internal` when the fault is ours. */
export interface Problem {
  code: string;
  message: string;
  remedy?: Remedy;
}

export interface ExampleInfo {
  id: string;
  family: Family;
  title: string;
  description: string;
  credit: string;
}

export interface Catalogue {
  version: string;
  desktop: boolean;
  /** Only those that have a method. */
  families: FamilyInfo[];
  methods: (MethodInfo & { canPredict: boolean; hasPreview: boolean })[];
  /** Bundled data. Each method also has its simulation, with the id `simulation:METHOD`. */
  examples: ExampleInfo[];
  readingOptions: OptionSpecs;
  matchingOptions: OptionSpecs;
  preparationOptions: OptionSpecs;
  outcomeOptions: OptionSpecs;
  /** For `addSurvival`, and the `comparison` of `applyModel`. */
  comparisonOptions: OptionSpecs;
  /** Those of them that place a landmark on two time scales. */
  unitOptions: OptionSpecs;
}

export interface FileSummary {
  shape: Shape;
  format: string;
  description: string;
  /** For a matrix, features and samples. */
  rows: number;
  columns: number;
  understood: OptionValues;
  offers: Record<string, Choice[]>;
  warnings: string[];
  /** The top left corner, as understood. */
  preview: { header: string[]; rows: (string | null)[][] };
  /** The columns that have a longer description, as in SPSS, Stata and SAS. */
  labels: [name: string, label: string][];
  hasOwnClinical: boolean;
}

export interface ColumnInfo {
  name: string;
  /** As SPSS, Stata or SAS describes it. */
  label?: string;
  /** Its name says that it describes how the samples were handled. */
  seemsTechnical: boolean;
  type: ColumnType;
  missing: number;
  /** The distinct values, when there are at most 30. */
  levels: { value: string; count: number }[] | null;
}

export interface DataCheck {
  sections: Section[];
  /** What `column` options can pick from. */
  columns: ColumnInfo[];
  sampleIds: string[];
  annotations: ResultView['annotations'];
  match: SampleMatch | null;
  advice: PreparationAdvice;
  warnings: string[];
}

export interface MethodAdvice {
  method: string;
  recommended: boolean;
  /** Why it is recommended. */
  reason: string | null;
  /** Why it cannot run as things stand. With a remedy among its options, an answer would settle it. */
  problem: Problem | null;
  /** Likely values of its `data` options, already taken into account where none were given. */
  suggested: OptionValues;
}

export interface Progress {
  fraction: number;
  label: string;
  secondsLeft: number | null;
}

export interface AnalysisEntry {
  id: string;
  name: string;
  /** ISO 8601. */
  created: string;
  spec: AnalysisSpec;
  /** While `checking`, the fit can already be shown. */
  status: 'running' | 'checking' | 'done' | 'failed' | 'cancelled';
  /** Why it failed or, when `done`, why its checks did not finish. */
  problem: Problem | null;
  k: number | null;
  verdict: VerdictLevel;
  conclusion?: Conclusion;
  /** The checks have run to their end, though some results cannot be given a verdict. */
  checked: boolean;
  /** The values of K, besides the chosen one, that have been checked. */
  alsoChecked: number[];
  /** While `checking`: the K that is being checked, if not the chosen one. */
  checkingK?: number;
  /** An input file has changed since this was run. */
  stale: boolean;
  notes: string;
  /** Of the chosen K's groups. */
  groupStyle: GroupStyle;
  /** Of the groups at any other K. */
  otherGroupStyles?: Record<string, GroupStyle>;
  figureLabels: Record<string, FigureLabels>;
}

export interface ProjectState {
  name: string;
  /** Where it was last saved. */
  location: string | null;
  unsaved: boolean;
  /** It was restored from the autosave of a session that did not end properly. */
  recovered: boolean;
  notes: string;
  analyses: AnalysisEntry[];
  savedColumns: SavedColumn[];
  /** The name of the analysis that `undoDelete` would bring back. */
  lastDeleted: string | null;
  recent: { id: string; name: string; location: string }[];
}

/** An analysis, at the chosen K unless another that was tried is named. */
export interface ResultRef {
  analysis: string;
  k?: number;
}

export interface ResultView {
  document: ReportDocument;
  k: number;
  chosenK: number;
  availableK: number[];
  biclusters: Bicluster[] | null;
  question: Question | null;
  /** In the order in which to read them; empty for a result saved without it. */
  biclusterGuide: GuideEntry[];
  /** The biclusters (from 1) that passed every check; null until they have been checked. */
  supportedBiclusters: number[] | null;
  hasGroups: boolean;
  /** What the outcome analysis was last asked, if it has been added. */
  comparison?: OptionValues;
  /** `getHeatmap` and `enrich` apply. */
  hasMatrix: boolean;
  describesSubjects: boolean;
  /** What samples can be coloured by: the clinical columns, with a value per `annotations.ids`. */
  annotations: { ids: string[]; columns: { name: string; values: (string | number | null)[] }[] };
}

export interface ApplyRequest {
  /** An analysis of this project, or a model.json that the analyst has opened. */
  model: ResultRef | FileRef;
  /** Without `where`, the conditions of the fit hold. */
  data: Omit<DataSpec, 'preparation'>;
  /** `data` options that differ in the new files, such as the outcome's columns. */
  options: OptionValues;
  /** Bring each feature to the mean and spread that it had in training, for another platform. */
  rescale: boolean;
  /** Asks for the outcome analysis of the new cohort. Without an outcome, it takes that of `options`. */
  comparison?: OptionValues;
}

/** Sections made on request, which can be exported as `{ extra: id }`. */
export interface ExtraView {
  id: string;
  document: ReportDocument;
}

/** In a browser, the bridge starts the download by itself. */
export type Delivery =
  | { status: 'saved'; location: string }
  | { status: 'download'; id: string; name: string }
  | { status: 'cancelled' };

export type ReadAs = Shape | 'auto' | 'platform';

/** Everything that the screens can ask for. A call that fails rejects with a `Problem`. */
export interface HostApi {
  getCatalogue(): Catalogue;
  openExample(request: { id: string }): DataSpec & { method: string | null; options: OptionValues };
  readFile(request: { input: InputSpec; as: ReadAs; clinical?: InputSpec }): FileSummary;
  checkData(request: { spec: DataSpec; family: Family }): DataCheck;
  /** The columns that conditions can name, and whom each of the spec's conditions leaves out. */
  countCohort(spec: DataSpec): { columns: ColumnInfo[]; steps: string[]; problem: string | null };
  previewPreparation(spec: DataSpec): {
    steps: PreparationStep[];
    warnings: string[];
    sections: Section[];
  };
  /** `options` are the answers so far; each method is given those that it has. */
  adviseMethods(request: { spec: DataSpec; family: Family; options: OptionValues }): MethodAdvice[];
  previewAnalysis(spec: AnalysisSpec): { sections: Section[]; warnings: string[] };
  /** Stops `readFile`, `checkData` and the previews. */
  cancelReading(): null;

  startAnalysis(spec: AnalysisSpec): { id: string };
  /** While checking, this keeps the fit and leaves it unchecked. */
  cancelAnalysis(request: { id: string }): null;
  /** Fits again in place with some options changed, such as one more answer, and waits for the fit. */
  reviseAnalysis(request: { id: string; options: OptionValues }): null;
  /** Of the chosen K, unless another that was tried is named. */
  startChecks(request: { id: string; k?: number }): null;
  getResult(request: ResultRef): ResultView;
  /** The whole prepared matrix ordered by the result, or with one bicluster (from 1) at the top left. */
  getHeatmap(request: ResultRef & { bicluster?: number }): Heatmap;
  describeSubject(request: ResultRef & { subject: string }): Section;
  /** Adds enrichment to the analysis's report. Without `geneSets`, the bundled Gene Ontology is used. */
  enrich(request: ResultRef & { geneSets?: FileRef; platform?: InputSpec }): null;
  /** Adds the outcome analysis to the report. `options` are values of `comparisonOptions`. */
  addSurvival(request: ResultRef & { options: OptionValues; landmark?: number }): null;
  compare(request: { results: ResultRef[] }): ExtraView;
  applyModel(request: ApplyRequest): ExtraView;
  /** `files` is a zip of what the command line writes; `model` and `recipe` are one file of it. */
  exportResult(request: {
    source: ResultRef | { extra: string };
    what: ExportRequest | { format: 'files' | 'model' | 'recipe'; maskIds?: boolean };
  }): Delivery;

  getProject(): ProjectState;
  updateProject(changes: { name?: string; notes?: string }): null;
  /** `k` says whose groups `groupStyle` is for; without it, the chosen K's. */
  updateAnalysis(
    changes: { id: string; k?: number } & Partial<
      Pick<AnalysisEntry, 'name' | 'notes' | 'groupStyle' | 'figureLabels' | 'stale'>
    >,
  ): null;
  deleteAnalysis(request: { id: string }): null;
  undoDelete(): null;
  saveGroupsAsColumn(request: ResultRef & { name: string }): null;
  /**
   * `copy` asks where to save on the desktop, and downloads in a browser. `asNew` goes on in a new
   * file, which is the way on from the problem `changed-elsewhere`.
   */
  saveProject(request: { copy: boolean; asNew?: boolean }): Delivery;
  /** These two discard unsaved work, so the screen asks first. */
  newProject(): null;
  openProject(request: { file: FileRef } | { recent: string }): null;
}

export type MenuCommand = 'new' | 'open' | 'save' | 'save-as' | 'help';

export type HostEvent =
  | { type: 'project'; project: ProjectState }
  | { type: 'progress'; analysis: string; progress: Progress }
  | { type: 'reading'; fraction: number }
  | { type: 'menu'; command: MenuCommand }
  /** The system asked for a project to be opened, such as by a double click. */
  | { type: 'open-request'; file: FileRef }
  | { type: 'problem'; problem: Problem };

export type CallName = keyof HostApi;
export type Reply = { value: unknown } | { problem: Problem };

/** How the screens reach the host: the preload script on the desktop, HTTP in a browser. */
export interface Bridge {
  call(name: CallName, argument: unknown): Promise<Reply>;
  /** A dropped or chosen file; the reply's value is a FileRef. */
  addFile(file: File): Promise<Reply>;
  /** Shows the system's dialog; the reply's value is a FileRef, or null when it is dismissed. */
  pickFile(kind: 'data' | 'project'): Promise<Reply>;
  subscribe(listener: (event: HostEvent) => void): void;
}
