import { INPUT_ROLES } from '@core/data/inputs';
import type { AnalysisEntry, HostApi, Problem } from '@main/host/api';
import { host, pickFile, problemOf } from '../bridge';
import { announceDelivery, ask, askForName, attempt, notify } from '../state/messages';
import { show } from '../state/navigation';
import { catalogue, isWorking, project } from '../state/store';
import { typedTextSent } from '../state/typing';
import type { Sources } from '../files/sources';
import { draft } from '../wizard/draft';

async function save(request: Parameters<HostApi['saveProject']>[0]): Promise<boolean> {
  await typedTextSent();
  try {
    const delivery = await host.saveProject(request);
    announceDelivery(delivery);
    return delivery.status !== 'cancelled';
  } catch (error) {
    return answerProblem(problemOf(error));
  }
}

/** True when the project was saved. */
export function saveProject(copy: boolean): Promise<boolean> {
  return save({ copy });
}

/** Shows a problem of the host's, with the way on where there is one. True when that led to a save. */
export async function answerProblem({ code, message }: Problem): Promise<boolean> {
  if (code !== 'changed-elsewhere') {
    notify({ text: message, failed: true });
    return false;
  }
  const title = 'The project was changed elsewhere';
  const answer = await ask({ title, text: message, buttons: ['Save a copy'] });
  return answer !== null && save({ copy: false, asNew: true });
}

async function mayLeaveProject(): Promise<boolean> {
  await typedTextSent();
  const { name, unsaved, analyses } = (await attempt(() => host.getProject())) ?? project.value;
  const working = analyses.some(isWorking);
  if (!unsaved && !working) return true;
  const answer = await ask({
    title: `Save “${name}” first?`,
    text: `Work that is not saved will be lost.${working ? ' What is still running will be stopped.' : ''}`,
    buttons: ["Don't save", 'Save'],
  });
  return answer?.button === 'Save' ? saveProject(false) : answer !== null;
}

async function switchProject(change: () => Promise<unknown>, next: 'home' | 'analyses') {
  if (!(await mayLeaveProject())) return;
  await attempt(async () => {
    await change();
    show({ name: next });
    draft.value = null;
  });
}

export function newProject(): Promise<void> {
  return switchProject(() => host.newProject(), 'home');
}

export function openProject(request: Parameters<HostApi['openProject']>[0]): Promise<void> {
  return switchProject(() => host.openProject(request), 'analyses');
}

export async function chooseProject(): Promise<void> {
  const file = await attempt(() => pickFile('project'));
  if (file) await openProject({ file });
}

export async function renameProject(): Promise<void> {
  const name = await askForName({ title: 'Rename the project' }, project.value.name);
  if (name) await attempt(() => host.updateProject({ name }));
}

export function updateAnalysis(
  changes: Parameters<HostApi['updateAnalysis']>[0],
): Promise<unknown> {
  return attempt(() => host.updateAnalysis(changes));
}

export async function renameAnalysis({ id, name: current }: AnalysisEntry): Promise<void> {
  const name = await askForName({ title: 'Rename the analysis' }, current);
  if (name) await updateAnalysis({ id, name });
}

/**
 * A browser cannot see that a file has changed on disk. It learns so when the analyst replaces a
 * file by another of the same name.
 */
export function markReplaced(before: Sources, after: Sources): void {
  if (catalogue.value.desktop) return;
  for (const { role } of INPUT_ROLES) {
    const [old, next] = [before[role]?.file, after[role]?.file];
    if (!old || old.name !== next?.name || old.id === next.id) continue;
    for (const { id, spec } of project.value.analyses) {
      if (spec[role]?.file.id === old.id) void updateAnalysis({ id, stale: true });
    }
  }
}

export function undoDelete(): Promise<unknown> {
  return attempt(() => host.undoDelete());
}
