const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Without the control characters and broken surrogates that XML cannot hold. */
export function printable(text: string): string {
  return text.replace(/[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '');
}

export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

export function unescapeMarkup(text: string): string {
  const characters = Object.fromEntries(Object.entries(ENTITIES).map(([key, name]) => [name, key]));
  return text.replace(/&(amp|lt|gt|quot|#39);/g, (entity) => characters[entity]);
}
