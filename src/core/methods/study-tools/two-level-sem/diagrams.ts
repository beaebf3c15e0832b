import type { Diagram } from '@core/analysis/figures';
import type { Figure } from '@core/analysis/sections';
import { formatNumber } from '@core/data/text';
import { indices, mean } from '@core/numeric/vector';
import type { Coefficient, Result } from './fit';
import type { Study } from './input';
import type { Role } from './specification';

/** With more rows than this the boxes would overlap, and the items are left to the tables. */
const MOST_ROWS = 13;

export const isClear = ({ interval }: Coefficient): boolean =>
  interval !== null && (interval[0] > 0 || interval[1] < 0);

const spread = (at: number, count: number): number => (count === 1 ? 0.5 : at / (count - 1));

class Sketch {
  readonly chart: Diagram = { type: 'diagram', nodes: [], edges: [] };

  constructor(
    private readonly study: Study,
    private readonly coefficients: Coefficient[],
  ) {}

  node(node: Diagram['nodes'][number]): number {
    return this.chart.nodes.push(node) - 1;
  }

  trait(trait: number, x: number, y: number): number {
    return this.node({
      label: this.study.traits[trait].name,
      x,
      y,
      round: true,
      colour: { category: trait },
    });
  }

  /** Without a coefficient, the path is fixed at 1. */
  edge(from: number, to: number, coefficient?: Coefficient, arrow = true): void {
    const label = coefficient ? formatNumber(coefficient.value, 2) : '1';
    this.chart.edges.push({
      from,
      to,
      label,
      arrow,
      dashed: coefficient ? !isClear(coefficient) : false,
    });
  }

  items(trait: number, from: number, role: Role, x: number, rows: number[]): void {
    this.study.traits[trait].items.forEach((item, at) => {
      const label = this.study.items[item].name;
      const loading = this.coefficients.find((one) => one.role === role && one.target === label);
      this.edge(from, this.node({ label, x, y: rows[at] }), loading);
    });
  }
}

/** The heights of each group's rows, when the groups are stacked. */
function stack(sizes: number[]): number[][] {
  const total = sizes.reduce((a, b) => a + b, 0);
  let row = 0;
  return sizes.map((size) => indices(size).map(() => spread(row++, total)));
}

export function waveDiagram({ input: study, fit }: Result, wave: number): Figure {
  const { traits } = study;
  const coefficients = fit.details.coefficients.filter((one) => (one.wave ?? wave) === wave);
  const isTrait = (name: string | null) => traits.some((trait) => trait.name === name);
  const effects = coefficients.filter(({ role, lag }) => role === 'effect' && (lag ?? 0) <= wave);
  const others = [
    ...new Set(effects.flatMap(({ source }) => (isTrait(source) ? [] : (source ?? [])))),
  ];
  const [outcomes, predictors] = [true, false].map((kind) =>
    indices(traits.length).filter((trait) => traits[trait].isOutcome === kind),
  );
  const itemCounts = (chosen: number[]) => chosen.map((trait) => traits[trait].items.length);
  const showsItems = [[...itemCounts(predictors), others.length], itemCounts(outcomes)].every(
    (sizes) => stack(sizes).flat().length <= MOST_ROWS,
  );
  const left = stack([
    ...itemCounts(predictors).map((count) => (showsItems ? count : 1)),
    ...others.map(() => 1),
  ]);
  const right = stack([1, ...itemCounts(outcomes), 1]).slice(1);
  const [sourceX, outcomeX] = showsItems ? [0.3, 0.72] : [0, 1];
  const sketch = new Sketch(study, coefficients);
  const nodeByName = new Map<string | null, number>();
  const place = (trait: number, x: number, itemX: number, rows: number[]) => {
    const node = sketch.trait(trait, x, mean(rows));
    nodeByName.set(traits[trait].name, node);
    if (showsItems) sketch.items(trait, node, 'loading', itemX, rows);
  };
  predictors.forEach((trait, at) => place(trait, sourceX, 0, left[at]));
  outcomes.forEach((trait, at) => place(trait, outcomeX, 1, right[at]));
  others.forEach((label, at) => {
    const round = !study.covariates.some(({ name }) => name === label);
    nodeByName.set(
      label,
      sketch.node({ label, x: sourceX, y: left[predictors.length + at][0], round }),
    );
  });
  for (const effect of effects) {
    sketch.edge(
      nodeByName.get(effect.source) as number,
      nodeByName.get(effect.target) as number,
      effect,
    );
  }
  return {
    type: 'figure',
    id: `path-diagram-${wave + 1}`,
    title: `Path diagram: ${study.waves[wave]}`,
    caption:
      'Rounded boxes are traits and square ones are columns of the table. Each number is the change at the arrow’s head per unit at its tail; a trait has the unit of its first item, whose loading is fixed at 1. An arrow is dashed unless its 95% interval excludes zero.' +
      (showsItems ? '' : ' The items are too many to draw: see the table of loadings.'),
    chart: sketch.chart,
  };
}

export function stableDiagram({ input: study, fit }: Result): Figure {
  const { coefficients } = fit.details;
  const stable = indices(study.traits.length).filter((trait) =>
    coefficients.some(
      ({ role, target }) => role === 'stable variance' && target === study.traits[trait].name,
    ),
  );
  const showsItems = study.items.length <= MOST_ROWS;
  const rows = stack(stable.map((trait) => (showsItems ? study.traits[trait].items.length : 1)));
  const sketch = new Sketch(study, coefficients);
  const nodeByName = new Map<string | null, number>();
  stable.forEach((trait, at) => {
    // On an arc, so that no line between two traits runs through a third.
    const x = 0.15 + 0.4 * Math.sin(Math.PI * spread(at, stable.length));
    const node = sketch.trait(trait, x, mean(rows[at]));
    nodeByName.set(study.traits[trait].name, node);
    if (showsItems) sketch.items(trait, node, 'stable loading', 1, rows[at]);
  });
  for (const link of coefficients.filter(({ role }) => role === 'stable covariance')) {
    sketch.edge(
      nodeByName.get(link.source) as number,
      nodeByName.get(link.target) as number,
      link,
      false,
    );
  }
  return {
    type: 'figure',
    id: 'stable-diagram',
    title: 'Path diagram: stable differences between people',
    caption:
      'The part of each trait that a person keeps at every wave. Arrows are loadings and plain lines are covariances. A line is dashed unless its 95% interval excludes zero.',
    chart: sketch.chart,
  };
}
