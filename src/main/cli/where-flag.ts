import type { Command } from 'commander';
import { InputError } from '@core/data/errors';
import { RepeatableOption } from './flags';

const HELP =
  'Keeps the rows or samples that match; also !=, <, <=, >, >=, and A|B for either. Put it in quotes. May be repeated.';

/** The function returned gives undefined where nothing was said, so that a model's conditions hold. */
export function addWhereFlag(
  command: Command,
  { ofModel = false } = {},
): () => string[] | undefined {
  const conditions: string[] = [];
  let isOff = false;
  const help = ofModel ? `${HELP} Replaces the conditions of the fit.` : HELP;
  command.addOption(new RepeatableOption('--where <COL=VALUE>', help));
  command.on('option:where', (text: string) => conditions.push(text));
  if (ofModel) {
    command.option('--no-where', 'Keeps everyone, whatever the conditions of the fit.');
    command.on('option:no-where', () => (isOff = true));
  }
  return () => {
    if (isOff && conditions.length > 0) {
      const message = '--where and --no-where contradict each other. Give one of them.';
      throw new InputError('repeated-flag', message);
    }
    return isOff || conditions.length > 0 ? conditions : undefined;
  };
}
