import type { Colour } from '../../analysis/figures';
import type { Run } from '../../analysis/run';
import { paragraph, type Block, type Section } from '../../analysis/sections';
import { InputError } from '../../data/errors';
import { outcomeColumns, readOutcome, type Outcome, type OutcomeOptions } from '../../data/outcome';
import type { Table } from '../../data/table';
import { counted, statePValue } from '../../data/text';
import { fitCox } from '../../models/survival/cox';
import { benjaminiHochberg } from '../../models/tests/adjust';
import { Z_95 } from '../../numeric/distributions';
import { matrixOf } from '../../numeric/matrix';
import { decimalColumn } from '../cells';
import {
  asFollowUp,
  knownOnly,
  outcomePlot,
  outcomeTable,
  PLOT_CAPTIONS,
  testOutcome,
  type GroupedOutcome,
} from '../outcomes';
import { baselineTable, groupNoun, idsOf, visitsBehind } from '../subjects';
import { membersByLabel } from '../verdict/separation';
import { fromLandmark, subjectTable, type UnitOptions } from './landmark';
import { columnsInFit, isOutcomeGuided, SAVED_GROUPS, splitsOf, type Split } from './variables';

const MOST_PANELS = 12;
const SAW_OUTCOME =
  'Descriptive only: an outcome went into the fit, and groups that have seen an outcome separate it even in noise.';
const LOOKS_AHEAD =
  'Descriptive only: this method cannot classify on earlier visits alone, and only those who live long can show a long course.';

/** Against the largest group; empty when they cannot be estimated, as for a group without events. */
function hazardRatios(id: string, { outcome, labels, groupName }: GroupedOutcome): Block[] {
  const [reference, ...others] = membersByLabel(labels)
    .sort((a, b) => b.length - a.length)
    .map((members) => labels[members[0]]);
  if (outcome.kind !== 'survival' || others.length === 0) return [];
  others.sort((a, b) => a - b);
  const design = matrixOf(
    labels.length,
    others.length,
    (row, column) => +(labels[row] === others[column]),
  );
  const cox = fitCox(asFollowUp(outcome), design);
  if (!cox?.converged)
    return [
      paragraph(
        'Hazard ratios cannot be estimated: a group has too few events, or all of them come first.',
        'note',
      ),
    ];
  return [
    {
      type: 'table',
      id,
      title: `Hazard ratios against ${groupName(reference)}`,
      columns: [
        { title: 'Group' },
        decimalColumn('Hazard ratio'),
        decimalColumn('Lower 95%'),
        decimalColumn('Upper 95%'),
      ],
      rows: others.map((group, at) => [
        groupName(group),
        ...[0, -Z_95, Z_95].map((z) => Math.exp(cox.coefficients[at] + z * cox.standardErrors[at])),
      ]),
      footnotes: ['From Cox regression without covariates. Above 1, the event comes sooner.'],
    },
  ];
}

/** The figure, the table and, unless it would be circular, the test. */
export function groupComparisonBlocks(
  id: string,
  title: string,
  everyone: GroupedOutcome,
  descriptive: string | null,
): Block[] {
  const grouped = knownOnly(everyone);
  if (grouped.labels.length === 0)
    return [paragraph('No one has both a group and a known outcome.', 'warning')];
  const found = descriptive === null ? testOutcome(grouped) : null;
  const test = found ? ` ${found.test} test: ${statePValue(found.p)}.` : '';
  return [
    ...(descriptive ? [paragraph(descriptive, 'warning')] : []),
    {
      type: 'figure',
      id,
      title,
      caption: `${PLOT_CAPTIONS[grouped.outcome.kind]}${descriptive ? ' Descriptive only.' : test}`,
      chart: outcomePlot(grouped),
    },
    {
      ...outcomeTable(`${id}-summary`, `${title}: summary`, grouped),
      ...(found && { footnotes: [test.trim()] }),
    },
    ...(descriptive === null ? hazardRatios(`${id}-hazards`, grouped) : []),
  ];
}

function biclusterBlocks(splits: Split[], outcome: Outcome, descriptive: boolean): Block[] {
  const groupName = (group: number) => (group === 1 ? 'In the bicluster' : 'Other samples');
  const colourOf = (group: number): Colour => (group === 1 ? 'accent' : 'muted');
  const compared = splits.flatMap(({ bicluster, labels }) => {
    const grouped = knownOnly({ outcome, labels, groupName, colourOf });
    const found = testOutcome(grouped);
    return found ? [{ bicluster, grouped, ...found }] : [];
  });
  if (compared.length === 0) return [];
  const panels = compared.slice(0, MOST_PANELS).map(({ bicluster, grouped }) => ({
    ...outcomePlot(grouped),
    title: `Bicluster ${bicluster}`,
  }));
  const figure: Block = {
    type: 'figure',
    id: 'outcome-by-bicluster',
    title: 'The outcome by bicluster',
    caption: `${PLOT_CAPTIONS[outcome.kind]}${compared.length > MOST_PANELS ? ` The first ${MOST_PANELS} biclusters are shown.` : ''}${descriptive ? ' Descriptive only.' : ''}`,
    chart: { type: 'panels', panels },
  };
  if (descriptive) return [figure];
  const adjusted = benjaminiHochberg(compared.map(({ p }) => p));
  return [
    figure,
    {
      type: 'table',
      id: 'outcome-by-bicluster-tests',
      title: 'Each bicluster against the other samples',
      columns: [
        { title: 'Bicluster', format: 'integer' },
        { title: 'Test' },
        { title: 'p', format: 'p' },
        { title: 'Adjusted p', format: 'p' },
      ],
      rows: compared.map(({ bicluster, test, p }, at) => [bicluster, test, p, adjusted[at]]),
      footnotes: ['Adjusted for the number of biclusters (Benjamini–Hochberg).'],
    },
  ];
}

function groupBlocks(
  run: Run,
  { labels }: Split,
  outcome: Outcome,
  circular: string | null,
  units: UnitOptions,
  landmark?: number,
): Block[] {
  const visits = outcome.kind === 'survival' ? visitsBehind(run) : null;
  const early =
    visits && run.method.predict ? fromLandmark(run, visits, outcome, units, landmark) : null;
  const descriptive = circular ?? (visits && !early ? LOOKS_AHEAD : null);
  const title = `${outcome.kind === 'survival' ? 'Survival' : outcome.name} by ${groupNoun(run).toLowerCase()}`;
  const grouped = {
    outcome: early?.outcome ?? outcome,
    labels: early?.labels ?? labels,
    groupName: (group: number) => run.groupName(group),
  };
  return [
    ...(early?.notes ?? []).map((note) => paragraph(note, 'note')),
    ...groupComparisonBlocks('outcome-by-group', title, grouped, descriptive),
  ];
}

/** Why a test of this outcome would be circular; null when it would not. */
function circularity(run: Run, table: Table | null, options: OutcomeOptions): string | null {
  const names = outcomeColumns(options);
  const inFit = columnsInFit(run);
  if (isOutcomeGuided(run) || names.some((name) => inFit.has(name))) return SAW_OUTCOME;
  const isSaved = table?.columns.some(
    (column) => column.isSavedGroups && names.includes(column.name),
  );
  return isSaved ? SAVED_GROUPS : null;
}

function outcomeTableOf(run: Run, { survival }: OutcomeOptions): Table | null {
  const baseline = baselineTable(run);
  const visits = baseline && survival.length > 0 ? visitsBehind(run) : null;
  return visits?.ids.includes(idsOf(run)[0]) ? subjectTable(run, visits) : baseline;
}

/** An outcome across the result's groups or biclusters. `landmark` is on the visit times' scale. */
export function survivalByGroup(
  run: Run,
  options: OutcomeOptions & UnitOptions,
  landmark?: number,
): Section {
  const splits = splitsOf(run);
  if (splits.length === 0) {
    throw new InputError('no-groups', 'This result has no groups or biclusters to compare.');
  }
  const table = outcomeTableOf(run, options);
  const outcome = readOutcome(table, options);
  const circular = circularity(run, table, options);
  const unknown = outcome.values.filter(Number.isNaN).length;
  const warnings = [
    ...outcome.warnings,
    ...(unknown > 0 ? [`Left out ${counted(unknown, 'subject')} without a known outcome.`] : []),
  ];
  const blocks = [
    ...splits
      .filter(({ bicluster }) => bicluster === null)
      .flatMap((split) => groupBlocks(run, split, outcome, circular, options, landmark)),
    ...biclusterBlocks(
      splits.filter(({ bicluster }) => bicluster !== null),
      outcome,
      circular !== null,
    ),
    ...warnings.map((warning) => paragraph(warning, 'note')),
  ];
  return {
    id: 'survival-by-group',
    title: outcome.kind === 'survival' ? 'Survival' : 'Outcome',
    blocks,
  };
}
