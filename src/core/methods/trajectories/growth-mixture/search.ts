import { bestStart, type StartTally } from '@core/analysis/search/starts';
import { defineTask, type Context } from '@core/analysis/tasks';
import type { MixedModel } from '@core/models/mixed/marginal';
import { quasiNewton } from '@core/numeric/optimise/quasi-newton';
import type { Random } from '@core/numeric/random';
import { subproblem, type Problem } from './design';
import { freshStarts, withNarrowerEffects } from './fresh-starts';
import { grownStarts } from './grown-starts';
import { Likelihood } from './likelihood';
import { positions, residualVariance, type Classes } from './parameters';

export interface Solution {
  classes: Classes;
  objective: number;
  converged: boolean;
}

export interface SearchResult {
  /** The distinct maxima, best first. Empty when every start failed. */
  maxima: Solution[];
  tally: StartTally;
}

/** Log-likelihoods this close count as the same maximum. */
export const SAME_MAXIMUM = 0.01;
/** A larger cohort is first searched in a sample of this size. */
export const SAMPLE_SIZE = 2500;
const GROWN_SHARE = 0.4;
const MAX_EXCHANGE_ROUNDS = 4;
/** A class with its own residual SD below this share of the largest has collapsed onto a few visits. */
const COLLAPSED = 0.02;

export const isSampled = (subjects: number): boolean => subjects > 2 * SAMPLE_SIZE;

/** Null when the start fails. */
export function climb(
  problem: Problem,
  start: Classes,
  maxIterations: number,
  tolerance = 1e-6,
): Solution | null {
  const likelihood = new Likelihood(problem, start.length);
  const { layout } = likelihood;
  const { point, objective, converged } = likelihood.withObjective((evaluate) =>
    quasiNewton(evaluate, layout.toPoint(start), { maxIterations, tolerance }, 4),
  );
  const classes = layout.toClasses(point);
  const variances = classes.map((row) => residualVariance(problem.structure, row));
  const collapsed = Math.min(...variances) < COLLAPSED ** 2 * Math.max(...variances);
  return Number.isFinite(objective) && !collapsed ? { classes, objective, converged } : null;
}

const climbTask = defineTask(
  'growth-mixture/climb',
  (problem: Problem, item: { key: string; start: Classes; iterations: number }) =>
    climb(problem, item.start, item.iterations),
);

function distinct(solutions: (Solution | null)[]): Solution[] {
  const sorted = solutions
    .filter((solution) => solution !== null)
    .sort((first, second) => second.objective - first.objective);
  return sorted.filter(
    (solution, at) => at === 0 || sorted[at - 1].objective - solution.objective > SAME_MAXIMUM,
  );
}

const isSame = (first: Solution, second: Solution) =>
  Math.abs(first.objective - second.objective) <= SAME_MAXIMUM;

/** Searches 1, 2, 3, … classes in turn, each time building on the maxima with one class fewer. */
export class Search {
  private readonly single: Float64Array;
  private readonly sample: Problem;
  private previous: Solution[] = [];
  private previousInSample: Solution[] = [];

  constructor(
    private readonly problem: Problem,
    { coefficients, relativeFactor, residualVariance }: MixedModel,
    private readonly options: { starts: number; iterations: number },
    random: Random,
  ) {
    const { factor, logResidual, width } = positions(problem.structure);
    const deviation = Math.sqrt(residualVariance);
    this.single = new Float64Array(width);
    this.single.set(coefficients);
    this.single.set(
      [0, 2, 3].map((cell) => (relativeFactor.values[cell] ?? 0) * deviation),
      factor,
    );
    this.single[logResidual] = Math.log(deviation);
    const subjects = problem.membership.rows;
    this.sample = isSampled(subjects)
      ? subproblem(problem, random.subset(subjects, SAMPLE_SIZE))
      : problem;
  }

  /** Call with k = 1 first, then with each next number. */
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

  private climbAll(
    problem: Problem,
    starts: Classes[],
    context: Context,
  ): Promise<(Solution | null)[]> {
    const { iterations } = this.options;
    return context.map(
      climbTask,
      problem,
      starts.map((start, at) => ({ key: String(at), start, iterations })),
    );
  }

  /** In a small cohort even one class can have several maxima, which differ in the random effects. */
  private async oneClass(context: Context): Promise<SearchResult> {
    const { structure } = this.problem;
    const others = structure.randomCount > 0 && this.sample === this.problem ? [0.1, 10] : [];
    const starts = [
      this.single,
      ...others.map((factor) => withNarrowerEffects(structure, this.single, factor, factor)),
    ];
    const solutions = await this.climbAll(
      this.problem,
      starts.map((row) => [row]),
      context,
    );
    return {
      maxima: distinct(solutions),
      tally: bestStart(solutions, { margin: SAME_MAXIMUM }).tally,
    };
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

  private async explore(
    k: number,
    context: Context,
  ): Promise<SearchResult & { solutions: (Solution | null)[] }> {
    const { sample, previousInSample: bases } = this;
    const { starts } = this.options;
    const grown = this.grow(
      sample,
      bases,
      Math.round(GROWN_SHARE * starts),
      context.random.fork('grown'),
    );
    const fresh = freshStarts(
      sample,
      this.single,
      k,
      starts - grown.length,
      context.random.fork('fresh'),
    );
    const solutions = await this.climbAll(
      sample,
      [...grown, ...fresh],
      context.stage(`Fitting ${k} classes`, 0, 0.7),
    );
    const exchanged = await this.exchange(
      distinct(solutions),
      context.stage(`Improving ${k} classes`, 0.7, 1),
    );
    const maxima = distinct([...solutions, ...exchanged]);
    return { maxima, solutions, tally: tallyOf(solutions, maxima) };
  }

  /** Takes each class out of the best fit and grows another in its place, for as long as that helps. */
  private async exchange([leader]: Solution[], context: Context): Promise<Solution[]> {
    const count = Math.floor(this.options.starts / 6);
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
      const bases = distinct(reduced).filter(
        (base) => !explored.some((seen) => isSame(seen, base)),
      );
      explored.push(...bases);
      const starts = bases.flatMap(({ classes }, at) =>
        grownStarts(this.sample, classes, count, context.random.fork(`${round}/${at}`)),
      );
      found.push(...distinct(await this.climbAll(this.sample, starts, span(0.1, 1))));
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
    const count = Math.ceil(this.options.starts / 12);
    const leaders = inSample.maxima.slice(0, count);
    const grown = this.grow(
      this.problem,
      this.previous,
      count + 1,
      context.random.fork('everyone'),
    );
    const starts = [...leaders.map(({ classes }) => classes), ...grown];
    const finished = await this.climbAll(
      this.problem,
      starts,
      context.stage(`Fitting ${k} classes to everyone`, 0.3, 1),
    );
    const continued = inSample.solutions.map((solution) => {
      const leader = solution ? leaders.findIndex((one) => isSame(one, solution)) : -1;
      return leader >= 0
        ? finished[leader]
        : solution && { ...solution, objective: -Number.MAX_VALUE };
    });
    const maxima = distinct(finished);
    return { maxima, tally: tallyOf([...continued, ...finished.slice(leaders.length)], maxima) };
  }
}

/** Exchanges begin from the best fit, so they are no independent witnesses to it and are not counted. */
function tallyOf(solutions: (Solution | null)[], [best]: Solution[]): StartTally {
  const finished = solutions.filter((solution) => solution !== null);
  const atBest = finished.filter((solution) => best && isSame(solution, best)).length;
  return {
    tried: solutions.length,
    failed: solutions.length - finished.length,
    compared: finished.length,
    atBest,
  };
}
