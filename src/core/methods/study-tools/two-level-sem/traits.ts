import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import type { Options } from './options';

export interface Trait {
  name: string;
  isOutcome: boolean;
  /** Positions among the study's items. The first has its loading fixed at 1. */
  items: number[];
}

/** What the items' names begin with: "mood" for mood_1 and mood_2. */
function sharedStem(columns: string[]): string {
  let stem = columns[0];
  for (const column of columns) while (!column.startsWith(stem)) stem = stem.slice(0, -1);
  return columns.length === 1 ? stem : stem.replace(/[\s\d_.-]+$/, '');
}

function nameTraits(groups: string[][], outcomes: number, options: Options): string[] {
  const { traitNames, covariates } = options;
  const isDistinct = (name: string, names: string[]) =>
    names.indexOf(name) === names.lastIndexOf(name) && !covariates.includes(name);
  if (traitNames.length > 0) {
    const usable = traitNames.every((name) => name !== '' && isDistinct(name, traitNames));
    if (usable && traitNames.length === groups.length) return traitNames;
    throw new InputError(
      'trait-names',
      `There are ${counted(groups.length, 'trait')}. Give each a name of its own that no covariate has, or give no names.`,
      { option: 'traitNames' },
    );
  }
  const stems = groups.map(sharedStem);
  return stems.map((stem, at) => {
    if (stem.length >= 3 && isDistinct(stem, stems)) return stem;
    if (at >= outcomes) return `Trait ${at - outcomes + 1}`;
    return outcomes > 1 ? `Outcome ${at + 1}` : 'Outcome';
  });
}

function requireUsableTerms(predictors: string[][], { terms }: Options): void {
  if (terms === 'linear') return;
  const refuse = (message: string) => new InputError('bad-terms', message, { option: 'terms' });
  if (terms !== 'squares' && predictors.length < 2) {
    throw refuse('A product needs two predictor traits. Add one, or leave out the products.');
  }
  const lone = predictors.find((columns) => columns.length === 1);
  if (!lone) return;
  throw refuse(
    `Products and squares need at least two items per predictor trait, but "${lone[0]}" stands alone. Add an item, or use it as a covariate.`,
  );
}

/** The traits, outcomes first, and the columns of all their items in that order. */
export function readTraits(options: Options): { traits: Trait[]; columns: string[] } {
  const chosen = (groups: string[][]) => groups.filter((columns) => columns.length > 0);
  const { outcomeItems, secondOutcome, trait1, trait2, trait3, trait4, trait5 } = options;
  const outcomes = chosen([outcomeItems, secondOutcome]);
  const predictors = chosen([trait1, trait2, trait3, trait4, trait5]);
  if (outcomeItems.length === 0 || predictors.length === 0) {
    const [option, trait] =
      outcomeItems.length === 0
        ? ['outcomeItems', 'the outcome trait']
        : ['trait1', 'a predictor trait'];
    throw new InputError('no-items', `Choose the items that measure ${trait}.`, { option });
  }
  const groups = [...outcomes, ...predictors];
  const columns = groups.flat();
  const used = [options.time, ...columns, ...options.covariates, ...options.itemCovariates];
  const twice = used.find((name, at) => used.indexOf(name) < at);
  if (twice) {
    throw new InputError(
      'column-used-twice',
      `"${twice}" is chosen twice. A column can be the wave, an item of one trait or a covariate, but only one of these.`,
    );
  }
  requireUsableTerms(predictors, options);
  const traits = nameTraits(groups, outcomes.length, options).map((name, at) => ({
    name,
    isOutcome: at < outcomes.length,
    items: groups[at].map((column) => columns.indexOf(column)),
  }));
  return { traits, columns };
}
