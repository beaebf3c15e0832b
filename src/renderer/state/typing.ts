let sending: Promise<unknown> = Promise.resolve();

/** Sends typed text to the host in the order typed, which separate requests would not keep. */
export function sendTyped(send: () => unknown): void {
  sending = sending.then(send).catch(() => undefined);
}

/** Whatever saves or exports waits for this, so that it has the last keystroke. */
export function typedTextSent(): Promise<unknown> {
  return sending;
}
