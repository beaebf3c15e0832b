import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const inPackage = (path) =>
  fileURLToPath(new URL(`../node_modules/electron/${path}`, import.meta.url));

export const ELECTRON_INSTALLER = inPackage('install.js');

const EXECUTABLES = { darwin: 'Electron.app/Contents/MacOS/Electron', win32: 'electron.exe' };

/** Electron's executable, or null. Importing the package instead would start a download. */
export function electronBinary() {
  // Electron's own setting for a copy that was unpacked by hand.
  const byHand = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  // The installer writes this file last, so without it the download is incomplete.
  if (!byHand && !existsSync(inPackage('path.txt'))) return null;
  const binary = join(byHand || inPackage('dist'), EXECUTABLES[process.platform] ?? 'electron');
  return existsSync(binary) ? binary : null;
}
