import {
  paragraph,
  type Block,
  type Cell,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { counted, formatCount, listed } from '@core/data/text';
import type { Quantity } from '@core/models/three-step/inference';
import { extent } from '@core/numeric/vector';
import type { GroupedVisits } from './figures';
import type { RelatedColumns } from './related-columns';
import type { Relation } from './relations';
import { classificationQuality } from './tables';

export const THREE_STEP_REFERENCES = [
  'Bakk Z, Tekle FB, Vermunt JK. Estimating the association between latent class membership and external variables using bias-adjusted three-step approaches. Sociological Methodology 2013;43:272–311.',
  'Bakk Z, Kuha J. Two-step estimation of models between latent classes and external variables. Psychometrika 2018;83:871–892.',
];

/** Below about this entropy, published simulations find the corrections themselves to fall short. */
const POOR_ENTROPY = 0.6;

const withInterval = (title: string, format: TableColumn['format'] = 'number'): TableColumn[] =>
  [title, '95% from', '95% to'].map((name) => ({
    title: name,
    format,
    ...(format === 'percent' && { decimals: 1 }),
  }));

const P: TableColumn = { title: 'p', format: 'p' };
const P_OF_ALL: TableColumn = { title: 'p, all classes', format: 'p' };

const contrastCells = ({ value, interval, p }: Quantity): Cell[] =>
  interval ? [value, ...interval, p] : [null, null, null, null];

function notesOn(relations: Relation[], everyone: number): string[] {
  const short = relations.filter(({ subjects }) => subjects < everyone);
  const gaps = short.map(({ kind, name, subjects }) => {
    const what = kind === 'predictor' ? 'a predictor' : name;
    return `Left out here: ${formatCount(everyone - subjects)} of ${counted(everyone, 'subject')}, who lack ${what}.`;
  });
  const isOpen = relations.some(({ contrasts }) => contrasts.some(({ interval }) => !interval));
  const open =
    'A blank is an estimate that the data do not fix, as when no one in a class has the value or the event.';
  return [...new Set(gaps), ...(isOpen ? [open] : [])];
}

function predictorTable({ groupName, visits }: GroupedVisits, relations: Relation[]): ResultTable {
  return {
    type: 'table',
    id: 'class-predictors',
    title: `What predicts class: odds of each class against ${groupName(1)}`,
    columns: [
      { title: 'Predictor' },
      { title: 'Class' },
      ...withInterval('Odds ratio'),
      P,
      P_OF_ALL,
    ],
    rows: relations.flatMap(({ name, contrasts, p }) =>
      contrasts.map((one, at) => [name, groupName(at + 2), ...contrastCells(one), at ? null : p]),
    ),
    footnotes: [
      'For one unit of a number, or for a category against the first. Each is adjusted for the other predictors. One that changes between visits is taken at the first.',
      ...notesOn(relations, visits.ids.length),
    ],
  };
}

function outcomeTables(grouped: GroupedVisits, relation: Relation, place: number): ResultTable[] {
  const { groupName, visits } = grouped;
  const { kind, name, contrasts, levels, assigned = [], p } = relation;
  const format = kind === 'binary' ? 'percent' : 'number';
  const contrast = { continuous: 'Difference', binary: 'Odds ratio' }[String(kind)];
  const against: ResultTable = {
    type: 'table',
    id: `class-outcome-${place}-contrasts`,
    title: `${levels ? name : `Time to the event (${name})`}: each class against ${groupName(1)}`,
    columns: [{ title: 'Class' }, ...withInterval(contrast ?? 'Hazard ratio'), P, P_OF_ALL],
    rows: contrasts.map((one, at) => [groupName(at + 2), ...contrastCells(one), at ? null : p]),
    footnotes: notesOn([relation], visits.ids.length),
  };
  if (!levels) {
    const events = assigned.map((count, at) => `${groupName(at + 1)} ${formatCount(count ?? 0)}`);
    const note = `Events by assigned class: ${events.join(', ')}. Hazards are taken as proportional. If the event ends a subject’s visits, classes found without it can be biased, and these ratios with them: fit the classes together with the event.`;
    return [{ ...against, footnotes: [note, ...(against.footnotes ?? [])] }];
  }
  const own: ResultTable = {
    type: 'table',
    id: `class-outcome-${place}`,
    title: `What class predicts: ${name}`,
    columns: [
      { title: 'Class' },
      ...withInterval(kind === 'binary' ? 'Chance' : 'Mean', format),
      withInterval('Uncorrected', format)[0],
    ],
    rows: levels.map(({ value, interval }, at) => [
      groupName(at + 1),
      value,
      ...(interval ?? [null, null]),
      assigned[at],
    ]),
    footnotes: [
      'Uncorrected: among the subjects assigned to the class. Those assigned wrongly make the classes look more alike than they are.',
    ],
  };
  return [own, against];
}

function cautions({ groups }: GroupedVisits, { outcomes }: RelatedColumns, found: Relation[]) {
  const entropy = classificationQuality(groups).entropy ?? 1;
  const impossible = outcomes.flatMap(({ outcome: { name, values } }) => {
    const [low, high] = extent(values);
    const { levels = [] } =
      found.find((one) => one.kind === 'continuous' && one.name === name) ?? {};
    return levels.some(({ value }) => value < low || value > high) ? name : [];
  });
  return [
    entropy < POOR_ENTROPY &&
      `The classes overlap so much (entropy ${entropy.toFixed(2)}) that even these estimates may be biased, and their intervals too narrow.`,
    impossible.length > 0 &&
      `A corrected mean of ${listed(impossible)} lies outside the values that were seen. That class is too small or uncertain for the correction, or the outcome follows the measurement within classes.`,
  ].filter((caution) => caution !== false);
}

/** Empty when nothing was asked for. */
export function relationSections(
  grouped: GroupedVisits,
  columns: RelatedColumns | null,
  relations: Relation[] = [],
): Section[] {
  if (!columns) return [];
  const section = { id: 'predictors-and-outcomes', title: 'Predictors and outcomes' };
  if (relations.length === 0)
    return [{ ...section, blocks: [paragraph('With one class there is nothing to compare.')] }];
  const predictors = relations.filter(({ kind }) => kind === 'predictor');
  const outcomes = relations.filter(({ kind }) => kind !== 'predictor');
  const blocks: Block[] = [
    paragraph(
      'These columns played no part in making the classes. The estimates allow for subjects who were put in the wrong class, and their intervals also for the uncertainty of the classes themselves.',
    ),
    ...cautions(grouped, columns, relations).map((text) => paragraph(text, 'warning')),
    ...(predictors.length > 0 ? [predictorTable(grouped, predictors)] : []),
    ...outcomes.flatMap((relation, at) => outcomeTables(grouped, relation, at + 1)),
    paragraph(
      'The correction takes the classes as real, and each column as related to the measurements only through the class. Where subjects differ by degree, it overstates the differences. These are associations, not effects, and the p-values are not adjusted for their number.',
      'note',
    ),
  ];
  return [{ ...section, blocks }];
}

/** For a Methods paragraph. */
export function describeRelations(relations: Relation[] = []): string {
  if (relations.length === 0) return '';
  const named = (kind: Relation['kind'], how: (names: string) => string) => {
    const names = relations.filter((one) => one.kind === kind).map(({ name }) => name);
    return names.length > 0 ? [how(listed(names, 30))] : [];
  };
  const held = 'by maximum likelihood with the class model held fixed (Bakk and Kuha 2018)';
  const parts = [
    ...named(
      'predictor',
      (names) => `membership was regressed on ${names} in a multinomial logistic model, ${held}`,
    ),
    ...named(
      'continuous',
      (names) =>
        `means of ${names} were estimated by the three-step BCH method with proportional assignment (Bakk and others 2013)`,
    ),
    ...named('binary', (names) => `chances of ${names} were estimated ${held}`),
    ...named(
      'survival',
      (names) =>
        `hazard ratios for ${names} were estimated over a piecewise constant hazard, ${held}`,
    ),
  ];
  return `Once the classes were fixed, and allowing for misclassification, ${parts.join('; ')}. Their standard errors include the uncertainty of the class model.`;
}
