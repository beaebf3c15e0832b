import type { ProgressListener } from '@core/analysis/tasks';
import type { Problem } from '../host/api';
import type { Installation } from '../installation';
import { Engine } from '../jobs/engine';
import { nodeWorkers } from '../jobs/node-worker';
import type { Outcome } from '../jobs/operations/command-line';
import { flagOf } from './flags';

const CLEAR_LINE = '\r\x1b[K';

/** A file's text must not be able to drive the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

export function printError(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${printable(line)}\n`);
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printError(`Warning: ${warning}`);
}

export function printOutcome({ lines, warnings }: Outcome): void {
  printWarnings(warnings);
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  for (const line of lines) console.log(printable(line));
}

/** A live line on a terminal; in a log, one line per stage. */
export function progressPrinter(): ProgressListener {
  const announced = new Set<string>();
  return (fraction, label = 'Working') => {
    if (process.stderr.isTTY) {
      process.stderr.write(`${CLEAR_LINE}${printable(label)}: ${Math.floor(100 * fraction)}%`);
    } else if (!announced.has(label)) printError(`${label}…`);
    announced.add(label);
  };
}

/** The message with the flag that settles it. */
export function explain({ message, remedy }: Problem, prefix = ''): string {
  if (!remedy) return message;
  const values = remedy.choices?.map(({ value }) => (/\s/.test(value) ? `"${value}"` : value));
  const flag = flagOf(remedy.option, prefix);
  return `${message} Use ${values?.length ? `${flag} ${values.join(remedy.together ? ',' : '|')}` : flag}.`;
}

export async function withEngine<Result>(
  installation: Installation,
  jobs: number,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const engine = new Engine(nodeWorkers(installation.worker), jobs);
  // Without this, the workers' deaths from the same Ctrl-C would be reported as a crash.
  const interrupt = () => engine.stop();
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await work(engine);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    engine.stop();
  }
}
