import type { Run } from '../../analysis/run';
import {
  paragraph,
  type Cell,
  type ResultTable,
  type Section,
  type TableColumn,
} from '../../analysis/sections';
import { formatPercent, listed } from '../../data/text';
import { benjaminiHochberg } from '../../models/tests/adjust';
import type { Association } from '../../models/tests/association';
import { indices } from '../../numeric/vector';
import { decimalColumn } from '../cells';
import { medianWithQuartiles } from '../outcomes';
import { groupNoun, visitsBehind } from '../subjects';
import {
  associate,
  clinicalVariables,
  columnsInFit,
  comparable,
  isOutcomeGuided,
  SAVED_GROUPS,
  splitsOf,
  type Split,
  type Variable,
} from './variables';

export interface Comparison extends Association {
  split: Split;
  variable: Variable;
  /** Null when the comparison is only descriptive. */
  adjusted: number | null;
}

const DAY = 86_400_000;
const MOST_LEVELS_SHOWN = 6;
const ONCE_PER_SUBJECT =
  'Each subject counts once, with the values at their first visit. The result rests on all visits, so it is tied to the length of follow-up and to how it ended: for those, compare survival from a landmark instead.';

const ADJUSTED = 'Adjusted p-values allow for every test in this table (Benjamini–Hochberg).';
const IN_FIT =
  'Descriptive only: the groups were made with these columns or with the outcome, so no p-value would be valid.';

function compareAll(
  splits: Split[],
  variables: Variable[],
  isDescriptive: (variable: Variable) => boolean,
): Comparison[] {
  const comparisons = splits.flatMap((split) =>
    variables.flatMap((variable): Comparison[] => {
      const found = associate(variable, split.labels);
      return found ? [{ ...found, split, variable, adjusted: null }] : [];
    }),
  );
  const tested = comparisons.filter(({ variable }) => !isDescriptive(variable));
  benjaminiHochberg(tested.map(({ p }) => p)).forEach(
    (adjusted, at) => (tested[at].adjusted = adjusted),
  );
  return comparisons.sort((a, b) => (a.adjusted ?? 2) - (b.adjusted ?? 2) || b.effect - a.effect);
}

function describeGroup({ variable, split }: Comparison, group: number): Cell {
  const { column, levels } = variable;
  const members = comparable(variable, split.labels).filter((at) => split.labels[at] === group);
  if (members.length === 0) return null;
  if (!levels) {
    const asDate = (days: number) => new Date(days * DAY).toISOString().slice(0, 10);
    return medianWithQuartiles(
      members.map((at) => column.numbers[at]),
      column.type === 'date' ? asDate : undefined,
    );
  }
  const counts = levels
    .map((level) => ({ level, count: members.filter((at) => column.cells[at] === level).length }))
    .filter(({ count }) => count > 0);
  if (counts.length > MOST_LEVELS_SHOWN) counts.sort((a, b) => b.count - a.count);
  const shares = counts.map(
    ({ level, count }) => `${level}: ${count} (${formatPercent(count / members.length)})`,
  );
  return shares.length > MOST_LEVELS_SHOWN ? listed(shares, MOST_LEVELS_SHOWN) : shares.join('; ');
}

function comparisonTable(
  heading: Pick<ResultTable, 'id' | 'title'>,
  groupNames: string[],
  comparisons: Comparison[],
): ResultTable {
  const byBicluster = comparisons[0].split.bicluster !== null;
  const anyTested = comparisons.some(({ adjusted }) => adjusted !== null);
  const testColumns: TableColumn[] = [
    { title: 'Test' },
    { title: 'p', format: 'p' },
    { title: 'Adjusted p', format: 'p' },
  ];
  const testCells = ({ test, p, adjusted, variable }: Comparison): Cell[] => {
    if (adjusted !== null) return [test, p, adjusted];
    const why = variable.column.isSavedGroups ? 'saved groups' : 'went into the fit';
    return [`Descriptive: ${why}`, null, null];
  };
  const areSaved = comparisons.map(({ variable }) => variable.column.isSavedGroups);
  return {
    type: 'table',
    ...heading,
    columns: [
      ...(byBicluster ? [{ title: 'Bicluster', format: 'integer' as const }] : []),
      { title: 'Column' },
      { title: 'With a value', format: 'integer' },
      ...groupNames.map((title) => ({ title })),
      decimalColumn('Effect size'),
      ...(anyTested ? testColumns : []),
    ],
    rows: comparisons.map((one) => [
      ...(byBicluster ? [one.split.bicluster] : []),
      one.variable.column.name,
      comparable(one.variable, one.split.labels).length,
      ...groupNames.map((_, group) => describeGroup(one, group + 1)),
      one.effect,
      ...(anyTested ? testCells(one) : []),
    ]),
    footnotes: [
      'Amounts are shown as the median (quartiles). The effect size runs from 0 (unrelated) to 1: Cramér’s V for categories, and ε from the ranks for amounts.',
      ...(anyTested ? [ADJUSTED] : []),
      ...(anyTested || areSaved.every(Boolean) ? [] : [IN_FIT]),
      ...(areSaved.some(Boolean) ? [SAVED_GROUPS] : []),
    ],
  };
}

/** These splits against every clinical column, the clearest first. */
export function compareWithColumns(run: Run, splits: Split[]): Comparison[] {
  const inFit = columnsInFit(run);
  const guided = isOutcomeGuided(run);
  return compareAll(
    splits,
    clinicalVariables(run).variables,
    ({ column }) => guided || inFit.has(column.name) || Boolean(column.isSavedGroups),
  );
}

/** The groups and each bicluster against every clinical column. */
export function associationSections(run: Run): Section[] {
  const { skipped, censored } = clinicalVariables(run);
  const splits = splitsOf(run);
  const compare = (chosen: Split[]) => (chosen.length > 0 ? compareWithColumns(run, chosen) : []);
  const byGroup = compare(splits.filter(({ bicluster }) => bicluster === null));
  const byBicluster = compare(splits.filter(({ bicluster }) => bicluster !== null));
  const blocks: Section['blocks'] = [];
  if (byGroup.length > 0) {
    const names = indices(run.fit.groups?.probabilities.columns ?? 0).map((at) =>
      run.groupName(at + 1),
    );
    const title = `Clinical characteristics by ${groupNoun(run).toLowerCase()}`;
    blocks.push(comparisonTable({ id: 'clinical-by-group', title }, names, byGroup));
  }
  if (byBicluster.length > 0) {
    const heading = { id: 'clinical-by-bicluster', title: 'Clinical characteristics by bicluster' };
    blocks.push(comparisonTable(heading, ['In the bicluster', 'Other samples'], byBicluster));
  }
  if (blocks.length === 0) return [];
  if (censored.length > 0) {
    const names = listed(
      censored.map((name) => `"${name}"`),
      10,
    );
    const text = `Not compared here, for looking like a follow-up time: ${names}. A censored time is no ordinary number, and a test of its status alone ignores how long each group was followed. Compare survival by group instead.`;
    blocks.push(paragraph(text, 'note'));
  }
  if (visitsBehind(run)) blocks.push(paragraph(ONCE_PER_SUBJECT, 'note'));
  if (skipped.length > 0) {
    const names = listed(
      skipped.map((name) => `"${name}"`),
      10,
    );
    blocks.push(
      paragraph(
        `Not compared, for having one value only or too many different words: ${names}.`,
        'note',
      ),
    );
  }
  return [{ id: 'clinical', title: 'Clinical columns', blocks }];
}
