// The search for the best maximum with each number of classes.
import { defineStarts, SAME_LIKELIHOOD, type StartTally } from '@core/analysis/search/starts';
import type { Context } from '@core/analysis/tasks';
import { subproblem, type Problem } from '@core/models/latent-class/problem';
import type { Classes } from '@core/models/latent-class/structure';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import type { Random } from '@core/numeric/random';
import { climb, type Solution } from './climb';
import { freshStarts, withNarrowerEffects } from './fresh-starts';
import { grownStarts } from './grown-starts';

export interface SearchResult {
  /** The distinct maxima, best first. Empty when every start failed. */
  maxima: Solution[];
  tally: StartTally;
}

export interface Effort {
  starts: number;
  iterations: number;
  /** For a search that can stop short of the maximum. */
  tolerance?: number;
}

/** A larger cohort is first searched in a sample of this size. */
export const SAMPLE_SIZE = 2500;
const GROWN_SHARE = 0.4;
const MAX_EXCHANGE_ROUNDS = 4;
/** Where iterations are slow, every start takes this many, and the best third go on. */
export const BRIEF_ITERATIONS = 12;

export const isSampled = (subjects: number): boolean => subjects > 2 * SAMPLE_SIZE;

interface Case extends Effort {
  k: number;
  finalists: number;
  brief: number;
}

const climbStarts = defineStarts('growth-mixture', {
  begin: (shared: { problem: Problem; starts: Classes[] }, item: Case & { start: number }) =>
    climb(shared.problem, shared.starts[item.start], item.brief, { tolerance: item.tolerance }),
  finish: ({ problem }, begun: Solution, { brief, iterations, tolerance }) =>
    begun.converged || brief === iterations
      ? begun
      : climb(problem, begun.classes, iterations - brief, { tolerance }),
});

const isSame = (first: Solution, second: Solution) =>
  Math.abs(first.objective - second.objective) <= SAME_LIKELIHOOD;

function distinct(solutions: Solution[]): Solution[] {
  const sorted = solutions.toSorted((first, second) => second.objective - first.objective);
  return sorted.filter((solution, at) => at === 0 || !isSame(sorted[at - 1], solution));
}

/** Searches 1, 2, 3, … classes in turn, each time building on the maxima with one class fewer. */
export class Search {
  private readonly sample: Problem;
  private previous: Solution[] = [];
  private previousInSample: Solution[] = [];

  /** `single` is at or near the best fit with one class. */
  constructor(
    private readonly problem: Problem,
    private readonly single: Float64Array,
    public effort: Effort,
    random: Random,
  ) {
    const subjects = problem.membership.rows;
    this.sample = isSampled(subjects)
      ? subproblem(problem, random.subset(subjects, SAMPLE_SIZE))
      : problem;
  }

  /** Call with k = 1 first, or after `continueFrom`; then with each next number. */
  async next(k: number, context: Context): Promise<SearchResult> {
    const result = await (k === 1
      ? this.oneClass(context)
      : this.sample === this.problem
        ? this.explore(k, context)
        : this.exploreLarge(k, context));
    this.previous = result.maxima;
    if (k === 1 || this.sample === this.problem) this.previousInSample = result.maxima;
    return result;
  }

  continueFrom(solution: Solution): void {
    this.previous = this.previousInSample = [solution];
  }

  private async climbAll(problem: Problem, starts: Classes[], context: Context) {
    const { iterations } = this.effort;
    const isThorough = hasSummaries(problem.structure);
    const own: Case = {
      ...this.effort,
      k: starts[0]?.length ?? 0,
      starts: starts.length,
      finalists: isThorough ? starts.length : Math.ceil(starts.length / 3),
      brief: isThorough ? iterations : Math.min(iterations, BRIEF_ITERATIONS),
    };
    const [winner] = await climbStarts({ problem, starts }, [own], context);
    return winner;
  }

  /** In a small cohort even one class can have several maxima, which differ in the random effects. */
  private async oneClass(context: Context): Promise<SearchResult> {
    const { structure } = this.problem;
    const isWorthIt = hasSummaries(structure) && structure.measures[0].randomCount > 0;
    const others = isWorthIt && this.sample === this.problem ? [0.1, 10] : [];
    const starts = [
      this.single,
      ...others.map((factor) => withNarrowerEffects(structure, this.single, factor, factor)),
    ].map((row) => [row]);
    const { finished, tally } = await this.climbAll(this.problem, starts, context);
    return { maxima: distinct(finished), tally };
  }

  /** Half of `count` starts grow from the best fit with one class fewer, the rest from its runners-up. */
  private grow(problem: Problem, bases: Solution[], count: number, random: Random): Classes[] {
    const quarter = count >= 8 ? Math.floor(count / 4) : 0;
    const others = quarter > 0 ? bases.slice(1, 3) : [];
    return [...bases.slice(0, 1), ...others].flatMap(({ classes }, at) =>
      grownStarts(
        problem,
        classes,
        at === 0 ? count - quarter * others.length : quarter,
        random.fork(at),
      ),
    );
  }

  private async explore(k: number, context: Context): Promise<SearchResult> {
    const { sample, previousInSample: bases } = this;
    const { starts } = this.effort;
    const { random } = context;
    const grown = this.grow(sample, bases, Math.round(GROWN_SHARE * starts), random.fork('grown'));
    const fresh = freshStarts(sample, this.single, k, starts - grown.length, random.fork('fresh'));
    const first = context.stage(`Fitting ${k} classes`, 0, 0.7);
    const { finished, tally } = await this.climbAll(sample, [...grown, ...fresh], first);
    const exchanged = await this.exchange(
      finished,
      context.stage(`Improving ${k} classes`, 0.7, 1),
    );
    const maxima = distinct([...finished, ...exchanged]);
    // Exchanges begin from the best fit, so they are no independent witnesses to it and are not counted.
    const atBest = finished.filter((solution) => isSame(solution, maxima[0])).length;
    return { maxima, tally: { ...tally, atBest } };
  }

  /** Takes each class out of the best fit and grows another in its place, for as long as that helps. */
  private async exchange([leader]: Solution[], context: Context): Promise<Solution[]> {
    const count = Math.floor(this.effort.starts / 6);
    if (!leader || leader.classes.length < 3 || count < 2) return [];
    const explored = this.previousInSample.slice(0, 1);
    const found = [leader];
    for (let round = 0; round < MAX_EXCHANGE_ROUNDS; round++) {
      const [best] = distinct(found);
      const span = (from: number, to: number) =>
        context.stage(
          `Moving classes, round ${round + 1}`,
          1 - 2 ** -(round + from),
          1 - 2 ** -(round + to),
        );
      const reduced = await this.climbAll(
        this.sample,
        best.classes.map((_, at) => best.classes.toSpliced(at, 1)),
        span(0, 0.1),
      );
      const bases = distinct(reduced.finished).filter(
        (base) => !explored.some((seen) => isSame(seen, base)),
      );
      explored.push(...bases);
      const starts = bases.flatMap(({ classes }, at) =>
        grownStarts(this.sample, classes, count, context.random.fork(`${round}/${at}`)),
      );
      found.push(...distinct((await this.climbAll(this.sample, starts, span(0.1, 1))).finished));
      if (isSame(distinct(found)[0], best)) break;
    }
    return found;
  }

  /**
   * The sample's best maxima are continued on everyone. Classes too rare to show in the sample are
   * left to a few more starts, grown on everyone.
   */
  private async exploreLarge(k: number, context: Context): Promise<SearchResult> {
    const inSample = await this.explore(k, context.stage('Searching a sample', 0, 0.3));
    this.previousInSample = inSample.maxima;
    const count = Math.ceil(this.effort.starts / 12);
    const leaders = inSample.maxima.slice(0, count);
    const grown = this.grow(
      this.problem,
      this.previous,
      count + 1,
      context.random.fork('everyone'),
    );
    const starts = [...leaders.map(({ classes }) => classes), ...grown];
    const { finished, tally } = await this.climbAll(
      this.problem,
      starts,
      context.stage(`Fitting ${k} classes to everyone`, 0.3, 1),
    );
    // The sample's other starts that reached its best maximum vouch for it, if it also leads on everyone.
    const maxima = distinct(finished);
    const others = inSample.tally.compared - leaders.length;
    const vouching = maxima.length > 0 && this.explainsSample(maxima[0], leaders[0]);
    return {
      maxima,
      tally: {
        tried: inSample.tally.tried + grown.length,
        failed: inSample.tally.failed + tally.failed,
        compared: tally.compared + others,
        atBest: tally.atBest + (vouching ? Math.max(0, inSample.tally.atBest - 1) : 0),
      },
    };
  }

  /** Whether everyone's best fit leads back to the sample's best. */
  private explainsSample(best: Solution, leader: Solution | undefined): boolean {
    const back = leader && climb(this.sample, best.classes, this.effort.iterations);
    return Boolean(back && isSame(back, leader));
  }
}
