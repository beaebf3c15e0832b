// Drives the packed desktop application through the stand-in: node scenario.mjs APP FOLDER
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { appEvents, becomeReady, world } from './electron-stand-in.mjs';

const [root, folder] = process.argv.slice(2);
const { main } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

async function until(check) {
  for (;;) {
    const found = await check();
    if (found) return found;
    await sleep(20);
  }
}

await import(pathToFileURL(join(root, main)).href);
becomeReady();
const window = await until(() => world.windows[0]);
const bridge = window.page.stratiscope;
const events = [];
bridge.subscribe((event) => events.push(event));

const valueOf = (reply) => (reply.problem ? assert.fail(reply.problem.message) : reply.value);
const call = (name, argument = null) => bridge.call(name, argument).then(valueOf);
const step = (name, work) => Promise.resolve(work()).then(() => console.log(name));

await step('confined', async () => {
  const { sandbox, contextIsolation, nodeIntegration } = window.options.webPreferences;
  assert.deepEqual([sandbox, contextIsolation, nodeIntegration], [true, true, false]);
  const { request, permissionCheck, windowOpen, spellChecker } = world.guards;
  assert.deepEqual(await new Promise((answer) => request({}, answer)), { cancel: true });
  assert.deepEqual([permissionCheck(null, 'media'), spellChecker], [false, false]);
  assert.deepEqual(windowOpen({}), { action: 'deny' });
  const stranger = { sender: window.webContents, senderFrame: { url: 'https://other.example/' } };
  for (const handler of world.channels.values()) assert.throws(() => handler(stranger), /Only/);
  assert.equal((await bridge.addFile({})).problem.code, 'not-a-file');
});

await step('screens', async () => {
  const load = (url) => world.protocols.get(world.schemes[0].scheme)({ url });
  const page = await load(window.url);
  assert.match(page.headers.get('Content-Security-Policy'), /default-src 'none'/);
  const [, script] = (await page.text()).match(/src="([^"]+\.js)"/);
  assert.equal((await load(new URL(script, window.url).href)).status, 200);
  assert.equal((await load(`${window.url}..%2fmain/cli.js`)).status, 404);
});

await step('right click and crashed page', () => {
  window.webContents.emit('context-menu', {}, { isEditable: true, selectionText: '' });
  assert(world.popup.some(({ role }) => role === 'paste'));
  for (const reason of ['killed', 'launch-failed']) {
    window.webContents.emit('render-process-gone', {}, { reason });
  }
  assert.equal(window.loads, 2);
});

let analysis;
await step('analysis', async () => {
  const { examples } = await call('getCatalogue');
  const example = await call(
    'openExample',
    examples.find(({ family }) => family === 'biclustering'),
  );
  const options = { k: [2, 2], starts: 2, alpha: 0.05 };
  const spec = { ...example, options, preparation: { topVariable: 300 }, seed: 1, checks: false };
  analysis = (await call('startAnalysis', spec)).id;
  await until(async () => (await call('getProject')).analyses[0].status !== 'running');
  await call('enrich', { analysis });
  assert((await call('getResult', { analysis })).biclusters.length > 0);
  assert.equal((await call('getHeatmap', { analysis })).values.rows, 300);
  assert(events.some(({ type }) => type === 'progress'));
});

await step('export', async () => {
  const filePath = join(folder, 'report.pdf');
  world.answers.push({ canceled: false, filePath });
  await call('exportResult', { source: { analysis }, what: { format: 'pdf', paper: 'A4' } });
  assert.equal(readFileSync(filePath, 'latin1').slice(0, 5), '%PDF-');
});

await step('stale', async () => {
  const path = join(folder, 'dropped.tsv');
  writeFileSync(path, 'gene\ta\tb\nG1\t1\t2\n');
  const file = valueOf(await bridge.addFile({ droppedFrom: path }));
  const { spec } = (await call('getProject')).analyses[0];
  await call('startAnalysis', { ...spec, data: { file, choices: {} } });
  writeFileSync(path, 'gene\ta\tb\nG1\t1\t3\n');
  window.focus();
  await until(async () => (await call('getProject')).analyses[1].stale);
  writeFileSync(path, 'gene\ta\tb\nG1\t1\t2\n');
  window.focus();
  await until(async () => !(await call('getProject')).analyses[1].stale);
});

await step('menu and second instance', async () => {
  world.menu
    .flatMap((menu) => menu.submenu ?? [])
    .find(({ label }) => label === 'Save')
    .click();
  assert.deepEqual(events.at(-1), { type: 'menu', command: 'save' });
  world.answers.push({ canceled: false, filePath: join(folder, 'my study') });
  await call('saveProject', { copy: false });
  const path = join(folder, 'my study.stratiscope');
  for (const named of ['my study.stratiscope', pathToFileURL(path).href]) {
    events.length = 0;
    appEvents.emit('second-instance', {}, ['stratiscope', named], folder);
    const { file, problem } = await until(() =>
      events.find((event) => event.file ?? event.problem),
    );
    assert.equal(problem, undefined);
    await call('openProject', { file });
    assert.equal((await call('getProject')).location, path);
  }
});

await step('closing', async () => {
  const close = () => window.emit('close', { preventDefault: () => undefined });
  const { spec } = (await call('getProject')).analyses[0];
  const options = { ...spec.options, starts: 10_000 };
  const { id } = await call('startAnalysis', { ...spec, options, preparation: {} });
  await call('saveProject', { copy: false });
  world.answers.push({ response: 2 });
  close();
  assert.equal(world.answers.length, 0, 'Work that is running deserves a question.');
  await call('cancelAnalysis', { id });
  await call('updateProject', { notes: 'unsaved' });
  await call('getResult', { analysis });
  assert.equal(window.destroyed, false);
  world.answers.push({ response: 0 });
  close();
  close();
  await until(() => world.hasQuit);
  appEvents.emit('second-instance', {}, ['stratiscope'], folder);
  await until(() => world.children.every((child) => child.exitCode !== null || child.signalCode));
});
