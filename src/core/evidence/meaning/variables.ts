import type { Run } from '../../analysis/run';
import { hasConflict } from '../../data/merge-rows';
import { looksCensored } from '../../data/follow-up-columns';
import { hasOutcome } from '../../data/outcome';
import { levelsOf, type Column, type Table } from '../../data/table';
import { technicalKindOf } from '../../data/technical-columns';
import { contingencyTest, kruskalWallis, type Association } from '../../models/tests/association';
import { correlation, indices, ranks } from '../../numeric/vector';
import { outcomeOptionsOf } from '../outcomes';
import { baselineTable, idsOf, namesPatients, visitsBehind } from '../subjects';
import { membersByLabel } from '../verdict/separation';

/** A clinical column, with one value per id of the result. */
export interface Variable {
  column: Column;
  /** Null for an amount. */
  levels: string[] | null;
  isTechnical: boolean;
}

/** The result's groups, or one bicluster's samples (1) against the rest (2). */
export interface Split {
  /** "the groups" or "bicluster 2". */
  name: string;
  labels: number[];
  bicluster: number | null;
}

export const SAVED_GROUPS =
  'Groups saved from an earlier analysis are descriptive only: two analyses of the same data agree even in noise, so no p-value would be valid.';

const MOST_LEVELS = 30;
/** A rank correlation that leaves room for rounding. */
const SAME_AMOUNT = 0.999;

/** Null for words that hardly repeat, such as ids and free text. */
function variableOf(column: Column, isMarked = false): Variable | null {
  const levels = levelsOf(column).map(({ value }) => value);
  const filled = column.cells.filter((cell) => cell !== null).length;
  // Saved groups are no batch, even when named "Run 1".
  const kind = column.isSavedGroups ? null : technicalKindOf(column.name);
  const isTechnical = isMarked || kind !== null;
  // A marked column of a few whole numbers is taken for codes, which have no order.
  const isLabel =
    kind === 'label' || (isMarked && !kind && levels.every((level) => /^\d+$/.test(level)));
  const most = isTechnical && column.type === 'text' ? Infinity : MOST_LEVELS;
  const repeats = levels.length <= Math.max(2, Math.min(most, filled / 2));
  if (column.type === 'text') return repeats ? { column, levels, isTechnical } : null;
  const isCode = levels.length <= 2 || (isLabel && repeats);
  return { column, levels: isCode ? levels : null, isTechnical };
}

/** The fit's own follow-up times, those that are named like one, and whatever restates either. */
function censoredColumns(run: Run, table: Table): string[] {
  const { outcome, survival, censoredTime } = outcomeOptionsOf(run.options);
  const measured = [outcome, run.options.time, run.options.value].flat();
  const open = table.columns.filter(
    (column) =>
      column.type === 'number' &&
      !measured.includes(column.name) &&
      !variableOf(column)?.isTechnical,
  );
  const times = open.filter(
    (column) => [survival[0], censoredTime].includes(column.name) || looksCensored(table, column),
  );
  return open
    .filter((column) => times.some((time) => time === column || isSameAmount(column, time)))
    .map(({ name }) => name);
}

/** The columns that can be compared, and the names of those that cannot, follow-up times apart. */
export function clinicalVariables(run: Run): {
  variables: Variable[];
  skipped: string[];
  censored: string[];
} {
  const ids = idsOf(run);
  const isId = (column: Column) =>
    (namesPatients(column) && levelsOf(column).length > 2) ||
    column.cells.every((cell, at) => cell === null || cell === ids[at]);
  const table = baselineTable(run);
  const censored = table ? censoredColumns(run, table) : [];
  const columns = (table?.columns ?? []).filter(
    (column) => !isId(column) && !censored.includes(column.name),
  );
  const categorical: unknown[] = Array.isArray(run.options.categorical)
    ? run.options.categorical
    : [];
  const variables = columns.flatMap((column) => {
    const asRead: Column = categorical.includes(column.name) ? { ...column, type: 'text' } : column;
    const isMarked = run.technical?.includes(column.name) ?? false;
    return (
      (levelsOf(column).length > 1 && !hasConflict(column) && variableOf(asRead, isMarked)) || []
    );
  });
  const usable = new Set(variables.map(({ column }) => column.name));
  return {
    variables,
    censored,
    skipped: columns.map(({ name }) => name).filter((name) => !usable.has(name)),
  };
}

export function splitsOf(run: Run): Split[] {
  const { groups, biclusters = [] } = run.fit;
  const ids = idsOf(run);
  const splits: Split[] = biclusters.map(({ samples }, at) => {
    const members = new Set(samples.map(({ id }) => id));
    return {
      name: `bicluster ${at + 1}`,
      labels: ids.map((id) => (members.has(id) ? 1 : 2)),
      bicluster: at + 1,
    };
  });
  if (groups) splits.unshift({ name: 'the groups', labels: groups.labels, bicluster: null });
  return splits.filter(({ labels }) => membersByLabel(labels).length > 1);
}

/** The positions with both a label and a value. */
export function comparable({ column, levels }: Variable, labels: number[]): number[] {
  return indices(labels.length).filter(
    (at) =>
      labels[at] > 0 && (levels ? column.cells[at] !== null : !Number.isNaN(column.numbers[at])),
  );
}

export function associate(variable: Variable, labels: number[]): Association | null {
  const known = comparable(variable, labels);
  const own = known.map((at) => labels[at]);
  const { cells, numbers } = variable.column;
  return variable.levels
    ? contingencyTest(
        own,
        known.map((at) => cells[at]),
      )
    : kruskalWallis(
        own,
        known.map((at) => numbers[at]),
      );
}

export function isOutcomeGuided({ method, options }: Run): boolean {
  return method.checks.kind === 'held-out' || hasOutcome(outcomeOptionsOf(options));
}

/** Such as a measurement and its logarithm, or a time in days and in years. */
function isSameAmount(first: Column, second: Column): boolean {
  const known = indices(first.numbers.length).filter(
    (at) => !Number.isNaN(first.numbers[at] + second.numbers[at]),
  );
  const [own, other] = [first, second].map(({ numbers }) => ranks(known.map((at) => numbers[at])));
  return known.length > 3 && Math.abs(correlation(own, other)) > SAME_AMOUNT;
}

/** The columns that the method was told to use, and those that only restate one or a feature. */
export function columnsInFit(run: Run): Set<string> {
  const named = Object.entries(run.method.options)
    .filter(([, { type, afterFit }]) => !afterFit && (type === 'column' || type === 'columns'))
    .flatMap(([name]) => run.options[name] ?? []);
  const used = new Set([
    ...named.map(String),
    ...(visitsBehind(run)?.usedColumns ?? []),
    ...(run.data.shape === 'matrix' ? run.data.matrix.featureIds : []),
  ]);
  const columns = baselineTable(run)?.columns ?? [];
  const sources = columns.filter(({ name }) => used.has(name) && name !== run.options.subject);
  const restated = columns.filter((column) =>
    sources.some((source) => isSameAmount(column, source)),
  );
  return new Set([...used, ...restated.map(({ name }) => name)]);
}
