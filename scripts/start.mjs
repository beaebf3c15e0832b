// `npm start`: installs and builds what is missing, then opens the application.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { buildApplication } from './build.mjs';
import { ensureDependencies } from './dependencies.mjs';
import { ELECTRON_INSTALLER, electronBinary } from './electron-binary.mjs';

const DOWNLOAD_LIMIT_MS = 180_000;
const URL_OPENERS = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };

const hasDisplay =
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

function launch(command, args, stdio) {
  const child = spawn(command, args, { stdio });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  return child;
}

/** Resolves to null once the desktop application has run, or to the reason why it cannot. */
async function runDesktop() {
  if (!electronBinary() && hasDisplay) {
    console.log('Fetching Electron, once.');
    spawnSync(process.execPath, [ELECTRON_INSTALLER], { timeout: DOWNLOAD_LIMIT_MS });
  }
  if (!electronBinary()) {
    return hasDisplay
      ? "Electron's binary could not be downloaded"
      : "Electron's binary is not installed, and there is no display for it";
  }
  if (!hasDisplay) return 'There is no display for an Electron window';
  const child = launch(electronBinary(), ['.'], 'inherit');
  const [status] = await once(child, 'exit');
  return status === 0 || child.killed ? null : 'Electron could not run';
}

function runInBrowser(args) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  const server = launch(process.execPath, ['out/main/cli.js', 'serve', ...args], stdio);
  server.on('exit', (status) => (process.exitCode = status ?? 1));
  server.stdout.pipe(process.stdout);
  server.stdout.once('data', (line) => {
    const url = String(line).match(/http:\S+/)?.[0];
    if (!url || !hasDisplay) return;
    const [opener, ...words] = URL_OPENERS[process.platform] ?? ['xdg-open'];
    const browser = spawn(opener, [...words, url], { stdio: 'ignore', detached: true });
    browser.on('error', () => console.log('Open that address in your browser.')).unref();
  });
}

ensureDependencies();
await buildApplication();
const obstacle = await runDesktop();
if (obstacle) {
  console.log(`${obstacle}, so Stratiscope runs in your browser instead.`);
  runInBrowser(process.argv.slice(2));
}
