import { counted, listed } from '../../data/text';
import { sum } from '../../numeric/vector';
import { type Noun, type SearchDescription, type Trial, keptBy } from './description';
import type { StartTally } from './starts';

/** A group is tiny when it is under both limits, so that a small study's groups are not all so. */
const TINY = { members: 5, share: 0.05 };

const stated = (warnings: (string | false | undefined)[]): string[] =>
  warnings.filter((warning) => typeof warning === 'string');

/** "BIC" stays as it is; "Mean silhouette width" loses its capital. */
export const inSentence = (name: string): string =>
  name.replace(/^[A-Z](?=[a-z])/, (initial) => initial.toLowerCase());

interface Converging {
  converged: boolean;
  warnings: string[];
  alternatives?: Converging[];
}

/** Adds the warning in place, to the fit and to each of its alternatives. */
export function warnIfUnconverged<One extends Converging>(
  fit: One,
  advice: string | null = 'Allow more iterations.',
): One {
  for (const one of [fit, ...(fit.alternatives ?? [])]) {
    if (one.converged || advice === null) continue;
    one.warnings = [
      `The fit did not converge, so its results are provisional. ${advice}`,
      ...one.warnings,
    ];
  }
  return fit;
}

export function startWarnings(starts: StartTally | undefined): string[] {
  return starts && starts.compared > 1 && starts.atBest < 2
    ? ['Only one start reached this fit, so a better one may exist. Try more starts.']
    : [];
}

/** What is wrong with one fit, whether or not it was chosen. */
export function trialWarnings(
  { k, kept = k, sizes = [], starts, flaw }: Trial,
  plan: { noun: Noun; member?: string; fewestMembers?: number },
): string[] {
  const { noun, member = 'sample' } = plan;
  const shed =
    kept < k &&
    `Of the ${counted(k, ...noun)} sought, ${k - kept} emptied, so this fit has ${kept}.`;
  if (k < 2) return stated([shed]);
  const smallest = Math.min(...sizes);
  const fewest = plan.fewestMembers ?? Math.min(TINY.members, TINY.share * sum(sizes));
  return stated([
    shed,
    flaw && `This fit ${flaw}, so it cannot be relied on.`,
    ...startWarnings(starts),
    smallest === 0 && `One ${noun[0]} is empty: the data do not support ${counted(k, ...noun)}.`,
    smallest > 0 &&
      smallest < fewest &&
      `The smallest ${noun[0]} has only ${counted(smallest, member)}. It may hold outliers or errors in the data, and what is estimated for it is unreliable.`,
  ]);
}

/** For a search whose upper edge is not simply its largest K. */
export interface Edge {
  /** The largest K that it could have chosen; Infinity when a wider range would not help. */
  limit?: number;
  /** What to say when that K is chosen, in place of advising a wider range. */
  atLimit?: string;
}

export function edgeWarning(
  noun: Noun,
  chosen: number,
  which: 'largest' | 'smallest',
  advice = 'Try a wider range.',
): string {
  return `The best number of ${noun[1]}, ${chosen}, is the ${which} that was tried, at the edge of the range. ${advice}`;
}

/** What qualifies the choice itself. */
export function choiceWarnings(search: SearchDescription, { limit, atLimit }: Edge = {}): string[] {
  const { noun, criterion, trials, failed, chosen, rule } = search;
  const many = (counts: number[]) =>
    counts.length === 1
      ? counted(counts[0], ...noun)
      : `${listed(counts.map(String), 12)} ${noun[1]}`;
  const [best] = trials.filter(({ k }) => k === chosen);
  const others = trials.filter((trial) => keptBy(trial) !== keptBy(best));
  const lead = ({ score }: Trial) => (criterion.better === 'lower' ? 1 : -1) * (score - best.score);
  const { name, closeWithin = 0, lowest = 1 } = criterion;
  const rivals = others.filter((trial) => !rule && !trial.flaw && lead(trial) < closeWithin);
  const passedOver = others.filter((trial) => trial.flaw && lead(trial) < 0);
  const flaws = [...new Set(passedOver.map(({ flaw }) => flaw))];
  const counts = [...trials.map(({ k }) => k), ...failed];
  return stated([
    rivals.length > 0 &&
      `${name} hardly tells ${many([chosen])} from ${many(rivals.map(({ k }) => k))}: the difference is under ${Number(closeWithin.toPrecision(2))}. Compare the fits before you settle on a number.`,
    ...flaws.map((flaw) => {
      const own = passedOver.filter((trial) => trial.flaw === flaw).map(({ k }) => k);
      return `${name} is better with ${many(own)}, but ${own.length > 1 ? 'each of those fits' : 'that fit'} ${flaw} and was passed over.`;
    }),
    others.length > 0 &&
      keptBy(best) === (limit ?? Math.max(...counts)) &&
      edgeWarning(noun, chosen, 'largest', atLimit),
    others.length > 0 &&
      chosen === Math.min(...counts) &&
      chosen > lowest &&
      edgeWarning(noun, chosen, 'smallest'),
    failed.length > 0 && `No usable fit was found with ${many(failed)}.`,
  ]);
}
