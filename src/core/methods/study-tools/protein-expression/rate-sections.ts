import type { Layer } from '@core/analysis/figures';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import { formatNumber, formatPercent } from '@core/data/text';
import { extent, indices, linearSpace } from '@core/numeric/vector';
import { chance, decimal, plotFigure, whole } from './blocks';
import { tabulate } from './densities';
import type { Details } from './fit';
import { FAMILY_NAMES } from './options';
import { betaUniformDensity, type BetaUniform } from './p-values';
import { densityOf, type FittedShape, type Shape } from './shapes';
import type { TwoGroups } from './two-groups';

const CURVE_POINTS = 200;
/** In robust standard deviations: a few huge scores would squeeze the rest into one bar. */
const FURTHEST_DRAWN = 10;

/** Bars on the scale of a density, so that curves can be laid over them. */
function densityBars(values: number[], low: number, high: number, bins: number): Layer {
  const width = (high - low) / bins;
  const heights = new Float64Array(bins);
  for (const value of values.filter((own) => own >= low && own <= high)) {
    heights[Math.min(bins - 1, Math.floor((value - low) / width))] += 1 / (width * values.length);
  }
  return {
    type: 'bars',
    positions: indices(bins).map((bin) => low + (bin + 0.5) * width),
    values: heights,
    colour: 'muted',
  };
}

function scoreFigures(model: TwoGroups, scores: number[]): Figure[] {
  const { centre, spread, overall, nullShape, nullShare } = model;
  const [low, high] = extent(scores.filter((z) => Math.abs(z - centre) <= FURTHEST_DRAWN * spread));
  const x = linearSpace(low, high, CURVE_POINTS);
  const standard = x.map((z) => (z - centre) / spread);
  const curve = (shape: FittedShape, share: number) =>
    standard.map(densityOf(shape, shape.parameters)).map((log) => (share * Math.exp(log)) / spread);
  const edge = (side: number): Layer => ({
    type: 'reference',
    axis: 'x',
    at: centre + side * spread * (nullShape.limit ?? 0),
  });
  const observed = x.map((z) => scores.filter((own) => own <= z).length / scores.length);
  const fitted = standard.map(tabulate(densityOf(overall, overall.parameters)).cdf);
  return [
    plotFigure(
      {
        id: 'z-scores',
        title: 'Z-scores and the fitted densities',
        caption: `The density of unchanged proteins was fitted between the vertical lines. The local false discovery rate is its ratio to the density of all proteins. Scores beyond ${FURTHEST_DRAWN} robust standard deviations are not drawn.`,
      },
      { label: 'z' },
      { label: 'Density' },
      [
        densityBars(scores, low, high, 60),
        { type: 'line', name: 'All proteins', x, y: curve(overall, 1), colour: 'accent' },
        {
          type: 'line',
          name: 'Unchanged proteins',
          x,
          y: curve(nullShape, nullShare),
          colour: 'ink',
          dashed: true,
        },
        edge(-1),
        edge(1),
      ],
    ),
    plotFigure(
      {
        id: 'z-distribution',
        title: 'Observed and fitted distribution of z',
        caption:
          'The share of proteins at or below each z-score. The two curves coincide where the model fits.',
      },
      { label: 'z' },
      { label: 'Share of proteins', min: 0, max: 1 },
      [
        { type: 'line', name: 'Observed', x, y: observed, step: true, colour: 'ink' },
        { type: 'line', name: 'Fitted', x, y: fitted, colour: 'accent' },
      ],
    ),
  ];
}

function comparisonTable({ candidates, nullShape, overall }: TwoGroups): ResultTable {
  const isChosen = (shape: Shape) =>
    [nullShape, overall].some(
      (own) =>
        own.family === shape.family &&
        own.components === shape.components &&
        own.limit === shape.limit,
    );
  return {
    type: 'table',
    id: 'density-models',
    title: 'The distributions compared',
    columns: [
      { title: 'Fitted to' },
      { title: 'Distribution' },
      whole('Components'),
      { title: 'Used' },
      decimal('BIC', 1),
      chance('Second component, p'),
      decimal('Chi-squared', 1),
      whole('df'),
      chance('Chi-squared p'),
      decimal('Anderson–Darling', 2),
      chance('Anderson–Darling p'),
    ],
    rows: candidates.map(({ goodness, ...shape }) => [
      shape.limit === null ? 'All scores' : 'Central scores',
      FAMILY_NAMES[shape.family],
      shape.components,
      isChosen(shape) ? 'Yes' : '',
      shape.bic,
      shape.testP,
      goodness.chiSquared,
      goodness.degrees,
      goodness.chiSquaredP,
      goodness.andersonDarling,
      goodness.andersonDarlingP,
    ]),
    footnotes: [
      'Lower BIC is better, among fits to the same scores. A small chi-squared or Anderson–Darling p is a sign of poor fit; the latter is lenient, as it ignores that the parameters were estimated.',
    ],
  };
}

function pValueFigure(pValues: number[], model: BetaUniform | undefined): Figure {
  const layers = [densityBars(pValues, 0, 1, 20)];
  if (model) {
    const x = linearSpace(0.02, 0.99, CURVE_POINTS);
    const y = x.map(betaUniformDensity(model)).map(Math.exp);
    layers.push({ type: 'line', name: 'Uniform and beta mixture', x, y, colour: 'accent' });
  }
  layers.push({ type: 'reference', axis: 'y', at: model?.nullShare ?? 1 });
  return plotFigure(
    {
      id: 'p-values',
      title: 'P-values of the tested proteins',
      caption:
        'Unchanged proteins spread evenly, at about the height of the horizontal line. Changed ones pile up at the left.',
    },
    { label: 'p', min: 0, max: 1 },
    { label: 'Density' },
    layers,
  );
}

export function rateSections({ proteins, twoGroups, betaUniform, scatter }: Details): Section[] {
  const [scores, pValues] = (['z', 'p'] as const).map((key) =>
    proteins.flatMap((own) => own[key] ?? []),
  );
  if (pValues.length === 0) return [];
  const blocks: Block[] = [];
  const model = twoGroups ?? betaUniform;
  if (model)
    blocks.push(
      paragraph(
        `The fitted model takes ${formatPercent(model.nullShare)} of the tested proteins as unchanged.`,
      ),
    );
  if (scatter) {
    blocks.push(
      paragraph(
        `The tests allow unchanged proteins a standard deviation of ${formatNumber(scatter, 2)} in log2 ratio, beyond measurement error.`,
      ),
    );
  }
  if (twoGroups) blocks.push(...scoreFigures(twoGroups, scores), comparisonTable(twoGroups));
  blocks.push(pValueFigure(pValues, betaUniform));
  return [{ id: 'false-discoveries', title: 'False discoveries', blocks }];
}
