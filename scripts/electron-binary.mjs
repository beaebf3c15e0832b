import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const inPackage = (path) =>
  fileURLToPath(new URL(`../node_modules/electron/${path}`, import.meta.url));

export const ELECTRON_INSTALLER = inPackage('install.js');

/** Electron's executable, or null. Importing the package instead would start a download. */
export function electronBinary() {
  if (!existsSync(inPackage('path.txt'))) return null;
  const binary = inPackage(`dist/${readFileSync(inPackage('path.txt'), 'utf8').trim()}`);
  return existsSync(binary) ? binary : null;
}
