import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, test as base, expect } from '@playwright/test';
import { electronBinary } from '../../scripts/electron-binary.mjs';
import { serve } from '../support/serve';

async function openInBrowser({ playwright, launchOptions, viewport }, home) {
  const server = await serve(home);
  const browser = await playwright.chromium.launch(launchOptions);
  const page = await (await browser.newContext({ viewport })).newPage();
  return {
    page,
    origin: new URL(server.url).origin,
    show: () => page.goto(server.url),
    async chooseFile(click, path) {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click()]);
      await chooser.setFiles(path);
    },
    async saveFile(click, path) {
      const [download] = await Promise.all([page.waitForEvent('download'), click()]);
      await download.saveAs(path);
    },
    close: () => browser.close().then(() => server.stop()),
  };
}

async function openInElectron(home) {
  const electron = await _electron.launch({
    executablePath: electronBinary(),
    // Playwright turns the sandbox off unless asked, and Chromium refuses it to root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: ['.', `--user-data-dir=${join(home, 'profile')}`],
    env: { ...process.env, STRATISCOPE_HOME: home },
  });
  const page = await electron.firstWindow();
  // The system's dialogs cannot be driven, so they are told their answers.
  const answer = (name, result) =>
    electron.evaluate(
      ({ dialog }, [name, result]) => {
        dialog[name] = async () => result;
      },
      [name, result],
    );
  await answer('showSaveDialog', { canceled: false, filePath: join(home, 'Project.stratiscope') });
  return {
    page,
    origin: 'stratiscope://app',
    show: () => page.waitForLoadState(),
    async chooseFile(click, path) {
      await answer('showOpenDialog', { canceled: false, filePaths: [path] });
      await click();
    },
    async saveFile(click, path) {
      await answer('showSaveDialog', { canceled: false, filePath: path });
      await click();
      await expect.poll(() => existsSync(path)).toBe(true);
    },
    close: () => answer('showMessageBox', { response: 1 }).then(() => electron.close()),
  };
}

/**
 * `page` is the built application on the real pool. `app.chooseFile(click, path)` and
 * `app.saveFile(click, path)` answer the dialog that `click` opens, on the desktop or in a browser.
 */
export const test = base.extend({
  async app({ playwright, launchOptions, viewport }, use, { project }) {
    const onDesktop = project.name === 'electron';
    base.skip(onDesktop && !electronBinary(), 'The Electron binary is not installed.');
    const home = mkdtempSync(join(tmpdir(), 'stratiscope-'));
    const app = await (onDesktop
      ? openInElectron(home)
      : openInBrowser({ playwright, launchOptions, viewport }, home));
    const faults = [];
    app.page.on('pageerror', (error) => faults.push(error.message));
    app.page.on('console', (message) => {
      if (/Content Security Policy/.test(message.text())) faults.push(message.text());
    });
    app.page.context().on('request', (request) => {
      const isOwn = [`${app.origin}/`, 'data:', 'blob:'].some((own) =>
        request.url().startsWith(own),
      );
      if (!isOwn) faults.push(`A request left the application: ${request.url()}`);
    });
    // A menu ignores clicks while it slides open.
    await app.page.emulateMedia({ reducedMotion: 'reduce' });
    await app.show();
    await use(app);
    await app.close();
    rmSync(home, { recursive: true, force: true });
    expect(faults).toEqual([]);
  },
  page: ({ app }, use) => use(app.page),
});

export { expect };
