import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import { pack } from '@core/analysis/pack';
import { InputError } from '@core/data/errors';
import type { HostEvent, Reply } from '../host/api';
import { Host, replyTo } from '../host/host';
import type { Platform } from '../host/platform';
import { claimSession } from '../host/recovery';
import { readScreenFile, SECURITY_HEADERS } from '../screens';

const LOOPBACK = '127.0.0.1';
const PRIVATE = { ...SECURITY_HEADERS, 'Cache-Control': 'no-store' };

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { ...PRIVATE, 'Content-Type': 'text/plain' }).end(`${reason}\n`);
}

function answer(response: ServerResponse, reply: Reply): void {
  const headers = { ...PRIVATE, 'Content-Type': 'application/vnd.msgpack' };
  response.writeHead('problem' in reply ? 422 : 200, headers).end(pack(reply));
}

/** Why a request is refused, or null. Checking Host defeats DNS rebinding; Origin, other sites. */
function refusalOf(request: IncomingMessage, url: URL, token: string): string | null {
  const { host = '', origin } = request.headers;
  const own = [LOOPBACK, 'localhost'].map((name) => `${name}:${request.socket.localPort}`);
  if (!own.includes(host)) return 'This server answers only to its own address.';
  if (origin !== undefined && origin !== `http://${host}`)
    return 'Other sites may not call this server.';
  // The scripts and fonts are the same for everyone, and a page cannot add a token to them.
  if (url.pathname.startsWith('/assets/')) return null;
  const given = Buffer.from(url.searchParams.get('token') ?? '');
  const matches = given.length === token.length && timingSafeEqual(given, Buffer.from(token));
  return matches ? null : 'Open the whole address that Stratiscope printed, with its token.';
}

export interface RunningServer {
  url: string;
  close(): Promise<void>;
}

/** Offers the screens and the host API to a browser on this computer. */
export async function startServer(
  platform: Platform,
  screens: string,
  port: number,
): Promise<RunningServer> {
  const token = randomBytes(24).toString('hex');
  const listeners = new Set<ServerResponse>();
  const send = (listener: ServerResponse, event: HostEvent) =>
    listener.write(`data: ${JSON.stringify(event)}\n\n`);
  const emit = (event: HostEvent) => listeners.forEach((listener) => send(listener, event));
  const host = new Host(platform, emit, await claimSession(platform.home));

  function listen(response: ServerResponse): void {
    response.writeHead(200, { ...PRIVATE, 'Content-Type': 'text/event-stream' });
    listeners.add(response.on('close', () => listeners.delete(response)));
    send(response, { type: 'project', project: host.projectState() });
  }

  async function download(response: ServerResponse, id: string): Promise<void> {
    const file = host.files.download(id);
    if (!file) return refuse(response, 404, 'There is no such download.');
    const name = encodeURIComponent(file.name.toWellFormed()).replaceAll("'", '%27');
    response.writeHead(200, {
      ...PRIVATE,
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
    });
    await pipeline(createReadStream(file.path), response);
    await host.files.forgetDownload(id);
  }

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? '/', `http://${LOOPBACK}`);
    const refusal = refusalOf(request, url, token);
    if (refusal) return refuse(response, 403, refusal);
    const [, area, name = ''] = url.pathname.split('/');
    switch (`${request.method} ${area}`) {
      case 'POST api':
        return answer(response, await host.call(name, await json(request)));
      case 'POST files': {
        const fileName = url.searchParams.get('name') ?? '';
        // After a failure the rest must still be taken, or the browser never reads the reason.
        const chunks = request.iterator({ destroyOnReturn: false });
        const reply = await replyTo(() => host.files.addUpload(fileName, chunks));
        await finished(request.resume());
        return answer(response, reply);
      }
      case 'GET events':
        return listen(response);
      case 'GET downloads':
        return download(response, name);
    }
    const file = request.method === 'GET' && (await readScreenFile(screens, url.pathname));
    if (file) response.writeHead(200, file.headers).end(file.bytes);
    else refuse(response, 404, 'There is nothing here.');
  }

  // No time limit: a large file takes long to arrive.
  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    route(request, response).catch(() => {
      if (response.headersSent) response.destroy();
      else refuse(response, 400, 'The request could not be understood.');
    });
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch {
    await host.close();
    const message = `Port ${port} is in use or is not open to you. Choose another.`;
    throw new InputError('port-unavailable', message, { option: 'port' });
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      server.close();
      server.closeAllConnections();
      await host.close();
    },
  };
}
