import { defineConfig } from '@playwright/test';
import { browserLaunchOptions } from './scripts/browser.mjs';

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '*.spec.ts',
  workers: 1,
  reporter: 'list',
  forbidOnly: true,
  // Only guards against hangs: no test depends on the machine's speed.
  timeout: 300_000,
  expect: { timeout: 120_000 },
  use: { viewport: { width: 1280, height: 720 }, actionTimeout: 120_000 },
  projects: [
    { name: 'browser', use: { launchOptions: browserLaunchOptions() } },
    { name: 'electron' },
  ],
});
