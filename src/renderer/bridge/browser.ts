import { unpack } from '@core/report/view/unpack';
import type { Bridge, Delivery, Reply } from '@main/host/api';

const token = new URLSearchParams(location.search).get('token') ?? '';

const UNREACHABLE: Reply = {
  problem: {
    code: 'unreachable',
    message:
      'Stratiscope is no longer running. Start it again and open the address that it prints; your work will be restored.',
  },
};

function address(path: string, query: Record<string, string> = {}): string {
  return `${path}?${new URLSearchParams({ ...query, token })}`;
}

async function post(url: string, body: BodyInit): Promise<Reply> {
  try {
    const response = await fetch(url, { method: 'POST', body });
    if (!response.headers.get('Content-Type')?.includes('msgpack')) return UNREACHABLE;
    return unpack(new Uint8Array(await response.arrayBuffer())) as Reply;
  } catch {
    return UNREACHABLE;
  }
}

function startAnyDownload(reply: Reply): Reply {
  const delivery = 'value' in reply ? (reply.value as Delivery | null) : null;
  if (delivery?.status === 'download') {
    const link = document.createElement('a');
    link.href = address(`/downloads/${delivery.id}`);
    link.download = delivery.name;
    link.click();
  }
  return reply;
}

function chooseFile(accept: string): Promise<File | undefined> {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', accept });
    input.addEventListener('change', () => resolve(input.files?.[0]));
    input.addEventListener('cancel', () => resolve(undefined));
    input.click();
  });
}

export const browserBridge: Bridge = {
  call: (name, argument) =>
    post(address(`/api/${name}`), JSON.stringify(argument)).then(startAnyDownload),
  addFile: (file) => post(address('/files', { name: file.name }), file),
  async pickFile(kind) {
    const file = await chooseFile(kind === 'project' ? '.stratiscope' : '');
    return file ? browserBridge.addFile(file) : { value: null };
  },
  subscribe(listener) {
    const events = new EventSource(address('/events'));
    events.addEventListener('message', ({ data }) => listener(JSON.parse(data)));
  },
};
