export const TIME_UNITS = {
  minutes: 'Minutes',
  hours: 'Hours',
  days: 'Days',
  weeks: 'Weeks',
  months: 'Months',
  years: 'Years',
};

export type TimeUnit = keyof typeof TIME_UNITS;

export const DAYS_IN: Record<TimeUnit, number> = {
  minutes: 1 / 1440,
  hours: 1 / 24,
  days: 1,
  weeks: 7,
  months: 365.25 / 12,
  years: 365.25,
};

/** Visit schedules count so: month 3 is week 13, and year 1 is week 52. */
const WEEKS_IN: Partial<Record<TimeUnit, number>> = { weeks: 1, months: 52 / 12, years: 52 };

const WORDS: [RegExp, TimeUnit][] = [
  [/^(mins?|minutes?)$/i, 'minutes'],
  [/^(h|hrs?|hours?)$/i, 'hours'],
  [/^(d|days?)$/i, 'days'],
  [/^(w|wks?|weeks?)$/i, 'weeks'],
  [/^(m|mos?|mths?|months?)$/i, 'months'],
  [/^(y|yrs?|years?)$/i, 'years'],
];

export const unitOfWord = (word: string): TimeUnit | null =>
  WORDS.find(([form]) => form.test(word))?.[1] ?? null;

/** Short forms that as often mean something else: vitamin D, heart rate, a minimum. */
export const isVagueUnit = (word: string): boolean => /^(.|hr|min)$/i.test(word);

/** With a space wherever a capital starts a new word. */
export const spaceCapitals = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');

/** The unit that a name states outright, as `os_months` does; `os_m` and `os_5_years` state none. */
export function unitStatedIn(name: string): TimeUnit | null {
  const words = spaceCapitals(name).match(/[a-z]+|\d+/gi) ?? [];
  const stated = words.flatMap((word, at) =>
    isVagueUnit(word) || /\d/.test(words[at - 1] ?? '') ? [] : (unitOfWord(word) ?? []),
  );
  return new Set(stated).size === 1 ? stated[0] : null;
}

export function smallestUnit(units: readonly (TimeUnit | null)[]): TimeUnit | null {
  return WORDS.find(([, unit]) => units.includes(unit))?.[1] ?? null;
}

export function convertTime(amount: number, from: TimeUnit, to: TimeUnit): number {
  if (from === to) return amount;
  const ratio = (WEEKS_IN[from] ?? NaN) / (WEEKS_IN[to] ?? NaN) || DAYS_IN[from] / DAYS_IN[to];
  return Number((amount * ratio).toPrecision(12));
}
