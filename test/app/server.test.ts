import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { biclusterSpec, ENDLESS, startApplication } from '../support/client';
import { plantedMatrix } from '../support/planted';
import { childrenOf, stillRunning } from '../support/processes';
import { eventually, scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
let app;
let file;

beforeAll(async () => {
  app = await startApplication(scratch('home'));
  file = await app.upload('matrix.tsv', plantedMatrix());
});
afterAll(() => app.stop());

function statusOf(path, headers = {}) {
  const { hostname, port } = new URL(app.url);
  const method = path.startsWith('/api') ? 'POST' : 'GET';
  return new Promise((resolve, reject) => {
    request({ hostname, port, path, headers, method }, (response) =>
      resolve(response.resume().statusCode),
    )
      .on('error', reject)
      .end(method === 'POST' ? 'null' : undefined);
  });
}

describe('the server', () => {
  const withToken = (path) => path + new URL(app.url).search;

  it('listens on loopback, and answers with its token', async () => {
    expect(new URL(app.url).hostname).toBe('127.0.0.1');
    expect(await statusOf(withToken('/'))).toBe(200);
    expect(await statusOf(withToken('/api/getProject'))).toBe(200);
  });

  it.each(['/', '/api/getProject', '/events', '/api/getProject?token=wrong'])(
    'refuses %s without the token',
    async (path) => expect(await statusOf(path)).toBe(403),
  );

  it.each([{ Host: 'other.example' }, { Origin: 'http://other.example' }, { Origin: 'null' }])(
    'refuses %o',
    async (headers) => expect(await statusOf(withToken('/api/getProject'), headers)).toBe(403),
  );

  it('serves nothing from outside the screens', async () => {
    expect(await statusOf(withToken('/assets/../../main/cli.js'))).toBe(404);
    expect(await statusOf(withToken(`/downloads/${file.id}`))).toBe(404);
  });

  it('refuses a file that has not been opened, by hash or by path', async () => {
    const text = plantedMatrix(2);
    writeFileSync(scratch('unopened.tsv'), text);
    const read = (id) =>
      app.call('readFile', { as: 'auto', input: { file: { ...file, id }, choices: {} } });
    const hash = createHash('sha256').update(text).digest('hex');
    await expect(read(hash)).rejects.toMatchObject({ code: 'not-opened' });
    await expect(read(scratch('unopened.tsv'))).rejects.toMatchObject({ code: 'bad-request' });
    await expect(read(file.id)).resolves.toMatchObject({ rows: 120, columns: 30 });
  });
});

describe.skipIf(process.platform === 'win32')('jobs', () => {
  async function startEndless(application, opened) {
    const before = childrenOf(application.pid);
    const { id } = await application.call('startAnalysis', biclusterSpec(opened, ENDLESS));
    return { id, workers: childrenOf(application.pid).filter((pid) => !before.includes(pid)) };
  }

  it('fail alone when a worker dies, and the data live on', async () => {
    const { id, workers } = await startEndless(app, file);
    process.kill(workers.at(-1), 'SIGKILL');
    expect(await app.settled(id)).toMatchObject({
      status: 'failed',
      problem: { code: 'worker-crashed' },
    });
    await eventually(() => expect(stillRunning(workers)).toEqual([]));
    const next = await app.call('startAnalysis', biclusterSpec(file));
    expect((await app.settled(next.id)).status).toBe('done');
  });

  it('end their processes when cancelled', async () => {
    const { id, workers } = await startEndless(app, file);
    expect(workers.length).toBeGreaterThan(0);
    await app.call('cancelAnalysis', { id });
    expect((await app.settled(id)).status).toBe('cancelled');
    await eventually(() => expect(stillRunning(workers)).toEqual([]));
  });

  it.each(['SIGTERM', 'SIGKILL'])('leave no process behind after %s', async (signal) => {
    const other = await startApplication(scratch(signal));
    const { workers } = await startEndless(other, await other.upload('m.tsv', plantedMatrix()));
    expect(workers.length).toBeGreaterThan(0);
    await other.call('readFile', { as: 'auto', input: { file, choices: {} } });
    await other.stop(signal);
    await eventually(() => expect(stillRunning(workers)).toEqual([]));
  });
});
