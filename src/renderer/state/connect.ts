import type { HostEvent, MenuCommand, ProjectState } from '@main/host/api';
import { host, onHostEvent } from '../bridge';
import {
  answerProblem,
  chooseProject,
  newProject,
  openProject,
  saveProject,
} from '../project/commands';
import { draft, openAnalysis } from '../wizard/draft';
import { notify } from './messages';
import { helpIsOpen, screen } from './navigation';
import { catalogue, hasResult, isWorking, progress, project, readingFraction } from './store';

const MENU: Record<MenuCommand, () => unknown> = {
  new: newProject,
  open: chooseProject,
  save: () => saveProject(false),
  'save-as': () => saveProject(true),
  help: () => (helpIsOpen.value = true),
};

/** Says when an analysis ends while the analyst is looking at something else. */
function announceFinished(before: ProjectState, after: ProjectState): void {
  for (const entry of after.analyses) {
    const earlier = before.analyses.find(({ id }) => id === entry.id);
    if (earlier?.status !== entry.status) progress.delete(entry.id);
    const inView = screen.value.name === 'wizard' && draft.value?.analysis === entry.id;
    const ended = hasResult(entry) || entry.status === 'failed';
    if (earlier?.status !== 'running' || !ended || inView) continue;
    notify({
      text: `${entry.name} ${hasResult(entry) ? 'has a result' : 'did not finish'}.`,
      action: { label: 'Show', run: () => openAnalysis(entry) },
    });
  }
}

function handle(event: HostEvent): void {
  switch (event.type) {
    case 'project':
      if (project.value) announceFinished(project.value, event.project);
      project.value = event.project;
      break;
    case 'progress':
      progress.set(event.analysis, event.progress);
      break;
    case 'reading':
      readingFraction.value = event.fraction < 1 ? event.fraction : null;
      break;
    case 'menu':
      MENU[event.command]();
      break;
    case 'open-request':
      void openProject({ file: event.file });
      break;
    case 'problem':
      void answerProblem(event.problem);
  }
}

/** What the desktop's own menus and window do, for a browser tab. */
function standInForDesktop(): void {
  window.addEventListener('beforeunload', (event) => {
    if (project.value.unsaved || project.value.analyses.some(isWorking)) event.preventDefault();
  });
  window.addEventListener('keydown', (event) => {
    const shortcuts: Record<string, MenuCommand> =
      event.ctrlKey || event.metaKey ? { s: 'save', o: 'open' } : { F1: 'help' };
    const command = shortcuts[event.key];
    if (!command) return;
    event.preventDefault();
    MENU[command]();
  });
}

export async function connect(): Promise<void> {
  onHostEvent(handle);
  [catalogue.value, project.value] = await Promise.all([host.getCatalogue(), host.getProject()]);
  if (!catalogue.value.desktop) standInForDesktop();
}
