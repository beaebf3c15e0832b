import { InputError } from '@core/data/errors';
import { Engine } from '../jobs/engine';
import { toProblemError } from '../problems';
import { Analyses } from './analyses';
import type { CallName, HostEvent, ProjectState, Reply } from './api';
import { Files } from './files';
import { createHandlers } from './handlers';
import type { Platform } from './platform';
import { Projects } from './projects';
import { RecentProjects } from './recent';
import type { Claim } from './recovery';
import { requestSchemas } from './requests';
import { Session } from './session';

/** Errors become replies, because neither Electron's IPC nor HTTP carries them whole. */
export async function replyTo(work: () => unknown): Promise<Reply> {
  try {
    return { value: (await work()) ?? null };
  } catch (error) {
    const { problem, trace } = toProblemError(error);
    if (trace) console.error(trace);
    return { problem };
  }
}

/** The application behind the screens, the same on the desktop and in a browser. */
export class Host {
  readonly session: Session;
  readonly files: Files;
  readonly analyses: Analyses;
  readonly projects: Projects;
  /** Separate processes, so that reading a large file never holds up a result or a save. */
  readonly reader: Engine;
  readonly viewer: Engine;
  private readonly archiver: Engine;
  private readonly recent: RecentProjects;
  private readonly handlers: ReturnType<typeof createHandlers>;

  constructor(
    readonly platform: Platform,
    readonly emit: (event: HostEvent) => void,
    claim: Claim,
  ) {
    const session = new Session(claim, {
      onChange: () => emit({ type: 'project', project: this.projectState() }),
      onAutosaveError: (error) => {
        const message = `The autosave failed, so save your project soon. ${toProblemError(error).message}`;
        emit({ type: 'problem', problem: { code: 'autosave', message } });
      },
    });
    this.session = session;
    this.reader = new Engine(platform.startWorker);
    this.viewer = new Engine(platform.startWorker);
    this.archiver = new Engine(platform.startWorker);
    this.recent = new RecentProjects(platform.home);
    this.files = new Files(session, platform);
    this.analyses = new Analyses(session, platform, emit);
    const { files, analyses, recent, archiver: engine } = this;
    this.projects = new Projects({ session, platform, files, analyses, recent, engine });
    this.handlers = createHandlers(this);
  }

  call(name: unknown, argument: unknown): Promise<Reply> {
    return replyTo(() => {
      if (typeof name !== 'string' || !Object.hasOwn(requestSchemas, name)) {
        throw new InputError('bad-request', `There is no call named "${String(name)}".`);
      }
      const parsed = requestSchemas[name as CallName].safeParse(argument);
      if (!parsed.success) {
        const [{ path, message }] = parsed.error.issues;
        throw new InputError(
          'bad-request',
          `${name} was refused at "${path.join('.')}": ${message}.`,
        );
      }
      return this.handlers[name as CallName](parsed.data as never);
    });
  }

  projectState(): ProjectState {
    const { manifest, location, unsaved } = this.session.work;
    const { name, notes, savedColumns } = manifest;
    return {
      ...{ name, notes, savedColumns, location, unsaved },
      recovered: this.session.recovered,
      analyses: this.analyses.entries(),
      lastDeleted: this.analyses.lastDeleted,
      recent: this.recent.list(),
    };
  }

  /** Ends every process. Unsaved work is kept for the next start unless it is discarded. */
  async close(discard = false): Promise<void> {
    this.analyses.reset();
    for (const engine of [this.reader, this.viewer, this.archiver]) engine.stop();
    await this.session.close(discard);
  }
}
