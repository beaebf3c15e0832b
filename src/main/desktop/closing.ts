import type { BrowserWindow } from 'electron';
import type { Delivery } from '../host/api';
import type { Host } from '../host/host';
import type { Dialogs } from './dialogs';

async function closeUnlessRefused(window: BrowserWindow, host: Host, dialogs: Dialogs) {
  const { unsaved, name, analyses } = host.projectState();
  const isWorking = analyses.some(({ status }) => status === 'running' || status === 'checking');
  const choice = unsaved || isWorking ? await dialogs.askAboutUnsaved(name) : 'discard';
  if (choice === 'cancel') return;
  if (choice === 'save') {
    const reply = await host.call('saveProject', { copy: false });
    if ('problem' in reply) return host.emit({ type: 'problem', problem: reply.problem });
    if ((reply.value as Delivery).status === 'cancelled') return;
  }
  await host.close(choice === 'discard').finally(() => window.destroy());
}

/** Quitting closes the window, so this covers it too. */
export function askBeforeClosing(window: BrowserWindow, host: Host, dialogs: Dialogs): void {
  // A second request would ask again, and its "Don't Save" would kill the save under way.
  let isClosing = false;
  window.on('close', (event) => {
    event.preventDefault();
    if (isClosing) return;
    isClosing = true;
    void closeUnlessRefused(window, host, dialogs).finally(() => (isClosing = false));
  });
}
