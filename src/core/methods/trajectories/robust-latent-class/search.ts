import { bestStart, defineStarts, type ForK, type StartTally } from '@core/analysis/search/starts';
import { defineTask, type Context } from '@core/analysis/tasks';
import { visitCounts } from '@core/families/trajectories/figures';
import type { Visits } from '@core/data/visits';
import { kMeans } from '@core/models/kmeans';
import { solvePositive } from '@core/numeric/cholesky';
import { hardMemberships } from '@core/numeric/labels';
import {
  filledMatrix,
  identity,
  largestColumns,
  rowOf,
  selectRows,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { SubjectView } from './course';
import { extendedQuasiLikelihood } from './criteria';
import { workingLogLikelihood } from './likelihood';
import { startCourses, type Form } from './gee';
import { highestDegree } from './input';
import {
  findRoot,
  isAdmissible,
  largestFirst,
  parameterCount,
  startMixture,
  type Mixture,
  type Root,
} from './mixture';
import { usesLikelihood, type Options } from './options';
import type { MeasuredCohort } from './problem';

export interface Search {
  problem: MeasuredCohort;
  /** The forms that may be chosen between. */
  forms: Form[];
  /** subjects × features, for k-means starts. */
  sketches: Matrix;
  options: Pick<Options, 'criterion' | 'starts' | 'iterations'>;
}

export interface Found {
  root: Root;
  starts: StartTally;
}

interface Candidate extends Root {
  objective: number;
}

/** `previous` holds the labels of the fit with one class fewer. */
type GrownCase = ForK & { previous: number[] | null };

const SHORT_RUN = 8;
const FINALISTS = 3;

const FEATURES = ['correlation', 'degree', 'spread', 'membership'] as const;

/** Every combination of the settings left open, beginning with the paper's. */
function formsOf(visits: Visits, options: Options): Form[] {
  const thrice = visitCounts(visits).filter((count) => count >= 3).length;
  const canBend = highestDegree(visits) >= 2 && thrice >= visits.ids.length / 10;
  const paper: Form = {
    degree: options.degree ?? 1,
    correlation: options.correlation ?? 'ar1',
    spread: options.spread ?? 'separate',
    membership: options.membership ?? 'linear-deviance',
  };
  // The paper's criteria ignore correlation, so they cannot choose between forms.
  // With a spread for each class the linear deviance is unstable, so theirs is shared unless asked.
  if (!usesLikelihood(options)) return [{ ...paper, spread: options.spread ?? 'shared' }];
  const other: Form = {
    degree: 2,
    correlation: 'subject',
    spread: 'shared',
    membership: 'likelihood',
  };
  const open = FEATURES.filter((name) => options[name] === null && (name !== 'degree' || canBend));
  return open.reduce(
    (forms, name) => [...forms, ...forms.map((form) => ({ ...form, [name]: other[name] }))],
    [paper],
  );
}

/** Each subject's departure from the common course, as a shrunken polynomial in time. */
function sketchesOf(problem: MeasuredCohort, degree: number): Matrix {
  const terms = degree + 1;
  const sketches = zeros(problem.subjects, terms * problem.series.length);
  const everyone = filledMatrix(problem.subjects, 1, 1);
  problem.series.forEach((series, measure) => {
    const [course] = startCourses(series, everyone, {
      degree,
      correlation: 'independent',
      spread: 'shared',
    });
    const view = new SubjectView(series, course);
    for (const subject of indices(problem.subjects)) {
      view.load(subject);
      const gram = identity(terms);
      const products = new Float64Array(terms);
      for (const step of indices(view.count)) {
        const time = series.times[view.from + step];
        const basis = [1, time, (time ** 2 - 1) / 2, (time ** 3 - 2 * time) / 3];
        for (const row of indices(terms)) {
          products[row] += (basis[row] * view.residuals[step]) / Math.sqrt(course.noise);
          for (const column of indices(terms))
            gram.values[row * terms + column] += basis[row] * basis[column];
        }
      }
      rowOf(sketches, subject).set(solvePositive(gram, products) ?? [], measure * terms);
    }
  });
  return sketches;
}

export function prepareSearch(problem: MeasuredCohort, visits: Visits, options: Options): Search {
  const forms = formsOf(visits, options);
  const sketches = sketchesOf(problem, Math.max(...forms.map(({ degree }) => degree)));
  return { problem, forms, sketches, options };
}

/** Mostly k-means; otherwise at random, as in the paper, or a class of the previous fit split in two. */
function partition(
  sketches: Matrix,
  k: number,
  start: number,
  previous: number[] | null,
  random: Random,
): ArrayLike<number> {
  if (start % 5 === 4) return indices(sketches.rows).map(() => random.integer(k));
  if (previous && start % 5 >= 2) {
    const parent = random.integer(k - 1);
    const members = indices(sketches.rows).filter((subject) => previous[subject] === parent);
    if (members.length > 1) {
      const { labels } = kMeans(selectRows(sketches, members), 2, random, { starts: 1 });
      const leaving = new Set(members.filter((_, at) => labels[at] === 1));
      return previous.map((label, subject) => (leaving.has(subject) ? k - 1 : label));
    }
  }
  if (start === 0) return kMeans(sketches, k, random).labels;
  // Weighting the features at random lets a class show that differs in only a few of them.
  const weights = indices(sketches.columns).map(() => Math.exp(random.normal(0, 0.7)));
  const values = sketches.values.map((value, at) => value * weights[at % sketches.columns]);
  return kMeans({ ...sketches, values }, k, random, { starts: 2 }).labels;
}

function run({ problem, options }: Search, start: Mixture, iterations: number): Candidate | null {
  const root = findRoot(problem, start, Math.min(iterations, options.iterations));
  if (!isAdmissible(problem, root)) return null;
  // Leaving the paper's rule for membership costs as much as a parameter.
  const parameters = parameterCount(problem, root) + +(root.form.membership === 'likelihood');
  const objective = usesLikelihood(options)
    ? workingLogLikelihood(problem, root) - (parameters * Math.log(problem.subjects)) / 2
    : extendedQuasiLikelihood(problem, root.courses, root.probabilities);
  return Number.isFinite(objective) ? { ...root, objective } : null;
}

const searchStarts = defineStarts<Search, GrownCase, Candidate, Candidate>('robust-latent-class', {
  begin(search, item, random) {
    const { problem, forms, sketches } = search;
    const labels = partition(sketches, item.k, item.start, item.previous, random);
    // Counting from the last form puts the one that absorbs most within classes first.
    const form = forms[forms.length - 1 - (item.start % forms.length)];
    return run(search, startMixture(problem, hardMemberships(labels, item.k), form), SHORT_RUN);
  },
  finish: (search, from) => (from.converged ? from : run(search, from, Infinity)),
  labels: ({ probabilities }) => largestColumns(probabilities),
});

const reshapeTask = defineTask(
  'robust-latent-class/reshape',
  (search: Search, { weights, form }: { key: string; weights: Matrix; form: Form }) =>
    run(search, startMixture(search.problem, weights, form), 2 * SHORT_RUN),
);

/** Changes one feature of the form at a time, for as long as that helps. */
async function bestForm(search: Search, start: Candidate, context: Context): Promise<Candidate> {
  const nameOf = (form: Form) => FEATURES.map((name) => form[name]).join();
  const tried = new Set([nameOf(start.form)]);
  for (let best = start; ;) {
    const { form: current, probabilities: weights } = best;
    const changes = (form: Form) => FEATURES.filter((name) => form[name] !== current[name]).length;
    const items = search.forms
      .filter((form) => changes(form) === 1 && !tried.has(nameOf(form)))
      .map((form) => ({ key: nameOf(form), weights, form }));
    for (const { key } of items) tried.add(key);
    const from = bestStart(await context.map(reshapeTask, search, items)).best;
    if (!from || from.objective <= best.objective) return best;
    const next = from.converged ? from : run(search, from, Infinity);
    if (!next || next.objective <= best.objective) return best;
    best = next;
  }
}

/** The best root with `k` classes, or null when every start was discarded. */
export async function searchRoots(
  search: Search,
  k: number,
  fewer: Root | null,
  context: Context,
): Promise<Found | null> {
  const previous = fewer?.odds.rows === k - 1 ? largestColumns(fewer.probabilities) : null;
  const starts = k === 1 ? 1 : search.options.starts;
  const effort = { k, starts, finalists: Math.min(FINALISTS, Math.ceil(starts / 4)), previous };
  const [{ best, finished, tally }] = await searchStarts(
    search,
    [effort],
    context.stage('Starts', 0, 0.85),
  );
  if (!best) return null;
  // An unfinished root of estimating equations is no solution, whatever its merit.
  const winner = finished.find(({ converged }) => converged) ?? best;
  const formed = await bestForm(search, winner, context.stage('Choosing the form', 0.85, 1));
  return { root: largestFirst(formed), starts: tally };
}
