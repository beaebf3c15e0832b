import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { unpack } from '@core/analysis/pack';
import { expect } from 'vitest';
import { eventually } from './scratch';
import { serve } from './serve';

/** Starts the built server, and talks to it as the screens do. */
export async function startApplication(home, launcher) {
  const server = await serve(home, launcher);
  const { origin, search } = new URL(server.url);
  async function post(path, body, query = '') {
    const response = await fetch(origin + path + search + query, { method: 'POST', body });
    const reply = unpack(new Uint8Array(await response.arrayBuffer()));
    if (reply.problem) throw Object.assign(new Error(reply.problem.message), reply.problem);
    return reply.value;
  }
  const call = (name, argument = null) => post(`/api/${name}`, JSON.stringify(argument));
  const upload = (name, bytes) => post('/files', bytes, `&name=${encodeURIComponent(name)}`);
  const entry = async (id) => (await call('getProject')).analyses.find((one) => one.id === id);
  const settled = (id) =>
    eventually(async () => {
      const analysis = await entry(id);
      expect(analysis.status).not.toMatch(/running|checking/);
      return analysis;
    });
  return {
    ...server,
    ...{ call, upload, entry, settled },
    open: (path) => upload(basename(path), readFileSync(path)),
    async download(name, argument) {
      const { id } = await call(name, argument);
      return Buffer.from(await (await fetch(`${origin}/downloads/${id}${search}`)).arrayBuffer());
    },
  };
}

/** A small FABIA analysis of an opened matrix. */
export function biclusterSpec(file, options = {}) {
  return {
    ...{ shape: 'matrix', data: { file, choices: {} }, matching: {}, addedColumns: [] },
    ...{ preparation: {}, method: 'fabia', seed: 1, checks: false },
    options: { k: [2, 2], starts: 2, ...options },
  };
}

/** Options with which that analysis outlasts any test. */
export const ENDLESS = { k: [12, 12], starts: 10_000, alpha: 0.01 };
