import { randomUUID } from 'node:crypto';
import type { ProgressListener } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import type { OptionValues } from '@core/data/options';
import { methodById } from '@core/methods/registry';
import { Engine } from '../jobs/engine';
import type { Located } from '../jobs/operations/project-results';
import { toProblemError } from '../problems';
import type { AnalysisRecord } from '../storage/manifest';
import type { AnalysisEntry, HostEvent, ResultRef } from './api';
import type { Platform } from './platform';
import type { Session } from './session';
import type { AnalysisSpec } from './specs';

// An estimate from less than this would swing wildly.
const ESTIMATE_AFTER = { seconds: 2, fraction: 0.03 };

/** The project's analyses, and the jobs that are working on them. */
export class Analyses {
  private readonly jobs = new Map<string, Engine>();
  /** For a job that checks another K than the chosen one. */
  private readonly otherK = new WeakMap<Engine, number>();
  private deleted: { record: AnalysisRecord; position: number }[] = [];

  constructor(
    private readonly session: Session,
    private readonly platform: Platform,
    private readonly emit: (event: HostEvent) => void,
  ) {}

  get lastDeleted(): string | null {
    return this.deleted.at(-1)?.record.name ?? null;
  }

  entries(): AnalysisEntry[] {
    return this.session.manifest.analyses.map((record) => {
      const { id, name, created, spec, problem, k, verdict, conclusion, stale } = record;
      const { notes, groupStyle, otherGroupStyles, figureLabels } = record;
      const status = this.statusOf(record);
      const job = this.jobs.get(id);
      return {
        ...{ id, name, created, spec, status, problem, k, verdict, conclusion, stale },
        alsoChecked: Object.keys(record.otherChecks ?? {}).map(Number),
        checkingK: job && this.otherK.get(job),
        ...{ notes, groupStyle, otherGroupStyles, figureLabels, checked: record.checks !== null },
      };
    });
  }

  find(id: string): AnalysisRecord {
    const record = this.session.manifest.analyses.find((candidate) => candidate.id === id);
    if (record) return record;
    throw new InputError('no-such-analysis', 'That analysis is no longer in the project.');
  }

  locate({ analysis, k }: ResultRef): Located {
    return { store: this.session.blobs.folder, record: this.find(analysis), k };
  }

  start(spec: AnalysisSpec): string {
    const record: AnalysisRecord = {
      id: randomUUID(),
      name: this.unusedName(methodById(spec.method).title),
      created: new Date().toISOString(),
      spec,
      ...{ k: null, verdict: 'unchecked', problem: null, stale: false },
      ...{ result: null, checks: null, additions: [] },
      ...{ notes: '', groupStyle: { names: [], colours: [] }, figureLabels: {} },
    };
    this.session.manifest.analyses.push(record);
    // With nothing to check there is nothing to skip, and the verdict says why.
    void this.work(record, spec.checks || methodById(spec.method).checks.kind === 'none');
    return record.id;
  }

  /** The old result stays until the new one is there, so a failure or a crash loses nothing. */
  async revise(id: string, options: OptionValues): Promise<void> {
    const record = this.find(id);
    const spec = { ...record.spec, options: { ...record.spec.options, ...options } };
    const engine = this.takeOver(id);
    try {
      const fitted = await engine.run('fitIntoStore', { spec, store: this.session.blobs.folder });
      Object.assign(record, fitted, { spec, checks: null, additions: [], problem: null });
      record.groupStyle = { names: [], colours: [] };
      delete record.otherGroupStyles;
      delete record.otherChecks;
    } finally {
      this.release(id, engine);
    }
    if (spec.checks) this.startChecks(id);
  }

  startChecks(id: string, k?: number): void {
    const record = this.find(id);
    const other = k === record.k ? undefined : k;
    const isChecked = other === undefined ? record.checks : record.otherChecks?.[other];
    if (record.result && !isChecked && !this.jobs.has(id)) void this.work(record, true, other);
  }

  cancel(id: string): void {
    this.jobs.get(id)?.stop();
  }

  delete(id: string): void {
    const record = this.find(id);
    this.cancel(id);
    const position = this.session.manifest.analyses.indexOf(record);
    this.session.manifest.analyses.splice(position, 1);
    this.deleted.push({ record, position });
    this.session.changed();
  }

  undoDelete(): void {
    const last = this.deleted.pop();
    if (!last) return;
    this.session.manifest.analyses.splice(last.position, 0, last.record);
    this.session.changed();
  }

  /** Before the project is closed. */
  reset(): void {
    const engines = [...this.jobs.values()];
    this.jobs.clear();
    this.deleted = [];
    for (const engine of engines) engine.stop();
  }

  private statusOf(record: AnalysisRecord): AnalysisEntry['status'] {
    if (this.jobs.has(record.id)) return record.result ? 'checking' : 'running';
    if (record.result) return 'done';
    return record.problem ? 'failed' : 'cancelled';
  }

  private unusedName(title: string): string {
    const taken = new Set(this.session.manifest.analyses.map((record) => record.name));
    let name = title;
    for (let count = 2; taken.has(name); count++) name = `${title} ${count}`;
    return name;
  }

  private reporter(analysis: string): ProgressListener {
    let started = performance.now();
    return (fraction, label = 'Working') => {
      if (fraction === 0) started = performance.now();
      const seconds = (performance.now() - started) / 1000;
      const known = seconds > ESTIMATE_AFTER.seconds && fraction > ESTIMATE_AFTER.fraction;
      const secondsLeft = known ? (seconds * (1 - fraction)) / fraction : null;
      this.emit({ type: 'progress', analysis, progress: { fraction, label, secondsLeft } });
    };
  }

  /** An analysis has one job at a time. */
  private takeOver(id: string): Engine {
    this.cancel(id);
    const engine = new Engine(this.platform.startWorker, this.platform.jobs);
    this.jobs.set(id, engine);
    return engine;
  }

  private release(id: string, engine: Engine): void {
    engine.stop();
    if (this.jobs.get(id) !== engine) return;
    this.jobs.delete(id);
    this.session.changed();
  }

  private async work(record: AnalysisRecord, withChecks: boolean, k?: number): Promise<void> {
    const { id, spec } = record;
    const store = this.session.blobs.folder;
    const engine = this.takeOver(id);
    if (k !== undefined) this.otherK.set(engine, k);
    record.problem = null;
    this.session.changed();
    try {
      if (!record.result) {
        Object.assign(record, await engine.run('fitIntoStore', { spec, store }, this.reporter(id)));
        if (withChecks) this.session.changed();
      }
      if (withChecks) {
        const checked = await engine.run('checkIntoStore', { store, record, k }, this.reporter(id));
        if (k === undefined) Object.assign(record, checked);
        else record.otherChecks = { ...record.otherChecks, [k]: checked.checks };
      }
    } catch (error) {
      const { code, message } = toProblemError(error).problem;
      if (code !== 'cancelled') record.problem = { code, message };
    }
    this.release(id, engine);
  }
}
