import { BrowserWindow, nativeTheme, protocol, session } from 'electron';
import type { Installation } from '../installation';
import { readScreenFile } from '../screens';

const SCHEME = 'stratiscope';
export const APP_URL = `${SCHEME}://app/`;
/** Linux and macOS report a page that the system ended for want of memory as killed. */
const RELOADED_AFTER = ['crashed', 'oom', 'killed', 'abnormal-exit', 'memory-eviction'];

/** Before the application is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
}

/** Serves the screens, and shuts every way out to the network. */
export function confineSession(screens: string): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(APP_URL) && (await readScreenFile(screens, new URL(url).pathname));
    if (!file) return new Response(null, { status: 404 });
    return new Response(file.bytes, { headers: file.headers });
  });
  const { defaultSession } = session;
  const isAllowed = (permission: string) => permission === 'clipboard-sanitized-write';
  defaultSession.setPermissionRequestHandler((_page, permission, answer) =>
    answer(isAllowed(permission)),
  );
  defaultSession.setPermissionCheckHandler((_page, permission) => isAllowed(permission));
  // The spellchecker would download dictionaries.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);
  const urls = ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'];
  defaultSession.webRequest.onBeforeRequest({ urls }, (_request, answer) =>
    answer({ cancel: true }),
  );
}

export function openWindow(installation: Installation): BrowserWindow {
  const window = new BrowserWindow({
    title: 'Stratiscope',
    ...{ width: 1360, height: 860, minWidth: 1024, minHeight: 640 },
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#121417' : '#ffffff',
    webPreferences: {
      preload: installation.preload,
      ...{ sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
    },
  });
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.on('will-navigate', (event) => event.preventDefault());
  // The project lives in this process, so a page that crashed can simply be loaded again.
  webContents.on('render-process-gone', (_event, { reason }) => {
    if (RELOADED_AFTER.includes(reason) && !window.isDestroyed()) webContents.reload();
  });
  void window.loadURL(APP_URL);
  return window;
}
