import type { AnalysisEntry, HostApi } from '@main/host/api';
import { host, pickFile } from '../bridge';
import { announceDelivery, ask, askForName, attempt } from '../state/messages';
import { show } from '../state/navigation';
import { isWorking, project } from '../state/store';
import { draft } from '../wizard/draft';

/** True when the project was saved. */
export async function saveProject(copy: boolean): Promise<boolean> {
  const delivery = await attempt(() => host.saveProject({ copy }));
  if (delivery) announceDelivery(delivery);
  return delivery !== undefined && delivery.status !== 'cancelled';
}

async function mayLeaveProject(): Promise<boolean> {
  const { name, unsaved, analyses } = project.value;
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

export function undoDelete(): Promise<unknown> {
  return attempt(() => host.undoDelete());
}
