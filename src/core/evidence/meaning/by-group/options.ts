import { InputError } from '../../../data/errors';
import { looksCensored } from '../../../data/follow-up-columns';
import { option, when, type OptionValues, type ValuesOf } from '../../../data/options';
import { hasOutcome, outcomeColumns, outcomeOptions, readOutcome } from '../../../data/outcome';
import type { Outcome } from '../../../data/outcome';
import { resolveOptions } from '../../../data/resolve-options';
import { findColumn, type Table } from '../../../data/table';
import { unitOptions } from '../landmark';

/** Which outcome is compared. A method that is guided by an outcome has options of these names too. */
export const comparedOptions = {
  survival: outcomeOptions.survival,
  event: outcomeOptions.event,
  competing: option.levels({
    label: 'Statuses that are competing events',
    help: 'Other endings that rule the event out, such as a transplant beside death. They bring cumulative incidence and Fine–Gray regression.',
    level: 'data',
    of: 'survival',
    shownWhen: when('survival'),
  }),
  censored: outcomeOptions.censored,
  censoredTime: outcomeOptions.censoredTime,
  outcome: {
    ...outcomeOptions.outcome,
    label: 'Or another outcome',
    help: 'A measurement or a yes/no column, in place of survival.',
  },
};

export const modelOptions = {
  adjust: option.columns({
    label: 'Adjust for',
    help: 'Covariates, such as age and stage. Each is shown alone, and in one model with the groups.',
    level: 'data',
  }),
  asCategories: option.columns({
    label: 'Numbers that are categories',
    help: 'Covariates or a treatment whose numbers are codes, such as stage 1 to 4.',
    level: 'data',
    accepts: ['number'],
  }),
  treatment: option.column({
    label: 'Treatment',
    help: 'Gives its effect within each group, and tests whether that differs between the groups.',
    level: 'data',
  }),
  survivalAt: option.list({
    label: 'Times at which to give survival',
    help: 'In the unit of the follow-up time, and counted from any landmark. Round times when empty.',
    shownWhen: when('survival'),
  }),
  referenceGroup: option.number({
    label: 'Reference group',
    help: 'The number of the group that the others are compared with. The largest when empty.',
    ...{ default: null, integer: true, min: 1, max: 1000 },
  }),
  bicluster: option.number({
    label: 'Bicluster',
    help: 'The number of one bicluster, to compare its samples with the rest in full. When empty, each gets a line.',
    ...{ default: null, integer: true, min: 1, max: 1000 },
  }),
  uncensored: option.boolean({
    label: 'These columns are never censored',
    help: 'For a covariate or a measured outcome that is named like a follow-up time, but is known in full for everyone.',
    default: false,
  }),
  landmark: option.number({
    label: 'Landmark time',
    help: 'For trajectories. Patients are grouped on their visits up to this time, and followed from then on; otherwise a long life would decide the group. In the unit of the visit times; the median visit time when empty.',
    ...{ default: null, min: 0, max: 1e9 },
    shownWhen: when('survival'),
  }),
  followUpUnit: { ...unitOptions.followUpUnit, shownWhen: when('survival') },
  visitUnit: unitOptions.visitUnit,
};

export const comparisonOptions = { ...comparedOptions, ...modelOptions };
export type ComparisonOptions = ValuesOf<typeof comparisonOptions>;

/** Without an outcome of its own, a comparison takes the one in the fit's options. */
export function resolveComparison(
  given: OptionValues,
  fitted: OptionValues = {},
): ComparisonOptions {
  const own = resolveOptions(comparisonOptions, given);
  if (hasOutcome(own)) return own;
  const isSet = (name: string) => [given[name] ?? []].flat().length > 0;
  const inherited = Object.keys(comparedOptions).filter((name) => !isSet(name));
  const taken = Object.fromEntries(inherited.map((name) => [name, fitted[name]]));
  return resolveOptions(comparisonOptions, { ...given, ...taken });
}

export function chosenTimes({ survivalAt }: ComparisonOptions): number[] {
  const wrong = survivalAt.find((text) => !(Number(text) > 0 && Number.isFinite(Number(text))));
  if (wrong === undefined) return [...new Set(survivalAt.map(Number))].sort((a, b) => a - b);
  const message = `"${wrong}" is no time at which to give survival. Give numbers above 0.`;
  throw new InputError('bad-option', message, { option: 'survivalAt' });
}

function requireUncensored(
  table: Table,
  name: string,
  options: ComparisonOptions,
  instead: string,
): void {
  const column = findColumn(table, name);
  if (options.uncensored || !looksCensored(table, column)) return;
  throw new InputError(
    'censored-time',
    `${table.name}, column "${name}" looks like a follow-up time, which cannot be used as an ordinary number. ` +
      `${instead}, or else say that it is never censored.`,
    { option: 'uncensored' },
  );
}

function requireCovariates(table: Table, options: ComparisonOptions): void {
  const outcome = outcomeColumns(options);
  for (const option of ['adjust', 'treatment', 'asCategories'] as const) {
    for (const name of [options[option] ?? []].flat()) {
      if (outcome.includes(name)) {
        const message = `"${name}" is part of the outcome, so it cannot also explain it. Choose other columns.`;
        throw new InputError('outcome-as-covariate', message, { option });
      }
      requireUncensored(table, name, options, 'Leave it out');
    }
  }
}

/** Here a third status has one more way on than in a fit. */
function readWithCompeting(table: Table | null, options: ComparisonOptions): Outcome {
  try {
    return readOutcome(table, options, options.competing);
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== 'third-status') throw error;
    const message = `${error.message} To allow for that, name it as a competing event instead.`;
    throw new InputError(error.code, message, error.remedy);
  }
}

/** The outcome, once every column that the options name is known to be usable. */
export function readCompared(
  table: Table | null,
  options: ComparisonOptions,
  covariates = table,
): Outcome {
  const outcome = readWithCompeting(table, options);
  chosenTimes(options);
  if (covariates) requireCovariates(covariates, options);
  if (table && outcome.kind === 'continuous') {
    requireUncensored(
      table,
      outcome.name,
      options,
      'Choose it as a survival outcome, with its status',
    );
  }
  return outcome;
}
