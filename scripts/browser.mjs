// Finds, or installs, the Chrome or Chromium that the end-to-end tests drive.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];

function findBrowser() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  const candidates = [
    process.env.CHROME_PATH,
    ...onPath,
    ...USUAL_PLACES,
    chromium.executablePath(),
  ];
  return candidates.find((path) => path && existsSync(path));
}

export function browserLaunchOptions() {
  return { executablePath: findBrowser(), args: ['--disable-quic', '--disable-gpu'] };
}

const run = (command) => spawnSync(command, { shell: true, stdio: 'inherit' });

export function ensureBrowser() {
  if (findBrowser()) return;
  console.log('Installing Chromium for the end-to-end tests.');
  if (process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')) {
    run('apt-get update -qq');
    run('DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium');
  }
  if (!findBrowser()) run('npx playwright install chromium');
  if (!findBrowser()) throw new Error('Install Chrome or Chromium, or set CHROME_PATH to one.');
}
