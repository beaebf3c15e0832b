import { valuesOfK } from '@core/analysis/common-options';
import { numberBySize } from '@core/analysis/numbering';
import { type GroupFit, groupsFromLabels, type Groups } from '@core/analysis/results';
import { chooseAmong, type Searched } from '@core/analysis/search/choice';
import { GROUPS, type Criterion } from '@core/analysis/search/description';
import type { Context } from '@core/analysis/tasks';
import { counted } from '@core/data/text';
import { squaredDistance } from '@core/numeric/distances';
import { labelCounts } from '@core/numeric/labels';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { sum } from '@core/numeric/vector';
import { SUBJECTS_PER_GROUP, type Input, type Scaling, type Schedule } from './input';
import type { PatternShape } from './low-rank';
import type { Options } from './options';
import { Partition, problemOf, type TablePoints } from './partition';
import {
  cellsPerValue,
  mostDimensions,
  PART_NAMES,
  partOf,
  partsOf,
  type Layout,
  type Part,
} from './parts';
import { search, type Search, type Solution } from './search';

const MOST_AUTOMATIC_GROUPS = 15;
const BY_LOSS: Criterion = { name: 'Standardised loss', better: 'lower' };
const COUNT_OPTIONS = {
  pattern: 'patternGroups',
  level: 'levelGroups',
  markers: 'markerGroups',
  visits: 'visitGroups',
} as const;

export interface Model {
  markers: string[];
  schedule: Schedule;
  layout: Layout;
  scaling: Scaling | null;
  /** The reported grouping comes first. Centres are groups × the part's values. */
  parts: { part: Part; centres: Matrix }[];
}

export interface Grouping {
  part: Part;
  k: number;
  /** From 1, the largest group first. */
  labels: number[];
  /** Both in squared units of the cells: what the groups leave, and the part's sum of squares. */
  loss: number;
  total: number;
  scree: { k: number; loss: number }[];
  starts: number;
  converged: boolean;
}

/** In the order of the model's parts. */
export interface Details {
  groupings: Grouping[];
}

export function patternShape(layout: Layout, { dimensions, shared }: Options): PatternShape {
  const { markers, visits } = layout;
  return { markers, visits, dimensions: Math.min(dimensions, mostDimensions(layout)), shared };
}

export function problemFor({ tables, layout }: Input, part: Part, options: Options): TablePoints {
  const shape = part === 'pattern' ? patternShape(layout, options) : null;
  return problemOf(partOf(tables, layout, part), shape);
}

function countsFor(part: Part, subjects: number, options: Options): number[] {
  const own = options[COUNT_OPTIONS[part]];
  const fixed = own === null ? null : Math.min(own, subjects);
  const asked = part === options.groupBy ? options.k : null;
  const most = Math.min(MOST_AUTOMATIC_GROUPS, Math.floor(subjects / SUBJECTS_PER_GROUP));
  return valuesOfK(asked, [fixed ?? 1, fixed ?? most]).filter((k) => k <= subjects);
}

/** The first grouping gives the groups; the others become further columns. */
export function groupsOf(
  ids: string[],
  groupings: Pick<Grouping, 'part' | 'k' | 'labels'>[],
): Groups {
  const [main, ...others] = groupings;
  const extra = Object.fromEntries(others.map(({ part, labels }) => [`${part}Group`, labels]));
  return { ...groupsFromLabels(ids, main.labels, main.k), extra };
}

interface PartSearch extends Search {
  part: Part;
  problem: TablePoints;
}

function describe({ part, problem, solutions }: PartSearch, solution: Solution, layout: Layout) {
  const { k, starts, converged } = solution;
  const { labels } = numberBySize(solution.labels, k);
  const { centres } = new Partition(
    problem,
    Int32Array.from(labels, (label) => label - 1),
    k,
  );
  const misfits = labels.map((label, subject) =>
    squaredDistance(rowOf(problem.points, subject), rowOf(centres, label - 1)),
  );
  const weight = cellsPerValue(part, layout);
  const scree = solutions.map((one) => ({ k: one.k, loss: weight * one.loss }));
  const [loss, total] = [weight * sum(misfits), weight * sum(problem.squares)];
  return { centres, grouping: { part, k, labels, loss, total, scree, starts, converged } };
}

function warningsOf(groupings: Grouping[], layout: Layout, options: Options): string[] {
  const [{ scree }] = groupings;
  const most = mostDimensions(layout);
  return [
    options.dimensions > most &&
      `Tables of this size allow patterns of only ${counted(most, 'dimension')}.`,
    scree.length === 2 &&
      'Two numbers of groups make no elbow, so the smaller was taken. Fix the number, or try a wider range.',
  ].filter((warning) => warning !== false);
}

function fitOf(
  described: ReturnType<typeof describe>[],
  input: Input,
  options: Options,
): GroupFit<Model, Details> {
  const { visits, schedule, layout, scaling } = input;
  const groupings = described.map(({ grouping }) => grouping);
  const parts = described.map(({ grouping, centres }) => ({ part: grouping.part, centres }));
  const figures = groupings.flatMap(({ part, k, loss, total }) => [
    [COUNT_OPTIONS[part], k],
    [`${part}Loss`, total > 0 ? loss / total : 0],
  ]);
  return {
    k: groupings[0].k,
    converged: groupings.every(({ converged }) => converged),
    warnings: warningsOf(groupings, layout, options),
    groups: groupsOf(visits.ids, groupings),
    summary: { ...Object.fromEntries(figures), standardised: scaling !== null },
    model: { markers: visits.measures, schedule, layout, scaling, parts },
    details: { groupings },
  };
}

export async function fitLsbclust(
  input: Input,
  options: Options,
  context: Context,
): Promise<Searched<GroupFit<Model, Details>>> {
  const others = partsOf(options.centring).filter(
    (part) => options.otherGroupings && part !== options.groupBy,
  );
  const parts = [options.groupBy, ...others];
  const searched: PartSearch[] = [];
  for (const [at, part] of parts.entries()) {
    const stage = context.stage(
      `Groups by ${PART_NAMES[part]}`,
      at / parts.length,
      (at + 1) / parts.length,
    );
    const problem = problemFor(input, part, options);
    const counts = countsFor(part, input.tables.rows, options);
    searched.push({ part, problem, ...(await search(problem, counts, options, stage)) });
  }
  const [main, ...rest] = searched;
  const beside = rest.map((one) => describe(one, one.chosen, input.layout));
  const total = sum(main.problem.squares);
  const trials = main.solutions.map((solution) => {
    const { k, converged, labels, loss } = solution;
    return { k, converged, solution, score: loss / total, sizes: labelCounts(labels, k) };
  });
  const pick = (eligible: typeof trials) =>
    eligible.find(({ k }) => k === main.chosen.k) ?? eligible[0];
  const rule = { name: 'the elbow of the curve or, if it has none, the smallest', pick };
  const plan = { noun: GROUPS, member: 'subject', criterion: BY_LOSS, rule };
  return chooseAmong(plan, trials, ({ solution }) =>
    fitOf([describe(main, solution, input.layout), ...beside], input, options),
  );
}
