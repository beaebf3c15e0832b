import { boxOf } from '../analysis/blocks/distribution-layers';
import type { Colour, Plot } from '../analysis/figures';
import type { Cell, ResultTable, TableColumn } from '../analysis/sections';
import { survivalPlot } from '../analysis/blocks/survival-figure';
import type { OptionValue, OptionValues } from '../data/options';
import { outcomeOptions, selectOutcome, type Outcome, type OutcomeOptions } from '../data/outcome';
import { resolveOptions } from '../data/resolve-options';
import { formatNumber, formatPercent } from '../data/text';
import type { CompetingFollowUp } from '../models/survival/competing';
import type { FollowUp } from '../models/survival/follow-up';
import { kaplanMeier, medianSurvival } from '../models/survival/kaplan-meier';
import { logRank } from '../models/survival/log-rank';
import { contingencyTest, kruskalWallis } from '../models/tests/association';
import { indices, mean, quantile, sum } from '../numeric/vector';
import { membersByLabel } from './verdict/separation';

/** The shared outcome options among a method's own. */
export function outcomeOptionsOf(options: OptionValues): OutcomeOptions {
  const given = Object.entries(options).filter(([name]) => Object.hasOwn(outcomeOptions, name));
  return resolveOptions(outcomeOptions, Object.fromEntries(given));
}

/** The columns that an option lists, such as the covariates. */
export const namesIn = (value: OptionValue | undefined): string[] =>
  Array.isArray(value) ? value.map(String) : [];

/** Any outcome as times to an event: only survival is ever censored. */
export function asFollowUp(outcome: Outcome): FollowUp {
  const events = outcome.kind === 'survival' ? outcome.events : outcome.values.map(() => 1);
  return { times: outcome.values, events };
}

export function asCompeting(outcome: Outcome): CompetingFollowUp {
  const competing = outcome.kind === 'survival' ? outcome.competing : undefined;
  return { ...asFollowUp(outcome), competing: competing ?? new Uint8Array(outcome.values.length) };
}

/** An outcome with each subject's group (from 1). */
export interface GroupedOutcome {
  outcome: Outcome;
  labels: number[];
  groupName(group: number): string;
  colourOf?(group: number): Colour;
}

export function knownRows({ outcome, labels }: GroupedOutcome): number[] {
  return indices(labels.length).filter((at) => labels[at] > 0 && !Number.isNaN(outcome.values[at]));
}

/** Without the unassigned, and without those whose outcome is unknown. */
export function knownOnly(grouped: GroupedOutcome): GroupedOutcome {
  const { outcome, labels } = grouped;
  const known = knownRows(grouped);
  return {
    ...grouped,
    outcome: selectOutcome(outcome, known),
    labels: known.map((at) => labels[at]),
  };
}

export function splitByGroup({
  outcome,
  labels,
  groupName,
  colourOf,
}: GroupedOutcome): { name: string; colour: Colour; own: Outcome }[] {
  return membersByLabel(labels).map((members) => {
    const group = labels[members[0]];
    return {
      name: groupName(group),
      colour: colourOf?.(group) ?? { group },
      own: selectOutcome(outcome, members),
    };
  });
}

/** Survival curves, box plots or shares, as suits the outcome. */
export function outcomePlot(grouped: GroupedOutcome): Plot {
  const { outcome } = grouped;
  if (outcome.kind === 'survival') {
    return survivalPlot({ ...grouped, ...asFollowUp(outcome), timeLabel: outcome.name });
  }
  const groups = splitByGroup(grouped);
  const x = { label: '', categories: groups.map(({ name }) => name) };
  if (outcome.kind === 'continuous') {
    const boxes = groups.map(({ own, colour }, at) => ({ ...boxOf([...own.values], at), colour }));
    return { type: 'plot', x, y: { label: outcome.name }, layers: [{ type: 'boxes', boxes }] };
  }
  return {
    type: 'plot',
    x,
    y: { label: `Share with ${outcome.name} = ${outcome.levels[1]}`, min: 0, max: 1 },
    layers: groups.map(({ own, colour }, at) => ({
      type: 'bars',
      positions: [at],
      values: [mean(own.values)],
      colour,
    })),
  };
}

export const PLOT_CAPTIONS: Record<Outcome['kind'], string> = {
  survival: 'Kaplan–Meier curves with 95% bands; ticks mark censoring.',
  continuous: 'Boxes show the median and quartiles.',
  binary: 'Bars show the share of each group.',
};

/** "4.2 (3.1 to 5.0)": the median and quartiles. */
export function medianWithQuartiles(
  values: ArrayLike<number>,
  format = (value: number) => formatNumber(value),
): string {
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => format(quantile(values, share)));
  return `${middle} (${low} to ${high})`;
}

function summarise(outcome: Outcome): [TableColumn, Cell][] {
  if (outcome.kind === 'continuous')
    return [[{ title: 'Median (quartiles)' }, medianWithQuartiles(outcome.values)]];
  if (outcome.kind === 'binary') {
    const title = `${outcome.name} = ${outcome.levels[1]}`;
    return [[{ title }, `${sum(outcome.values)} (${formatPercent(mean(outcome.values))})`]];
  }
  const { median, low, high } = medianSurvival(kaplanMeier(asFollowUp(outcome)));
  const time = (value: number | null) => (value === null ? 'not reached' : formatNumber(value));
  return [
    [{ title: 'Events', format: 'integer' }, sum(outcome.events)],
    [
      { title: 'Median time (95% interval)' },
      low === null ? time(median) : `${time(median)} (${time(low)} to ${time(high)})`,
    ],
  ];
}

export function outcomeTable(id: string, title: string, grouped: GroupedOutcome): ResultTable {
  return {
    type: 'table',
    id,
    title,
    columns: [
      { title: 'Group' },
      { title: 'Members', format: 'integer' },
      ...summarise(grouped.outcome).map(([column]) => column),
    ],
    rows: splitByGroup(grouped).map(({ name, own }) => [
      name,
      own.values.length,
      ...summarise(own).map(([, cell]) => cell),
    ]),
  };
}

/** Valid only for labels that never saw this outcome. Null when there is nothing to compare. */
export function testOutcome({
  outcome,
  labels,
}: GroupedOutcome): { test: string; p: number } | null {
  if (outcome.kind === 'continuous') return kruskalWallis(labels, outcome.values);
  if (outcome.kind === 'binary') return contingencyTest(labels, outcome.values);
  if (labels.length === 0) return null;
  const { degrees, p } = logRank(asFollowUp(outcome), labels);
  return degrees > 0 ? { test: 'Log-rank', p } : null;
}
