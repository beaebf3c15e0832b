import iconv from 'iconv-lite';
import { InputError } from '../errors';
import { concatenate, firstBytes, type Chunks } from './bytes';
import { cleanText } from './cells';
import { quote, type Context } from './context';
import { LIMITS, tooLarge } from './limits';

type Decode = (bytes: Uint8Array, last: boolean) => string;

const SAMPLE_BYTES = 4096;
const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true });
/** Signs that a legacy code page is not the Western one: runs of accents, or rare symbols. */
const NOT_WESTERN =
  /[À-ÿ]{4}|(?<![a-z])[À-ÿ]{3}(?![a-z])|[^\0-\x7fÀ-ÿ\xa0µ°±²³·«»–—‘’“”…€£§©®™ºª½¼¾‰•šžŠŽœŒ´¡¿]/i;

function detectEncoding(context: Context, bytes: Uint8Array): string {
  const zeros = [0, 0];
  let controls = 0;
  bytes.forEach((byte, at) => {
    if (byte === 0) zeros[at % 2]++;
    else if (byte < 9 || (byte > 13 && byte < 26)) controls++;
  });
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] || bytes[3] ? 'utf-16le' : 'utf-32le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (zeros[1] > bytes.length / 4 && zeros[0] < zeros[1] / 8) return 'utf-16le';
  if (zeros[0] > bytes.length / 4 && zeros[1] < zeros[0] / 8) return 'utf-16be';
  if (controls <= bytes.length / 50 && zeros[0] + zeros[1] <= bytes.length / 4) return 'utf-8';
  throw new InputError(
    'unknown-format',
    `${context.name} is neither text nor a workbook. Export the table as CSV or Excel.`,
  );
}

function asUtf8(bytes: Uint8Array): string | null {
  try {
    return STRICT_UTF8.decode(bytes);
  } catch {
    return null;
  }
}

function asWestern(context: Context, bytes: Uint8Array): string {
  const text = iconv.decode(bytes, 'windows-1252');
  if (context.choices.encoding !== null || NOT_WESTERN.test(text)) {
    const message =
      `${context.name} is not in UTF-8, and its text encoding cannot be told from ` +
      `${quote(text)}. Choose the encoding, or save the file as UTF-8.`;
    throw context.question('which-encoding', message, 'encoding');
  }
  if (context.understood.encoding === 'utf-8') {
    context.understood.encoding = 'windows-1252';
    context.warn(
      `the text is not UTF-8, so it was read as Western European, as in ${quote(text)}. ` +
        'If that looks wrong, choose another text encoding.',
    );
  }
  return text;
}

/** Word by word, because a file edited in two programs can mix two encodings. */
function repairUtf8(context: Context, bytes: Uint8Array): string {
  const inWord = (at: number) => bytes[at] >= 0x41;
  let text = '';
  let done = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    let start = at;
    while (start > done && inWord(start - 1)) start--;
    while (at < bytes.length && inWord(at)) at++;
    const word = bytes.subarray(start, at);
    text += asUtf8(bytes.subarray(done, start)) + (asUtf8(word) ?? asWestern(context, word));
    done = at;
  }
  return text + asUtf8(bytes.subarray(done));
}

function utf8Decoder(context: Context): Decode {
  let carried = new Uint8Array(0);
  return (chunk, last) => {
    const bytes = carried.length > 0 ? concatenate([carried, chunk]) : chunk;
    // A letter is at most four bytes long, and must not be cut between two chunks.
    let end = bytes.length;
    if (!last && bytes[end - 1] >= 0x80) {
      end--;
      while (end > Math.max(0, bytes.length - 4) && (bytes[end] & 0xc0) === 0x80) end--;
    }
    carried = new Uint8Array(bytes.subarray(end));
    const whole = bytes.subarray(0, end);
    return asUtf8(whole) ?? repairUtf8(context, whole);
  };
}

function decoderFor(context: Context, encoding: string): Decode {
  if (encoding === 'utf-8') return utf8Decoder(context);
  if (encoding.startsWith('utf-16')) {
    const decoder = new TextDecoder(encoding);
    return (bytes, last) => decoder.decode(bytes, { stream: !last });
  }
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  return (bytes, last) => (last ? (decoder.end() ?? '') : decoder.write(bytes as never));
}

function* splitLines(context: Context, chunks: Chunks, decode: Decode): Iterable<string> {
  let unfinished = '';
  let afterReturn = false;
  for (const chunk of chunks()) {
    let text = decode(chunk, false);
    if (text === '') continue;
    if (afterReturn && text[0] === '\n') text = text.slice(1);
    afterReturn = text.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\r?\n|[\r\n]/ : '\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    if (unfinished.length > LIMITS.lineLength) {
      const advice = 'Check that it is a table with one row per line.';
      throw tooLarge(context.name, LIMITS.lineLength, 'characters in a line', advice);
    }
    yield* lines;
  }
  unfinished += decode(new Uint8Array(0), true);
  // DOS programs end a file with Ctrl-Z.
  if (unfinished !== '' && unfinished !== '\x1a') yield unfinished;
}

/** The lines of a text file in any encoding and with any line ends. */
export function linesOf(context: Context, chunks: Chunks): () => Iterable<string> {
  const sample = firstBytes(chunks, SAMPLE_BYTES).subarray(0, SAMPLE_BYTES);
  const encoding = context.choices.encoding ?? detectEncoding(context, sample);
  context.understood.encoding = encoding === 'utf-32le' ? null : encoding;
  return () => splitLines(context, chunks, decoderFor(context, encoding));
}

export type DecodeText = (bytes: Uint8Array) => string;

/**
 * For the padded pieces of text in a binary file. Where the file declares no encoding, they are
 * judged as a text file is, unless `loosely`.
 */
export function storedTextDecoder(context: Context, declared = '', loosely = false): DecodeText {
  const known = iconv.encodingExists(declared) && !/ascii|^utf-?(7|16|32)/i.test(declared);
  const chosen = context.choices.encoding;
  const encoding = chosen ?? (known ? declared : null);
  if (chosen ?? !known) context.understood.encoding ??= chosen ?? 'utf-8';
  const decode = (bytes: Uint8Array) => {
    if (encoding !== null) return iconv.decode(bytes, encoding);
    return (
      asUtf8(bytes) ?? (loosely ? iconv.decode(bytes, 'windows-1252') : repairUtf8(context, bytes))
    );
  };
  return (padded) => {
    let end = padded.length;
    while (end > 0 && (padded[end - 1] === 32 || padded[end - 1] === 0)) end--;
    const bytes = padded.subarray(0, end);
    const isAscii = bytes.every((byte) => byte < 0x80);
    return cleanText(isAscii ? STRICT_UTF8.decode(bytes) : decode(bytes));
  };
}
