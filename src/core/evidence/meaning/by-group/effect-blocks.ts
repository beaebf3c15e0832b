import type { Layer } from '../../../analysis/figures';
import { paragraph, type Block, type TableColumn } from '../../../analysis/sections';
import type { Outcome } from '../../../data/outcome';
import type { Effect } from '../../../models/effects/likelihood';
import { extent } from '../../../numeric/vector';
import { cellOf } from '../../cells';
import type { Part } from './parts';
import type { Contrast, FittedTerms, ModelKind } from './terms';

/** One line of a table and of its forest plot. */
export interface EffectRow {
  label: string;
  byModel: { effect: Effect | null; subjects: number; isFirth?: boolean }[];
}

export interface EffectTable {
  id: string;
  title: string;
  kind: ModelKind;
  /** The first is the plain one. */
  models: string[];
  rows: EffectRow[];
  footnotes: string[];
}

/** Firth's limits can run so far out that the rest of a plot would shrink to dots. */
const WIDEST_RATIO = 100;

export function effectRow(
  contrast: Contrast,
  fits: FittedTerms[],
  label = contrast.label,
): EffectRow {
  return {
    label,
    byModel: fits.map((fit) => ({
      effect: fit.effect(contrast),
      subjects: fit.design.rows,
      isFirth: fit.regression?.isFirth,
    })),
  };
}

export function howToRead(kind: ModelKind, outcome: Outcome): string {
  if (outcome.kind === 'continuous') return `Above 0, the mean of ${outcome.name} is higher.`;
  if (outcome.kind === 'binary')
    return `Above 1, ${outcome.name} = ${outcome.levels[1]} is likelier.`;
  if (!outcome.competing) return 'Above 1, the event comes sooner.';
  return kind.name === 'Cox'
    ? 'These are cause-specific: above 1, the event comes sooner among those still free of every event.'
    : 'Above 1, the cumulative incidence of the event is higher.';
}

export function warningsOf(fits: FittedTerms[]): Block[] {
  return [...new Set(fits.flatMap(({ notes }) => notes))].map((note) => paragraph(note, 'warning'));
}

function forestPlot({ id, title, kind, models, rows }: EffectTable): Block {
  const layers = models.map((name, model): Layer & { type: 'intervals' } => {
    const shown = rows.flatMap(({ byModel }, position) => {
      const { effect } = byModel[model];
      return effect ? [{ ...effect, position }] : [];
    });
    return {
      type: 'intervals',
      ...(models.length > 1 && { name }),
      colour: model === models.length - 1 ? 'accent' : 'muted',
      positions: shown.map(({ position }) => position),
      values: shown.map(({ estimate }) => estimate),
      low: shown.map(({ low }) => low),
      high: shown.map(({ high }) => high),
    };
  });
  const [least, most] = extent(layers.flatMap(({ values }) => [...values]));
  const [lowest, highest] = extent(layers.flatMap(({ low, high }) => [...low, ...high]));
  const [min, max] = [Math.min(1 / WIDEST_RATIO, least / 2), Math.max(WIDEST_RATIO, most * 2)];
  const ratioAxis = { log: true, ...(lowest < min && { min }), ...(highest > max && { max }) };
  return {
    type: 'figure',
    id: `${id}-forest`,
    title: `${title}: forest plot`,
    caption: `Estimates from ${kind.name} regression with 95% intervals. The line marks no effect.`,
    chart: {
      type: 'plot',
      x: { label: kind.measure, ...(kind.isRatio && ratioAxis) },
      y: { label: '', categories: rows.map(({ label }) => label), reversed: true },
      layers: [{ type: 'reference', axis: 'x', at: kind.isRatio ? 1 : 0 }, ...layers],
    },
  };
}

/** The table and its forest plot; nothing when no model gave an estimate. */
export function effectsPart(table: EffectTable): Part {
  const { id, title, kind, models, rows, footnotes } = table;
  const findings = rows.flatMap(({ label, byModel }) =>
    byModel.flatMap(({ effect, ...about }, at) => {
      const [measure, model] = [kind.measure.toLowerCase(), models[at].toLowerCase()];
      return effect ? [{ measure, model, term: label, ...effect, ...about }] : [];
    }),
  );
  if (findings.length === 0) return { blocks: [], findings };
  const corrected = findings.some(({ isFirth }) => isFirth)
    ? [
        'A model in which an estimate would be infinite has Firth’s correction, and its intervals and tests come from the penalised likelihood.',
      ]
    : [];
  const columns = models.flatMap((model, at): TableColumn[] => {
    const titles =
      at === 0
        ? [kind.measure, 'Lower 95%', 'Upper 95%', 'p']
        : [model, `${model}: lower`, `${model}: upper`, `${model}: p`];
    return titles.map((title, place) => ({ title, format: place === 3 ? 'p' : 'number' }));
  });
  const cells = rows.map(({ label, byModel }) => [
    label,
    ...byModel.flatMap(({ effect }) =>
      [effect?.estimate, effect?.low, effect?.high, effect?.p].map(cellOf),
    ),
  ]);
  return {
    blocks: [
      {
        type: 'table',
        id,
        title,
        columns: [{ title: 'Term' }, ...columns],
        rows: cells,
        footnotes: [...footnotes, ...corrected],
      },
      forestPlot(table),
    ],
    findings,
  };
}
