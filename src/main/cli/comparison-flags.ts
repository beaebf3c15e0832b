import type { Command } from 'commander';
import { InputError } from '@core/data/errors';
import type { OptionValues } from '@core/data/options';
import { comparedOptions, modelOptions } from '@core/evidence/meaning/by-group/options';
import { canBeGuided } from '../host/catalogue';
import { addFlags, flagOf } from './flags';

const PREFIX = 'compare-';

/**
 * --compare-survival always names an outcome that is only compared. So does --survival, unless
 * that can guide a fit in this family. The result is undefined without a flag.
 */
export function addComparisonFlags(
  command: Command,
  family?: string,
): () => OptionValues | undefined {
  const heading = 'An outcome to compare between the groups, once they are found:';
  const isShared = family !== undefined && canBeGuided(family);
  const prefixed = addFlags(command, comparedOptions, {
    prefix: PREFIX,
    ...(isShared && { heading }),
  });
  const plain = addFlags(command, isShared ? {} : comparedOptions, { heading });
  const models = addFlags(command, modelOptions, { heading });
  return () => {
    const twice = Object.keys(plain()).find((name) => name in prefixed());
    if (twice) {
      const message = `${flagOf(twice)} and ${flagOf(twice, PREFIX)} mean the same here. Give one of them.`;
      throw new InputError('repeated-flag', message);
    }
    const given = { ...plain(), ...prefixed(), ...models() };
    return Object.keys(given).length > 0 ? given : undefined;
  };
}
