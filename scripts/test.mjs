// `npm test`: installs and builds what is missing, then runs every test.
import { buildApplication } from './build.mjs';
import { ensureDependencies, runOrExit } from './dependencies.mjs';

ensureDependencies();
await buildApplication();
runOrExit('npx vitest run');
const { ensureBrowser } = await import('./browser.mjs');
ensureBrowser();
runOrExit('npx playwright test');
