import { describeChoice, searchSection } from '@core/analysis/search/section';
import type { Figure, ResultTable, Section } from '@core/analysis/sections';
import { counted, formatNumber, listed } from '@core/data/text';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { indices, order } from '@core/numeric/vector';
import { WEIGHT_PRIOR_DEVIATION } from './mode';
import type { Options } from './options';
import type { PatternFit } from './patterns';
import type { Items } from './input';
import type { Restricted } from './restricted';

/** An item is named in a pattern's summary when the pattern changes its odds at least threefold. */
const NOTABLE_WEIGHT = Math.log(3);

export function patternFinding(
  { names, ids }: Items,
  { k, details: { gain, margin } }: PatternFit,
): string {
  const cohort = `${names.length} items in ${counted(ids.length, 'patient')}`;
  if (k === 0)
    return `No hidden pattern was found among the ${cohort}. The full machine may still find single linked pairs.`;
  return (
    `The ${cohort} are described by ${counted(k, 'hidden pattern')}, of which a patient may have any number. ` +
    `In held-out patients the model is ${gain > margin ? 'better' : 'not clearly better'} than independent items, with a gain of ` +
    `${formatNumber(gain)} ± ${formatNumber(margin, 2)} in log-likelihood per patient (95% margin).`
  );
}

export function patternMethods(
  { names, ids }: Items,
  fit: PatternFit,
  { training, starts }: Options,
): string {
  const finish =
    training === 'exact'
      ? `, followed by maximisation of the exact likelihood with a normal prior of standard deviation ${WEIGHT_PRIOR_DEVIATION} on each weight`
      : '';
  return (
    `A restricted Boltzmann machine with ${counted(fit.k, 'hidden unit')} was fitted to ${names.length} binary items in ${counted(ids.length, 'patient')} ` +
    `by one-step contrastive divergence${finish} (best of ${counted(starts, 'start')}). ${describeChoice(fit)} ` +
    'It was also fitted to a random half of the patients and compared with independent items on the other half.'
  );
}

function patternTable(names: string[], machine: Restricted, shares: number[]): ResultTable {
  return {
    type: 'table',
    id: 'patterns',
    title: 'The hidden patterns',
    columns: [
      { title: 'Pattern', format: 'integer' },
      { title: 'Share of patients', format: 'percent' },
      { title: 'Makes likelier' },
      { title: 'Makes rarer' },
    ],
    rows: shares.map((share, unit) => {
      const named = (sign: number) => {
        const weights = rowOf(machine, unit + 1)
          .subarray(1)
          .map((weight) => sign * weight);
        return listed(
          order(weights, 'down')
            .filter((item) => weights[item] >= NOTABLE_WEIGHT)
            .map((item) => names[item]),
          12,
        );
      };
      return [unit + 1, share, named(1), named(-1)];
    }),
    footnotes: [
      'Items whose odds the pattern changes at least threefold, strongest first. This describes the fit and is not a test: for intervals and a false discovery rate, use the full machine.',
    ],
  };
}

function weightFigure(names: string[], machine: Restricted): Figure {
  const units = indices(machine.rows - 1);
  return {
    type: 'figure',
    id: 'pattern-weights',
    title: 'What each pattern does',
    caption: 'The change in the log odds of each item when a hidden pattern is on.',
    chart: {
      type: 'heatmap',
      values: matrixOf(
        names.length,
        units.length,
        (item, unit) => rowOf(machine, unit + 1)[item + 1],
      ),
      ...{
        rowLabels: names,
        columnLabels: units.map((unit) => `Pattern ${unit + 1}`),
        rowTitle: 'Item',
        columnTitle: 'Pattern',
      },
      scale: { label: 'Weight', kind: 'diverging' },
    },
  };
}

export function patternSections({ names }: Items, fit: PatternFit): Section[] {
  const [machine, { shares }] = [fit.model, fit.details];
  const choice = searchSection(fit, [], { section: 'number-of-patterns', table: 'pattern-models' });
  if (shares.length === 0) return [choice];
  return [
    {
      id: 'patterns',
      title: 'Patterns',
      blocks: [patternTable(names, machine, shares), weightFigure(names, machine)],
    },
    choice,
  ];
}
