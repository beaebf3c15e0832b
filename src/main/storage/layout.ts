import LAYOUTS from './layouts.json';

/**
 * The outline of a saved type, which `scripts/write-layouts.mjs` records. A string names a type and
 * `[item]` is a list; an object lists fields, alternatives under "|", or any field's value under "*".
 */
type Layout = string | Layout[] | { [field: string]: Layout | undefined };

const layouts: Record<string, Layout | undefined> = LAYOUTS;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

function isOfType(value: unknown, type: string): boolean {
  if (type === 'anything') return true;
  if (value === null || value === undefined) return type === 'nothing';
  if (!isObject(value)) return typeof value === type;
  if (type !== 'Matrix') return Object.prototype.toString.call(value) === `[object ${type}]`;
  const { rows, columns, values } = value;
  return values instanceof Float64Array && values.length === Number(rows) * Number(columns);
}

/** The path to the first part that does not fit, or null. Further fields are allowed. */
function faultIn(value: unknown, layout: Layout = 'anything'): string[] | null {
  if (typeof layout === 'string') return isOfType(value, layout) ? null : [];
  const choices = Array.isArray(layout) ? undefined : layout['|'];
  if (Array.isArray(choices)) return choices.some((one) => !faultIn(value, one)) ? null : [];
  if (!isObject(value) || Array.isArray(value) !== Array.isArray(layout)) return [];
  const ofEvery = Array.isArray(layout) ? layout[0] : layout['*'];
  const parts = ofEvery
    ? Object.keys(value).map((name) => [name, ofEvery] as const)
    : Object.entries(layout);
  for (const [name, part] of parts) {
    const fault = faultIn(value[name], part);
    if (fault) return [name, ...fault];
  }
  return null;
}

/** What is wrong with `value`, in words that begin at `entry`; null when it has the layout. */
export function layoutFault(layout: string, value: unknown, entry = layout): string | null {
  if (!layouts[layout]) throw new Error(`No layout of "${layout}". Run scripts/write-layouts.mjs.`);
  const fault = faultIn(value, layouts[layout]);
  return fault && `its entry "${[entry, ...fault].join('.')}" is missing or wrong`;
}
