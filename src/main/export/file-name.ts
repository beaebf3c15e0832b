const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)$/i;
/** At up to four bytes a letter, this stays within the 255 bytes that file systems allow. */
const MOST_LETTERS = 56;

/** A name without extension that every system accepts. Letters of any script are kept. */
export function safeFileName(text: string): string {
  const words = text
    .normalize('NFC')
    .replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-')
    .replace(/^-/, '');
  const name = [...words].slice(0, MOST_LETTERS).join('').replace(/-$/, '') || 'report';
  return RESERVED_ON_WINDOWS.test(name) ? `${name}-report` : name;
}

/** Numbers the names that repeat, whatever their case. */
export function uniqueNamer(maxLength = Infinity): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    const cut = (length: number): string =>
      name
        .slice(0, length)
        .replace(/\p{Surrogate}/u, '')
        .trimEnd();
    let unique = cut(maxLength);
    for (let copy = 2; taken.has(unique.toLowerCase()); copy++) {
      unique = `${cut(maxLength - `-${copy}`.length)}-${copy}`;
    }
    taken.add(unique.toLowerCase());
    return unique;
  };
}
