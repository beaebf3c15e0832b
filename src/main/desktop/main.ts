import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, dialog, ipcMain, type BrowserWindow } from 'electron';
import { InputError } from '@core/data/errors';
import type { HostEvent, Reply } from '../host/api';
import { Host, replyTo } from '../host/host';
import { claimSession } from '../host/recovery';
import { defaultJobs, homeFolder, installationAt } from '../installation';
import { toProblemError } from '../problems';
import { CHANNELS } from './channels';
import { askBeforeClosing } from './closing';
import { Dialogs } from './dialogs';
import { installContextMenu, installMenu } from './menu';
import { utilityWorkers } from './utility-workers';
import { APP_URL, confineSession, openWindow, registerScheme } from './window';

const installation = installationAt(import.meta.url);

// The system can ask for a project before there is a page to show it.
let onPageListening: (host: Host) => void;
const listeningHost = new Promise<Host>((settle) => (onPageListening = settle));

async function requestOpen(path: string): Promise<void> {
  const host = await listeningHost;
  try {
    host.emit({ type: 'open-request', file: await host.files.addPath(path) });
  } catch (error) {
    host.emit({ type: 'problem', problem: toProblemError(error).problem });
  }
}

function openNamedProject(words: string[], folder: string): void {
  const named = words.slice(1).find((word) => /\.stratiscope$/i.test(word));
  if (!named) return;
  // A Linux file manager may name the file by its URL.
  void requestOpen(named.startsWith('file:///') ? fileURLToPath(named) : resolve(folder, named));
}

function answerCalls(window: BrowserWindow, host: Host, dialogs: Dialogs): void {
  const handle = (channel: string, answer: (...values: unknown[]) => Promise<Reply>) =>
    ipcMain.handle(channel, ({ sender, senderFrame }, ...values) => {
      if (sender === window.webContents && senderFrame?.url.startsWith(APP_URL)) {
        return answer(...values);
      }
      throw new Error('Only the application window may call the host.');
    });
  handle(CHANNELS.call, (name, argument) => host.call(name, argument));
  handle(CHANNELS.subscribe, () => replyTo(() => onPageListening(host)));
  handle(CHANNELS.addFile, (path) =>
    replyTo(() => {
      if (typeof path === 'string' && isAbsolute(path)) return host.files.addPath(path);
      throw new InputError(
        'not-a-file',
        'That is not a file on disk. Save it first, then open it.',
      );
    }),
  );
  handle(CHANNELS.pickFile, (kind) =>
    replyTo(async () => {
      const path = await dialogs.chooseFile(kind === 'project');
      return path === null ? null : host.files.addPath(path);
    }),
  );
}

function bringForward(window: BrowserWindow): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.focus();
}

async function start(): Promise<void> {
  // Before the window opens, because its page calls the host as soon as it has loaded.
  const claim = await claimSession(homeFolder());
  confineSession(installation.screens);
  const window = openWindow(installation);
  const dialogs = new Dialogs(window);
  const emit = (event: HostEvent) => {
    if (!window.isDestroyed()) window.webContents.send(CHANNELS.event, event);
  };
  const platform = {
    home: homeFolder(),
    resources: installation.resources,
    jobs: defaultJobs(),
    startWorker: utilityWorkers(installation.worker),
    chooseSavePath: (name: string) => dialogs.chooseSavePath(name),
  };
  const host = new Host(platform, emit, claim);
  answerCalls(window, host, dialogs);
  installMenu((command) => emit({ type: 'menu', command }));
  installContextMenu(window);
  window.on('focus', () => void host.files.markChangedOnDisk());
  askBeforeClosing(window, host, dialogs);
  app.on('open-file', () => bringForward(window));
  app.on('second-instance', (_event, words, folder) => {
    bringForward(window);
    openNamedProject(words, folder);
  });
  openNamedProject(process.argv, process.cwd());
}

function failToStart(error: unknown): void {
  dialog.showErrorBox('Stratiscope could not start', toProblemError(error).message);
  app.exit(1);
}

if (app.requestSingleInstanceLock()) {
  registerScheme();
  app.on('open-file', (event, path) => {
    event.preventDefault();
    void requestOpen(path);
  });
  app.on('window-all-closed', () => app.quit());
  // Not awaited at the top level: Electron becomes ready only after this module has finished.
  app.whenReady().then(start).catch(failToStart);
} else app.quit();
