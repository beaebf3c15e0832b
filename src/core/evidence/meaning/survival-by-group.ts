import type { Colour } from '../../analysis/figures';
import type { Run } from '../../analysis/run';
import { paragraph, type Addition, type Block } from '../../analysis/sections';
import { InputError } from '../../data/errors';
import type { OptionValues } from '../../data/options';
import type { Outcome } from '../../data/outcome';
import { selectTableRows, type Table } from '../../data/table';
import { counted, statePValue } from '../../data/text';
import {
  knownOnly,
  knownRows,
  outcomePlot,
  outcomeTable,
  PLOT_CAPTIONS,
  testOutcome,
} from '../outcomes';
import type { GroupedOutcome } from '../outcomes';
import { baselineTable, groupNoun, idsOf, visitsBehind } from '../subjects';
import { biclustersPart } from './by-group/biclusters';
import { describeMethods } from './by-group/methods-text';
import { covariateWarnings, interactionPart, modelsPart } from './by-group/models';
import { readCompared, resolveComparison, type ComparisonOptions } from './by-group/options';
import { findingRows, joinParts, type Compared, type Part } from './by-group/parts';
import { groupsIn, MODEL_KINDS } from './by-group/terms';
import { atTimesPart, followUpPart, hasCompeting, incidencePart } from './by-group/times';
import { repeatedSamples, validityOf, type Provenance, type Validity } from './by-group/validity';
import { fromLandmark, subjectTable } from './landmark';
import { splitsOf, type Split } from './variables';

const LOOKS_AHEAD =
  'Descriptive only: this method cannot classify on earlier visits alone, and only those who live long can show a long course.';
const NO_ONE = 'No one has both a group and a known outcome.';
const ONE_GROUP = 'Everyone with a known outcome is in one group, so there is nothing to compare.';

const warn = (text: string | null): Partial<Part> => ({
  blocks: text ? [paragraph(text, 'warning')] : [],
});

function comparedOf(
  id: string,
  everyone: GroupedOutcome,
  table: Table | null,
  options: ComparisonOptions,
): Compared {
  return {
    ...knownOnly(everyone),
    id,
    table: table && selectTableRows(table, knownRows(everyone)),
    options,
  };
}

/** The figure, the table and, unless it would be circular, the test. */
function overviewPart(compared: Compared, title: string, isTested: boolean): Part {
  if (hasCompeting(compared)) return incidencePart(compared, title, isTested);
  const { id, outcome } = compared;
  const found = isTested ? testOutcome(compared) : null;
  const test = found ? ` ${found.test} test: ${statePValue(found.p)}.` : '';
  const caption = `${PLOT_CAPTIONS[outcome.kind]}${isTested ? test : ' Descriptive only.'}`;
  return {
    blocks: [
      { type: 'figure', id, title, caption, chart: outcomePlot(compared) },
      {
        ...outcomeTable(`${id}-summary`, `${title}: summary`, compared),
        ...(found && { footnotes: [test.trim()] }),
      },
    ],
    findings: found
      ? [{ measure: `${found.test.toLowerCase()} test`, term: 'The groups', p: found.p }]
      : [],
  };
}

/** The whole analysis of one grouping. */
function groupingPart(compared: Compared, title: string, isTested: boolean): Part {
  if (compared.labels.length === 0) return joinParts(warn(NO_ONE));
  const described = joinParts(
    overviewPart(compared, title, isTested),
    ...(compared.outcome.kind === 'survival'
      ? [followUpPart(compared), atTimesPart(compared)]
      : []),
  );
  if (!isTested) return described;
  if (groupsIn(compared).length < 2) return joinParts(described, warn(ONE_GROUP));
  return joinParts(
    described,
    { blocks: covariateWarnings(compared) },
    modelsPart(compared),
    hasCompeting(compared) ? modelsPart(compared, MODEL_KINDS.subdistribution) : {},
    interactionPart(compared),
  );
}

/** The analysis without covariates, for labels that never saw this outcome. */
export function groupComparisonBlocks(
  id: string,
  title: string,
  everyone: GroupedOutcome,
): Block[] {
  return groupingPart(comparedOf(id, everyone, null, resolveComparison({})), title, true).blocks;
}

/** What every grouping of one result shares. */
interface Setting {
  run: Run;
  outcome: Outcome;
  covariates: Table | null;
  options: ComparisonOptions;
  validity: Validity;
}

const titleOf = ({ kind, name }: Outcome): string => (kind === 'survival' ? 'Survival' : name);

function groupsPart({ run, outcome, covariates, options, validity }: Setting, split: Split): Part {
  const visits = outcome.kind === 'survival' ? visitsBehind(run) : null;
  const early =
    visits && run.method.predict
      ? fromLandmark(run, visits, outcome, options, options.landmark ?? undefined)
      : null;
  const descriptive = validity.descriptive ?? (visits && !early ? LOOKS_AHEAD : null);
  const labels = validity.labels ?? split.labels;
  const grouped = {
    outcome: early?.outcome ?? outcome,
    labels: early?.labels.map((label, at) => (validity.labels?.[at] === 0 ? 0 : label)) ?? labels,
    groupName: (group: number) => run.groupName(group),
  };
  const unplaced = early
    ? 0
    : split.labels.filter((own, at) => own === 0 || (validity.areHeldOut && labels[at] === 0))
        .length;
  const notes = [
    ...(early?.notes ?? []),
    ...(unplaced > 0 ? [`Left out ${counted(unplaced, 'subject')} without a group.`] : []),
  ];
  const title = `${titleOf(outcome)} by ${validity.areHeldOut ? 'held-out ' : ''}${groupNoun(run).toLowerCase()}`;
  return joinParts(
    { blocks: notes.map((note) => paragraph(note, 'note')) },
    warn(descriptive),
    groupingPart(
      comparedOf('outcome-by-group', grouped, covariates, options),
      title,
      descriptive === null,
    ),
  );
}

function membersPart(
  { run, outcome, covariates, options, validity }: Setting,
  splits: Split[],
): Partial<Part> {
  if (splits.length === 0) return {};
  const looksAhead = outcome.kind === 'survival' && visitsBehind(run) !== null;
  const descriptive = validity.descriptive ?? (looksAhead ? LOOKS_AHEAD : null);
  const isOne = options.bicluster !== null;
  const inside = isOne ? `Bicluster ${options.bicluster}` : 'In the bicluster';
  const groupName = (group: number) => (group === 1 ? inside : 'Other samples');
  const colourOf = (group: number): Colour => (group === 1 ? 'accent' : 'muted');
  const againstRest = { ...options, referenceGroup: 2 };
  const all = splits.map(({ bicluster, labels }) => ({
    ...comparedOf(
      'outcome-by-bicluster',
      { outcome, labels, groupName, colourOf },
      covariates,
      againstRest,
    ),
    bicluster: Number(bicluster),
  }));
  const divided = all.filter((one) => groupsIn(one).length > 1);
  return joinParts(
    warn(descriptive),
    isOne
      ? groupingPart(
          all[0],
          `${titleOf(outcome)} by bicluster ${options.bicluster}`,
          descriptive === null,
        )
      : biclustersPart(divided, descriptive === null),
    warn(!isOne && divided.length === 0 ? ONE_GROUP : null),
  );
}

function chosenSplits(run: Run, { bicluster }: ComparisonOptions): Split[] {
  const splits = splitsOf(run).filter(
    (split) => bicluster === null || split.bicluster === bicluster,
  );
  if (splits.length > 0) return splits;
  if (bicluster === null)
    throw new InputError('no-groups', 'This result has no groups or biclusters to compare.');
  const message = `This result has no bicluster ${bicluster} with samples both in and outside it.`;
  throw new InputError('no-such-bicluster', message, { option: 'bicluster' });
}

function outcomeTableOf(
  run: Run,
  baseline: Table | null,
  { survival }: ComparisonOptions,
): Table | null {
  const visits = baseline && survival.length > 0 ? visitsBehind(run) : null;
  return visits?.ids.includes(idsOf(run)[0]) ? subjectTable(run, visits) : baseline;
}

/** An outcome across the result's groups or biclusters. `given` are values of `comparisonOptions`. */
export function survivalByGroup(
  run: Run,
  given: OptionValues,
  provenance: Provenance = {},
): Addition {
  const options = resolveComparison(given, run.options);
  const splits = chosenSplits(run, options);
  const covariates = baselineTable(run);
  const table = outcomeTableOf(run, covariates, options);
  const outcome = readCompared(table, options, covariates);
  const validity = validityOf(run, table, options, provenance);
  const setting = { run, outcome, covariates, options, validity };
  const unknown = outcome.values.filter(Number.isNaN).length;
  const notes = [
    ...outcome.warnings,
    ...(unknown > 0 ? [`Left out ${counted(unknown, 'subject')} without a known outcome.`] : []),
  ];
  const { blocks, findings } = joinParts(
    ...[...validity.cautions, repeatedSamples(run)].map(warn),
    ...splits
      .filter(({ bicluster }) => bicluster === null)
      .map((split) => groupsPart(setting, split)),
    membersPart(
      setting,
      splits.filter(({ bicluster }) => bicluster !== null),
    ),
    { blocks: notes.map((note) => paragraph(note, 'note')) },
  );
  return {
    id: 'survival-by-group',
    title: outcome.kind === 'survival' ? 'Survival' : 'Outcome',
    blocks,
    ...describeMethods(findings, options, validity.areHeldOut),
    comparison: { options: given, rows: findingRows(findings) },
  };
}
