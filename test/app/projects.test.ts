import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { biclusterSpec, ENDLESS, startApplication } from '../support/client';
import { plantedMatrix } from '../support/planted';
import { childrenOf } from '../support/processes';
import { eventually, scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const running = [];
let saved;

async function start(home, launcher) {
  running.push(await startApplication(scratch(home), launcher));
  return running.at(-1);
}

async function openSaved(app, bytes = saved.bytes) {
  await app.call('openProject', { file: await app.upload('study.stratiscope', bytes) });
}

afterEach(() => Promise.all(running.splice(0).map((app) => app.stop())));

beforeAll(async () => {
  const app = await start('first');
  const spec = biclusterSpec(await app.upload('matrix.tsv', plantedMatrix()));
  const { id } = await app.call('startAnalysis', spec);
  await app.settled(id);
  await app.call('updateAnalysis', { id, name: 'Étude <b>α</b> 研究', notes: 'Looks real.' });
  await app.call('updateProject', { name: 'a/b: study', notes: 'Shared with the lab.' });
  const { location } = await app.call('saveProject', { copy: false });
  const view = await app.call('getResult', { analysis: id });
  saved = { id, spec, view, bytes: readFileSync(location) };
});

describe('a project', () => {
  it('opens whole on another computer, without the original files', async () => {
    const app = await start('elsewhere');
    await openSaved(app);
    expect(await app.call('getProject')).toMatchObject({
      notes: 'Shared with the lab.',
      unsaved: false,
    });
    expect(await app.call('getResult', { analysis: saved.id })).toEqual(saved.view);
    const heatmap = await app.call('getHeatmap', { analysis: saved.id, bicluster: 1 });
    expect(heatmap.values).toMatchObject({ rows: 120, columns: 30 });
  });

  it('keeps the checks of another K beside those of the chosen one', async () => {
    const app = await start('other-k');
    const options = { k: [2, 3] };
    const spec = biclusterSpec(await app.upload('matrix.tsv', plantedMatrix()));
    const { id } = await app.call('startAnalysis', {
      ...spec,
      method: 'kmeans',
      options,
      checks: false,
    });
    await app.settled(id);
    const k = 5 - (await app.call('getResult', { analysis: id })).chosenK;
    await app.call('startChecks', { id, k });
    await app.settled(id);
    const { location } = await app.call('saveProject', { copy: false });
    const other = await start('other-k-reopened');
    await openSaved(other, readFileSync(location));
    const verdictAt = async (at) =>
      (await other.call('getResult', { analysis: id, k: at })).document.verdict;
    expect((await verdictAt(k)).assessment.answers.reproducible.reply).not.toBe('untested');
    expect((await verdictAt(undefined)).level).toBe('unchecked');
    expect((await other.call('getProject')).analyses).toMatchObject([
      { verdict: 'unchecked', alsoChecked: [k] },
    ]);
  });

  it('brings back a deleted analysis, and takes no other file of the same name for its input', async () => {
    const app = await start('editing');
    await openSaved(app);
    await app.call('deleteAnalysis', { id: saved.id });
    expect((await app.call('getProject')).analyses).toEqual([]);
    await app.call('undoDelete');
    await app.upload('matrix.tsv', plantedMatrix(2));
    expect(await app.entry(saved.id)).toMatchObject({ status: 'done', stale: false });
  });

  it('is not overwritten by a second instance, which can save a copy', async () => {
    const first = await start('two');
    await first.call('updateProject', { name: 'Study' });
    const { location } = await first.call('saveProject', { copy: false });
    const apps = [first, await start('two')];
    const reopen = async (app, path) => {
      const { id } = (await app.call('getProject')).recent.find((one) => one.location === path);
      await app.call('openProject', { recent: id });
      return (await app.call('getProject')).notes;
    };
    await reopen(apps[1], location);
    utimesSync(location, 0, 0);
    for (const [at, app] of apps.entries()) await app.call('updateProject', { notes: `of ${at}` });
    const saves = await Promise.allSettled(
      apps.map((app) => app.call('saveProject', { copy: false })),
    );
    expect(saves.map(({ reason }) => reason?.code).sort()).toEqual([
      'changed-elsewhere',
      undefined,
    ]);
    const late = saves.findIndex(({ reason }) => reason);
    expect((await apps[late].call('getProject')).unsaved).toBe(true);
    const copy = await apps[late].call('saveProject', { copy: false, asNew: true });
    expect(basename(copy.location)).toBe('Study copy.stratiscope');
    expect(await apps[late].call('saveProject', { copy: false })).toEqual(copy);
    expect(await reopen(apps[late], copy.location)).toBe(`of ${late}`);
    expect(await reopen(apps[late], location)).toBe(`of ${1 - late}`);
  });

  it('takes its file along when renamed, and leaves no downloaded copy behind', async () => {
    const app = await start('renamed');
    await Promise.all([1, 2].map(() => app.call('saveProject', { copy: false })));
    await app.call('updateProject', { name: 'Cohort 2' });
    await app.call('saveProject', { copy: false });
    expect(readdirSync(scratch('renamed', 'projects'))).toEqual(['Cohort 2.stratiscope']);
    expect((await app.call('getProject')).recent.map(({ name }) => name)).toEqual(['Cohort 2']);

    expect(
      unzipSync(await app.download('saveProject', { copy: true }))['project.json'],
    ).toBeDefined();
    const [session] = readdirSync(scratch('renamed', 'sessions'));
    const kept = () => readdirSync(scratch('renamed', 'sessions', session, 'outgoing'));
    await eventually(() => expect(kept()).toEqual([]));
  });

  it('is refused when newer or damaged, and the open one stays', async () => {
    const app = await start('refusing');
    await openSaved(app);
    const entries = unzipSync(saved.bytes);
    const manifest = Buffer.from(entries['project.json']).toString();
    const blob = Object.keys(entries).find((name) => name.startsWith('blobs/'));
    const withManifest = (text) => zipSync({ ...entries, 'project.json': strToU8(text) });
    const newer = withManifest(manifest.replace('"formatVersion": 1', '"formatVersion": 2'));
    await expect(openSaved(app, newer)).rejects.toMatchObject({ code: 'newer-format' });
    for (const bytes of [
      saved.bytes.subarray(0, saved.bytes.length - 40),
      withManifest(manifest.replace('Looks real', 'Looks fake')),
      zipSync({ ...entries, [blob]: strToU8('changed') }),
      strToU8('not a project'),
    ]) {
      await expect(openSaved(app, bytes)).rejects.toMatchObject({ code: 'damaged-project' });
    }
    expect(await app.call('getResult', { analysis: saved.id })).toEqual(saved.view);
  });
});

describe.skipIf(process.platform === 'win32')('the last good project', () => {
  async function crash(app) {
    const workers = childrenOf(app.pid);
    await app.stop('SIGKILL');
    for (const pid of workers) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It had already followed its parent.
      }
    }
  }

  /** Makes the project large, with an input that will not compress. */
  async function enlarge(app, megabytes) {
    const file = await app.upload('large.bin', randomBytes(megabytes << 20));
    await app.settled((await app.call('startAnalysis', biclusterSpec(file))).id);
  }

  async function reopen(app) {
    await app.call('openProject', { recent: (await app.call('getProject')).recent[0].id });
    expect(await app.call('getResult', { analysis: saved.id })).toEqual(saved.view);
    return app.call('getProject');
  }

  it('opens after a kill at any point of a save', async () => {
    let app = await start('killed');
    await openSaved(app);
    await enlarge(app, 6);
    const { location } = await app.call('saveProject', { copy: false });
    const folder = dirname(location);
    let good = 'Shared with the lab.';
    let interrupted = 0;
    for (const share of [0, 0.2, 0.4, 0.6, 0.8, 1]) {
      const before = readdirSync(folder);
      const drafts = () => readdirSync(folder).filter((name) => !before.includes(name));
      const sizeOf = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size;
      await app.call('updateProject', { notes: `edit ${share}` });
      let done = false;
      const saving = app.call('saveProject', { copy: false }).finally(() => (done = true));
      saving.catch(() => undefined);
      while (!done && !drafts().some((name) => sizeOf(name) >= share * (6 << 20))) await sleep(1);
      for (const pid of childrenOf(app.pid)) process.kill(pid, 'SIGSTOP');
      await crash(app);
      interrupted += drafts().length;
      app = await start('killed');
      const { notes } = await reopen(app);
      expect([good, `edit ${share}`]).toContain(notes);
      good = notes;
    }
    expect(interrupted).toBeGreaterThan(0);
    await app.call('saveProject', { copy: false });
    expect(readdirSync(folder)).toEqual([basename(location)]);
  });

  it.each([0, 300, 900])(
    'comes back with unsaved work after a kill %i ms into a run',
    async (wait) => {
      const home = `crashed-${wait}`;
      const app = await start(home);
      await openSaved(app);
      await app.call('updateProject', { notes: 'never saved' });
      const { id } = await app.call('startAnalysis', biclusterSpec(saved.spec.data.file, ENDLESS));
      const [session] = readdirSync(scratch(home, 'sessions'));
      const autosave = scratch(home, 'sessions', session, 'autosave.json');
      await eventually(() => expect(readFileSync(autosave, 'utf8')).toContain(id));
      await sleep(wait);
      await crash(app);
      // The number of the process that crashed now belongs to a living one.
      renameSync(dirname(autosave), scratch(home, 'sessions', `${process.pid}-0123abcd`));
      const next = await start(home);
      expect(await next.call('getProject')).toMatchObject({
        recovered: true,
        notes: 'never saved',
      });
      expect((await next.entry(id)).status).toBe('cancelled');
      expect(await next.call('getResult', { analysis: saved.id })).toEqual(saved.view);
    },
  );

  it('survives a disk that has no room for the next save', async () => {
    // A limit on file size stands in for a full disk: 2 MB or 4 MB, by the shell's block size.
    const app = await start('full', ['sh', '-c', 'ulimit -f 4096; exec "$@"', 'sh']);
    await openSaved(app);
    const { location } = await app.call('saveProject', { copy: false });
    for (let count = 0; count < 5; count++) await enlarge(app, 1);
    await expect(app.call('saveProject', { copy: false })).rejects.toThrow(
      /too large for that disk/,
    );
    expect((await app.call('getProject')).unsaved).toBe(true);
    expect(readdirSync(dirname(location)).length).toBe(1);
    await expect(app.upload('huge.bin', randomBytes(20 << 20))).rejects.toThrow(
      /^One of Stratiscope's working files is too large/,
    );
    expect((await reopen(app)).analyses.length).toBe(1);
  });

  // The superuser ignores permissions unless it gives that power up.
  const asOrdinaryUser =
    process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];
  const canDropPower = asOrdinaryUser.length === 0 || existsSync('/usr/bin/setpriv');

  it.runIf(canDropPower)('survives a folder that has become read-only', async () => {
    const app = await start('locked', asOrdinaryUser);
    await openSaved(app);
    const { location } = await app.call('saveProject', { copy: false });
    await app.call('updateProject', { notes: 'cannot be saved' });
    chmodSync(dirname(location), 0o500);
    const saving = app.call('saveProject', { copy: false });
    await expect(saving.finally(() => chmodSync(dirname(location), 0o700))).rejects.toThrow(
      /not open to you/,
    );
    expect((await reopen(app)).notes).toBe('Shared with the lab.');
  });
});
