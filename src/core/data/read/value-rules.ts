import type { OptionValue, OptionValues } from '../options';

/** The choices that decide which numbers a file yields, unlike those that describe its dialect. */
const VALUE_RULES = [
  'intensity',
  'valueLabels',
  'keepFlagged',
  'missingCodes',
  'belowDetection',
  'repeatedFeatures',
  'repairDateGenes',
];

const isSet = (value: OptionValue): boolean =>
  Array.isArray(value) ? value.length > 0 : value !== null;

/** What a model remembers of how its data was read, so that new data is read alike. */
export function valueRulesOf(choices: OptionValues): OptionValues {
  const rules = Object.entries(choices).filter(([name]) => VALUE_RULES.includes(name));
  return Object.fromEntries(rules.filter(([, value]) => isSet(value)));
}

/** The new file's own choices, with the remembered rules wherever it makes none. */
export function withValueRules(choices: OptionValues, rules: OptionValues): OptionValues {
  return { ...choices, ...rules, ...valueRulesOf(choices) };
}
