/** Replaces ids inside running text. */
export interface TextMask {
  /** Only ids that cannot be mistaken for a count or a word. */
  prose: (text: string) => string;
  /** Also ids such as 12 or B, where they are quoted or listed as ids. */
  message: (text: string) => string;
  /**
   * A list that was not declared to hold ids. One gene may share its name with a sample, so bare
   * names are replaced only when all of them are ids.
   */
  names: <Item>(items: Item[]) => (Item | string)[];
  json: (text: string) => string;
}

const AMBIGUOUS = /^([1-9]\d{0,3}|0|\d+\.\d+|\p{Script=Latin}{1,2}|\P{L}?)$/u;
const WORD_CHARACTER = /[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{N}]/u;
const SHORT = String.raw`(?:\d+(?:\.\d+)?|[A-Za-z]{1,2})(?![\w%]|[.,]\d)`;
const LIST = String.raw`${SHORT}(?:(?:, | and | or )${SHORT}(?! more))*`;
/** A short id in quotes, after a word that announces one, or in a list that ends a clause. */
const NAMED_AS_ID = new RegExp(
  [
    String.raw`(?<=["“‘'])${SHORT}(?=["”’'])`,
    String.raw`(?<=\b(?:[Ss]amples?|[Ss]ubjects?|[Pp]atients?|ids?) )${LIST}`,
    String.raw`(?<=: |\(|such as |for example,? )${LIST}(?=[.;)]|$| and [\d,]+ more)`,
  ].join('|'),
  'g',
);

export function textMask(ids: readonly string[], mask: (id: string) => string): TextMask {
  const distinctive = new Set(ids.filter((id) => !AMBIGUOUS.test(id)));
  const ambiguous = new Set(ids.filter((id) => !distinctive.has(id)));
  const lettered = new Set([...distinctive].filter((id) => /\p{L}/u.test(id)));
  const lengths = [...new Set([...distinctive].map((id) => id.length))].sort((a, b) => b - a);
  const maskShort = (word: string): string => (ambiguous.has(word) ? mask(word) : word);

  /** Text between the ids goes through `between`, so that nothing is replaced twice. */
  function replace(text: string, between = (plain: string) => plain, wanted = distinctive): string {
    let result = '';
    let copied = 0;
    for (let at = 0; at < text.length; at++) {
      if (at < copied || isInsideWord(text, at)) continue;
      const id = lengths
        .map((length) => text.slice(at, at + length))
        .find((word) => wanted.has(word) && !isInsideWord(text, at + word.length));
      if (id === undefined) continue;
      result += between(text.slice(copied, at)) + mask(id);
      copied = at + id.length;
    }
    return result + between(text.slice(copied));
  }

  const prose = (text: string): string => replace(text);
  const message = (text: string): string =>
    replace(text, (plain) =>
      plain.replace(NAMED_AS_ID, (list) => list.replace(/\w+(\.\d+)?/g, maskShort)),
    );

  function names<Item>(items: Item[]): (Item | string)[] {
    const areIds = items.every(
      (item) => typeof item !== 'string' || !item || distinctive.has(item),
    );
    return items.map((item) => {
      if (typeof item !== 'string') return item;
      if (areIds) return prose(item);
      // A cell such as "10234 (51)" holds figures, even when a subject has the same number.
      return item.includes(' ') ? replace(item, undefined, lettered) : item;
    });
  }

  function maskValue(key: string, value: unknown): unknown {
    if (typeof value === 'string') {
      const listsIds = /sample|subject|exclu|ids$/i.test(key);
      return listsIds && ambiguous.has(value) ? mask(value) : prose(value);
    }
    if (Array.isArray(value)) return value.map((item) => maskValue(key, item));
    if (value === null || typeof value !== 'object') return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [prose(name), maskValue(name, item)]),
    );
  }

  function json(text: string): string {
    try {
      return `${JSON.stringify(maskValue('', JSON.parse(text)), null, 2)}\n`;
    } catch {
      return message(text);
    }
  }

  return { prose, message, names, json };
}

function isInsideWord(text: string, at: number): boolean {
  return WORD_CHARACTER.test(text[at - 1] ?? '') && WORD_CHARACTER.test(text[at] ?? '');
}
