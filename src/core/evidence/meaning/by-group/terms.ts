import { codeCovariates, covariateNames, encodeCovariates } from '../../../data/covariates';
import { InputError } from '../../../data/errors';
import { selectOutcome, type Outcome } from '../../../data/outcome';
import { findColumn, levelsOf } from '../../../data/table';
import { counted } from '../../../data/text';
import type { Effect, Regression } from '../../../models/effects/likelihood';
import {
  coxRegression,
  fineGrayRegression,
  linearRegression,
  logisticRegression,
} from '../../../models/effects/regressions';
import { isLater } from '../../../models/survival/follow-up';
import { columnsOf, matrixOf, withIntercept, type Matrix } from '../../../numeric/matrix';
import { findWhitening } from '../../../numeric/orthonormal-design';
import { varies } from '../../../numeric/standardise';
import { extent, indices, sum } from '../../../numeric/vector';
import { asCompeting, asFollowUp } from '../../outcomes';
import { membersByLabel } from '../../verdict/separation';
import type { Compared } from './parts';

/** One coefficient's column of the design; NaN marks a gap. */
export interface Contrast {
  label: string;
  values: Float64Array;
}

/** The groups, or one clinical column. */
export interface Term {
  name: string;
  contrasts: Contrast[];
}

export interface ModelKind {
  name: string;
  /** What an effect is, once `isRatio` ones are taken back from their logarithms. */
  measure: string;
  isRatio: boolean;
  /** How several coefficients are tested together. */
  test: string;
  fit(outcome: Outcome, design: Matrix): Regression | null;
}

export const MODEL_KINDS: Record<Outcome['kind'] | 'subdistribution', ModelKind> = {
  survival: {
    ...{ name: 'Cox', measure: 'Hazard ratio', isRatio: true, test: 'likelihood-ratio' },
    fit: (outcome, design) => coxRegression(asFollowUp(outcome), design),
  },
  subdistribution: {
    ...{ name: 'Fine–Gray', measure: 'Subdistribution hazard ratio', isRatio: true, test: 'Wald' },
    fit: (outcome, design) => fineGrayRegression(asCompeting(outcome), design),
  },
  binary: {
    ...{ name: 'logistic', measure: 'Odds ratio', isRatio: true, test: 'likelihood-ratio' },
    fit: ({ values }, design) => logisticRegression(values, design),
  },
  continuous: {
    ...{ name: 'linear', measure: 'Difference', isRatio: false, test: 'F' },
    fit: ({ values }, design) => linearRegression(values, design),
  },
};

export function groupsIn({ labels }: Pick<Compared, 'labels'>): number[] {
  return [...new Set(labels)].sort((a, b) => a - b);
}

export function groupTerm(compared: Compared): Term {
  const { labels, groupName, options } = compared;
  const [largest] = membersByLabel(labels).sort((a, b) => b.length - a.length);
  const reference = options.referenceGroup ?? labels[largest[0]];
  if (!labels.includes(reference)) {
    throw new InputError(
      'no-such-group',
      `No one in group ${reference} has a known outcome, so it cannot be the reference.`,
      {
        option: 'referenceGroup',
        choices: groupsIn(compared).map((group) => ({
          value: `${group}`,
          label: `Group ${group}`,
        })),
      },
    );
  }
  const contrasts = groupsIn(compared)
    .filter((group) => group !== reference)
    .map((group) => ({
      label: `${groupName(group)} vs ${groupName(reference)}`,
      values: Float64Array.from(labels, (label) => +(label === group)),
    }));
  return { name: 'The groups', contrasts };
}

/** Without contrasts when the column does not vary. */
export function columnTerm({ table, options }: Compared, name: string): Term {
  const levels = table ? levelsOf(findColumn(table, name)).length : 0;
  if (!table || levels < 2) return { name, contrasts: [] };
  const codings = codeCovariates(table, [name], levels === 2 ? [name] : options.asCategories);
  const labels = codings[0].levels ? covariateNames(codings) : [`${name}, per unit`];
  const columns = columnsOf(encodeCovariates(table, codings));
  return { name, contrasts: columns.map((values, at) => ({ label: labels[at], values })) };
}

export interface FittedTerms {
  /** Of those with a value for every term. */
  outcome: Outcome;
  design: Matrix;
  regression: Regression | null;
  /** What the analyst should know, as sentences. */
  notes: string[];
  /** On the scale of the measure. Null when the data cannot give it. */
  effect(contrast: Contrast): Effect | null;
  columnsOf(term: Term): number[];
  /** The p-value for the whole term; NaN when there is none. */
  test(term: Term): number;
}

/** The usual rule, below which estimates are biased and intervals too narrow (Peduzzi et al. 1995). */
const EVENTS_PER_COEFFICIENT = 10;

/** What limits how many coefficients can be estimated. */
function supportOf(outcome: Outcome): { count: number; said: string } {
  const [all, total] = [outcome.values.length, sum(outcome.values)];
  if (outcome.kind === 'continuous') return { count: all, said: counted(all, 'subject') };
  const count = outcome.kind === 'survival' ? sum(outcome.events) : Math.min(total, all - total);
  const noun = outcome.kind === 'survival' ? 'event' : 'case';
  return { count, said: counted(count, noun) + (noun === 'case' ? ' of the rarer outcome' : '') };
}

/** Those censored before the first event say nothing about a hazard ratio. */
function informativeRows(outcome: Outcome, rows: number[]): number[] {
  if (outcome.kind !== 'survival') return rows;
  const [first] = extent(rows.filter((at) => outcome.events[at]).map((at) => outcome.values[at]));
  return rows.filter((at) => !isLater(first, outcome.values[at]));
}

const designOf = (contrasts: Contrast[], rows: number[]): Matrix =>
  matrixOf(rows.length, contrasts.length, (row, column) => contrasts[column].values[rows[row]]);

/** Without each contrast that follows from earlier ones. */
function independent(contrasts: Contrast[], rows: number[]): Contrast[] {
  const found = findWhitening(withIntercept(designOf(contrasts, rows)));
  return typeof found === 'number'
    ? independent(contrasts.toSpliced(found - 1, 1), rows)
    : contrasts;
}

/** `name` is the model's in a sentence, such as "the adjusted Cox model". */
export function fitTerms(
  kind: ModelKind,
  name: string,
  everyone: Outcome,
  terms: Term[],
): FittedTerms {
  const all = terms.flatMap(({ contrasts }) => contrasts);
  const rows = indices(everyone.values.length).filter((at) =>
    all.every(({ values }) => !Number.isNaN(values[at])),
  );
  const outcome = selectOutcome(everyone, rows);
  const support = supportOf(outcome);
  const informative = informativeRows(everyone, rows);
  const isTooFew = support.count <= all.length;
  const kept = isTooFew ? all : independent(all, informative);
  const design = designOf(kept, rows);
  const regression = isTooFew || kept.length === 0 ? null : kind.fit(outcome, design);
  const isConstant = ({ values }: Contrast) => !varies(informative.map((at) => values[at]));
  const dropped = all.filter((contrast) => !kept.includes(contrast));
  // A category that loses a level to another term has a reference that is no longer the stated one.
  const blurred = terms.flatMap(({ contrasts }) =>
    contrasts.some((one) => dropped.includes(one) && !isConstant(one)) ? contrasts : [],
  );
  const size = `${support.said} for ${counted(kept.length, 'coefficient')}`;
  const notes = [
    ...dropped.map((contrast) =>
      isConstant(contrast)
        ? `"${contrast.label}" is left out of ${name}: it does not vary among those who count in it.`
        : `"${contrast.label}" is left out of ${name}: it follows from the terms before it (they are collinear), so their effects cannot be told from its own.`,
    ),
    isTooFew && `There are too few data for ${name}: ${size}.`,
    !regression &&
      !isTooFew &&
      kept.length > 0 &&
      `There are no estimates from ${name}: a term foretells the outcome exactly, as when a group has no events.`,
    regression?.isFirth &&
      `In ${name} an estimate would be infinite, as when a group has no events (separation). Firth’s correction was used, with profile-likelihood intervals and tests.`,
    regression &&
      support.count < EVENTS_PER_COEFFICIENT * kept.length &&
      `Read ${name} with caution: it has ${size}, where ${EVENTS_PER_COEFFICIENT} for each are advised.`,
  ].filter((note) => typeof note === 'string');
  const columnsIn = ({ contrasts }: Term) =>
    contrasts.map((one) => kept.indexOf(one)).filter((at) => at >= 0);
  return {
    ...{ outcome, design, regression, notes, columnsOf: columnsIn },
    effect(contrast) {
      if (!regression || !kept.includes(contrast) || blurred.includes(contrast)) return null;
      const found = regression.effect(kept.indexOf(contrast));
      if (!kind.isRatio) return found;
      const [estimate, low, high] = [found.estimate, found.low, found.high].map(Math.exp);
      return { estimate, low, high, p: found.p };
    },
    test: (term) =>
      regression && columnsIn(term).length > 0 ? regression.testOfZero(columnsIn(term)) : NaN,
  };
}

/** "144 subjects with 48 events". */
export function sizeOf({ outcome }: FittedTerms): string {
  const subjects = counted(outcome.values.length, 'subject');
  return outcome.kind === 'survival' ? `${subjects} with ${supportOf(outcome).said}` : subjects;
}
