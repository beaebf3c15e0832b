// The one driver for starts: run each briefly, finish the most promising, and count who agrees.
import type { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { adjustedRandIndex } from '../agreement';
import { defineTask, type Context, type TaskItem } from '../tasks';

export interface Attempt {
  /** Higher is better. An attempt whose objective is not finite has failed. */
  objective: number;
}

export interface StartTally {
  tried: number;
  /** Those that broke down or were not admitted. */
  failed: number;
  /** Those that can be compared with the best: the finished ones, and brief ones that have labels. */
  compared: number;
  /** Those that ended within the margin of the best or, if only run briefly, had its groups already. */
  atBest: number;
}

export interface Winner<Finished> {
  /** Null when every start failed. */
  best: Finished | null;
  /** Every finished start that was admitted, best first. */
  finished: Finished[];
  tally: StartTally;
}

/** How the attempts of one method are judged. */
export interface Judging<Brief, Finished> {
  /** Objectives this close are one maximum. The default suits a log-likelihood. */
  margin?: number;
  /** Whether a finished start may stand. */
  admit?(finished: Finished): boolean;
  /** One that is preferred beats any that is not, whatever their objectives. */
  prefer?(attempt: Brief | Finished): boolean;
  /** Each member's group, so that a start that was not finished can be counted too. */
  labels?(attempt: Brief | Finished): ArrayLike<number>;
}

export interface Effort {
  starts: number;
  /** How many are finished; if none of them stands, as many more. The default is 1. */
  finalists?: number;
}

export interface ForK extends Effort {
  k: number;
}

/** The usual cases: every K gets the same effort, but one group needs only one start. */
export function startsForEachK(counts: number[], starts: number, finalists = 1): ForK[] {
  return counts.map((k) => ({ k, starts: k === 1 ? 1 : starts, finalists }));
}

export const SAME_LIKELIHOOD = 0.01;
/** After a brief run a few members are still to move, so agreement need not be exact. */
const SAME_GROUPS = 0.8;

function ranked<One extends Attempt>(
  attempts: readonly (One | null)[],
  prefer?: (attempt: One) => boolean,
): One[] {
  const standing = (attempt: One) => Number(prefer?.(attempt) ?? true);
  return attempts
    .filter((attempt): attempt is One => Number.isFinite(attempt?.objective))
    .sort((a, b) => standing(b) - standing(a) || b.objective - a.objective);
}

/** The best of starts that each ran to their end. */
export function bestStart<Finished extends Attempt>(
  attempts: readonly (Finished | null)[],
  { margin = SAME_LIKELIHOOD, admit, prefer }: Judging<never, Finished> = {},
): Winner<Finished> {
  const finished = ranked(attempts, prefer).filter((one) => admit?.(one) ?? true);
  const best = finished.at(0) ?? null;
  const atBest = finished.filter(
    ({ objective }) => best && Math.abs(objective - best.objective) <= margin,
  ).length;
  const [tried, compared] = [attempts.length, finished.length];
  return { best, finished, tally: { tried, failed: tried - compared, compared, atBest } };
}

/** The brief runs of one case, handed out to be finished until one of them stands. */
class Final<Brief extends Attempt, Finished extends Attempt> {
  private readonly waiting: Brief[];
  private readonly results: (Finished | null)[] = [];

  constructor(
    private readonly begun: readonly (Brief | null)[],
    private readonly finalists: number,
    private readonly judging: Judging<Brief, Finished>,
  ) {
    this.waiting = ranked(begun, judging.prefer);
  }

  /** Empty when the search is over. */
  next(): { rank: number; brief: Brief }[] {
    if (bestStart(this.results, this.judging).best) return [];
    const from = this.results.length;
    return this.waiting.splice(0, this.finalists).map((brief, at) => ({ rank: from + at, brief }));
  }

  add(result: Finished | null): void {
    this.results.push(result);
  }

  winner(): Winner<Finished> {
    const { best, finished, tally } = bestStart(this.results, this.judging);
    const { labels } = this.judging;
    const wanted = best && labels?.(best);
    const agreeing =
      labels && wanted
        ? this.waiting.filter((brief) => adjustedRandIndex(labels(brief), wanted) >= SAME_GROUPS)
        : null;
    const tried = this.begun.length;
    return {
      best,
      finished,
      tally: {
        tried,
        failed: tried - this.waiting.length - finished.length,
        compared: finished.length + (agreeing ? this.waiting.length : 0),
        atBest: tally.atBest + (agreeing?.length ?? 0),
      },
    };
  }
}

/** Runs the starts in turn, in this process: for a search that is already inside a task. */
export function runStarts<Brief extends Attempt, Finished extends Attempt>(
  plan: Effort &
    Judging<Brief, Finished> & {
      begin(start: number): Brief | null;
      finish(brief: Brief): Finished | null;
    },
): Winner<Finished> {
  const begun = indices(plan.starts).map((start) => plan.begin(start));
  const final = new Final(begun, plan.finalists ?? 1, plan);
  for (let batch = final.next(); batch.length > 0; batch = final.next()) {
    for (const { brief } of batch) final.add(plan.finish(brief));
  }
  return final.winner();
}

/** What a method supplies. A case is one problem to solve, such as one number of groups. */
export interface Starter<Shared, Case, Brief, Finished> extends Judging<Brief, Finished> {
  /** Makes start number `start` and runs it briefly. */
  begin(shared: Shared, item: Case & { start: number }, random: Random): Brief | null;
  finish(shared: Shared, brief: Brief, item: Case, context: Context): Finished | null;
  /** What the progress calls the second stage. */
  finishing?: string;
}

/**
 * Makes every start and every finalist a task, for several cases at once. Call at the top level of
 * a module. The search gives one winner for each case.
 */
export function defineStarts<
  Shared,
  Case extends ForK,
  Brief extends Attempt,
  Finished extends Attempt,
>(
  name: string,
  starter: Starter<Shared, Case, Brief, Finished>,
): (shared: Shared, cases: Case[], context: Context) => Promise<Winner<Finished>[]> {
  const begin = defineTask(
    `${name}/start`,
    (shared: Shared, item: TaskItem & Case & { start: number }, { random }) =>
      starter.begin(shared, item, random),
  );
  const finish = defineTask(
    `${name}/finish`,
    (shared: Shared, { brief, own }: TaskItem & { brief: Brief; own: Case }, context) =>
      starter.finish(shared, brief, own, context),
  );
  return async (shared, cases, context) => {
    const items = cases.flatMap((own) =>
      indices(own.starts).map((start) => ({ ...own, key: `${own.k}/${start}`, start })),
    );
    const begun = await context.stage('Trying starts', 0, 0.5).map(begin, shared, items);
    const finals = cases.map(
      ({ starts, finalists = 1 }) => new Final(begun.splice(0, starts), finalists, starter),
    );
    const finishing = context.stage(starter.finishing ?? 'Finishing the best starts', 0.5, 1);
    for (;;) {
      const batch = finals.flatMap((final, at) =>
        final.next().map(({ rank, brief }) => {
          const key = rank === 0 ? `${cases[at].k}` : `${cases[at].k}/${rank}`;
          return { final, item: { key, brief, own: cases[at] } };
        }),
      );
      if (batch.length === 0) return finals.map((final) => final.winner());
      const results = await finishing.map(
        finish,
        shared,
        batch.map(({ item }) => item),
      );
      batch.forEach(({ final }, at) => final.add(results[at]));
    }
  };
}
