// Drives the built application (add --build) in Chromium. Times are the processor time of the
// window's main thread, from a trace, so that other work on the machine does not count.
// Flag: --rows=N opens a smaller matrix than 20,000 × 500.
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '@core/numeric/random';
import { sum } from '@core/numeric/vector';
import { chromium, expect } from '@playwright/test';
import { browserLaunchOptions } from '../../scripts/browser.mjs';
import { serve } from '../support/serve';
import { flag, report } from '../support/targets';

const ROWS = flag('rows', 20_000);
const SAMPLES = 500;
const DISTINCT_ROWS = 500;
/** Charts take turns, and a heatmap is painted again in full once it is at rest. */
const SETTLING_MS = 2000;
const PATIENCE_MS = 600_000;

function writeMatrix(path) {
  const random = new Random(1);
  const line = (cell) => Array.from({ length: SAMPLES }, cell).join('\t');
  const values = Array.from({ length: DISTINCT_ROWS }, (_, row) => {
    const shift = (sample) => (row < 50 && sample % 2 === 0 ? 3 : 0);
    return line((_, sample) => (8 + shift(sample) + random.normal()).toFixed(2));
  });
  writeFileSync(path, `gene\t${line((_, at) => `S${at}`)}\n`);
  for (let row = 0; row < ROWS; row++) {
    appendFileSync(path, `gene${row}\t${values[row % DISTINCT_ROWS]}\n`);
  }
}

/** The milliseconds of each task that the window's main thread ran during `work`. */
async function tasksDuring(page, work) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline'] });
  await work();
  await page.evaluate(() => new Promise((resolve) => requestIdleCallback(resolve)));
  const { traceEvents } = JSON.parse(String(await browser.stopTracing()));
  // The browser's own toolbars are pages too, in other processes.
  const frames = traceEvents.flatMap(({ args }) => args?.data?.frames ?? args?.data ?? []);
  const processes = frames.filter(({ url }) => url === page.url()).map((frame) => frame.processId);
  const threadOf = ({ pid, tid }) => `${pid}:${tid}`;
  const mainThreads = traceEvents.filter(({ pid, args }) => {
    return args?.name === 'CrRendererMain' && processes.includes(pid);
  });
  const windows = new Set(mainThreads.map(threadOf));
  const tasks = traceEvents.filter((event) => {
    return event.name === 'RunTask' && event.tdur !== undefined && windows.has(threadOf(event));
  });
  if (tasks.length === 0) throw new Error('The trace holds no processor times.');
  return tasks.map(({ tdur }) => tdur / 1000);
}

function stepsOf(page, path) {
  // Finding by role would itself keep the main thread busy.
  const press = (text) =>
    page.locator(`button:text-is("${text}"), button:has(:text-is("${text}"))`);
  const ready = (text) => expect(press(text).last()).toBeEnabled({ timeout: PATIENCE_MS });
  const next = async (title) => {
    await press('Next').click();
    await page.locator('h1', { hasText: title }).waitFor();
  };
  return {
    async 'opening the file'() {
      await page.locator('[aria-label="Group and map samples"]').locator(press('Start')).click();
      const chooser = page.waitForEvent('filechooser');
      await page.locator('button', { hasText: 'Choose a file' }).first().click();
      await (await chooser).setFiles(path);
      await ready('Next');
    },
    async 'checking the data'() {
      await next('Check');
      await ready('Next');
      await page.locator('.picture svg, .picture canvas').first().waitFor();
    },
    async 'preparing the data'() {
      await next('Prepare');
      await page.locator('h2', { hasText: 'Suggested steps' }).waitFor();
      await ready('Next');
    },
    async 'choosing a method'() {
      await next('Choose a method');
      await page.locator('label', { hasText: 'Principal component' }).first().click();
      await ready('Run the analysis');
    },
    async 'running and showing the result'() {
      await press('Run the analysis').click();
      await page.locator('.picture svg, .picture canvas').first().waitFor();
    },
    async 'showing the heatmap explorer'() {
      await page.locator('[role=tab]', { hasText: 'Heatmap explorer' }).click();
      await page.locator('[aria-busy=false] > canvas').waitFor();
    },
  };
}

const folder = mkdtempSync(join(tmpdir(), 'stratiscope-window-'));
const server = await serve(folder);
const browser = await chromium.launch(browserLaunchOptions());
try {
  const path = join(folder, 'matrix.tsv');
  writeMatrix(path);
  const viewport = { width: 1280, height: 720 };
  const page = await browser.newPage({ viewport, reducedMotion: 'reduce' });
  page.setDefaultTimeout(PATIENCE_MS);
  const loading = await tasksDuring(page, async () => {
    await page.goto(server.url);
    await page.locator('h1').waitFor();
  });
  report('first screen, ms', sum(loading), { atMost: 1000 });
  for (const [name, step] of Object.entries(stepsOf(page, path))) {
    const tasks = await tasksDuring(page, () =>
      step().then(() => page.waitForTimeout(SETTLING_MS)),
    );
    const longest = tasks.reduce((most, task) => Math.max(most, task));
    report(`longest task while ${name}, ms`, longest, { atMost: 100 });
  }
} finally {
  await browser.close();
  await server.stop();
  rmSync(folder, { recursive: true });
}
