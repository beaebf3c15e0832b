/** The bytes of a file that the bundler has inlined as a `data:` address. */
export function inlinedBytes(address: string): Buffer {
  return Buffer.from(address.slice(address.indexOf(',') + 1), 'base64');
}
