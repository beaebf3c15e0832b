import { boxOf, histogram } from '@core/analysis/blocks/distribution-layers';
import type { Heatmap, Layer, Plot } from '@core/analysis/figures';
import { featureHeatmap } from '@core/families/matrices/heatmap';
import { breaksBetween } from '@core/analysis/blocks/heatmaps';
import type { Figure } from '@core/analysis/sections';
import { covariateNames } from '@core/data/covariates';
import { evenlySpaced } from '@core/data/prepare/diagnose';
import { counted } from '@core/data/text';
import { columnOf, largestColumns, matrixOf, rowOf } from '@core/numeric/matrix';
import type { Matrix } from '@core/numeric/matrix';
import { indices, linearSpace, mean, order } from '@core/numeric/vector';
import { covariateEffects } from './cells';
import { isContinuous } from './families';
import type { Described } from './fit';
import { problemOf } from './problem';
import { featureSlopes } from './slopes';

const MOST_ROWS = 400;

/** The values as the model sees them, without the baselines and covariates that can be taken out. */
function adjustedValues({ fit: { model }, input }: Described): Pick<Heatmap, 'values' | 'scale'> {
  const problem = problemOf(input.matrix.values, input.design, model);
  const { values, baselines, kind } = problem;
  if (kind === 'binary')
    return { values, scale: { label: 'Yes (1) or no (0)', kind: 'sequential' } };
  const effects = covariateEffects(problem, model.slopes);
  const groups = largestColumns(model.w);
  const adjusted = matrixOf(values.rows, values.columns, (feature, sample) => {
    const y = values.values[feature * values.columns + sample];
    const effect = rowOf(effects, model.sharedSlopes ? groups[feature] : feature)[sample];
    const baseline = baselines ? baselines.features[feature] + baselines.samples[sample] : 0;
    return kind === 'count' ? Math.log2(1 + y / Math.exp(effect + baseline)) : y - effect;
  });
  const scale: Heatmap['scale'] = isContinuous(kind)
    ? { label: 'Scaled value', kind: 'diverging', limits: [-3, 3] }
    : { label: 'log2(1 + adjusted count)', kind: 'sequential' };
  return { values: adjusted, scale };
}

export function checkerboard(result: Described, mostRows = Infinity): Heatmap {
  const { matrix } = result.input;
  const [featureGroups, sampleGroups] = [result.fit.model.w, result.fit.details.z].map(
    largestColumns,
  );
  const sorted = order(featureGroups);
  const rows = evenlySpaced(sorted.length, mostRows).map((at) => sorted[at]);
  const columns = order(sampleGroups);
  const labels = sampleGroups.map((group) => group + 1);
  const { values, scale } = adjustedValues(result);
  return {
    ...featureHeatmap({ ...matrix, values }, rows, columns, labels),
    scale,
    scaleRows: false,
    rowBreaks: breaksBetween(rows.map((row) => featureGroups[row])),
  };
}

export function checkerboardFigure(result: Described): Figure {
  const { w, codings, kind } = result.fit.model;
  const adjusted =
    codings.length > 0 && kind !== 'binary' ? ', after removing the covariates’ effects' : '';
  const thinned = w.rows > MOST_ROWS ? ` An evenly spaced ${MOST_ROWS} features are shown.` : '';
  return {
    type: 'figure',
    id: 'checkerboard',
    title: 'The checkerboard',
    caption: `The matrix sorted by sample group and by feature group (group 1 at the top), with lines between blocks${adjusted}.${thinned} Sorting makes some pattern even in noise.`,
    chart: checkerboard(result, MOST_ROWS),
  };
}

export function bicFigures({ fit }: Described): Figure[] {
  const { grid } = fit.details;
  if (grid.length < 2) return [];
  const [ks, ls] = (['k', 'l'] as const).map((side) => [
    ...new Set(grid.map((point) => point[side])),
  ]);
  const values = matrixOf(ls.length, ks.length, (row, column) => {
    const point = grid.find(({ k, l }) => k === ks[column] && l === ls[row]);
    return point?.full ? Math.round(point.bic - (fit.bic ?? 0)) : NaN;
  });
  return [
    {
      type: 'figure',
      id: 'bic-grid',
      title: 'Choosing the numbers of groups',
      caption:
        'BIC of each combination, less that of the fit shown; lower is better. A dash marks one that left a group empty, or was not tried because BIC had stopped falling.',
      chart: {
        type: 'heatmap',
        values,
        rowLabels: ls.map(String),
        columnLabels: ks.map(String),
        rowTitle: 'Feature groups',
        columnTitle: 'Sample groups',
        scale: { label: 'Difference in BIC', kind: 'sequential' },
        annotate: true,
      },
    },
  ];
}

export function certaintyFigure({ fit }: Described): Figure {
  const x = linearSpace(0.5, 0.99, 50);
  const curve = (name: string, memberships: Matrix, category: number): Layer => {
    const largest = indices(memberships.rows).map((at) => Math.max(...rowOf(memberships, at)));
    const y = x.map((threshold) => mean(largest.map((share) => +(share >= threshold))));
    return { type: 'line', name, colour: { category }, x, y };
  };
  return {
    type: 'figure',
    id: 'certainty',
    title: 'How certain the memberships are',
    caption:
      'The share of samples and of features whose most probable group reaches each probability. These probabilities take the model for true and tend to be too confident.',
    chart: {
      type: 'plot',
      x: { label: 'Membership probability' },
      y: { label: 'Share reaching it', min: 0, max: 1 },
      layers: [curve('Samples', fit.details.z, 0), curve('Features', fit.model.w, 1)],
    },
  };
}

export function slopeFigure({ fit: { model } }: Described): Figure {
  const slopes = featureSlopes(model);
  const unit = {
    real: 'value',
    binary: 'log odds',
    count: 'log rate',
    'logged-count': 'log2 count',
  };
  const panels = covariateNames(model.codings).map((title, at): Plot => {
    const axes = { x: { label: `Change in ${unit[model.kind]}` }, y: { label: 'Features (%)' } };
    return { type: 'plot', title, ...axes, layers: [histogram(columnOf(slopes, at))] };
  });
  return {
    type: 'figure',
    id: 'slope-histograms',
    title: 'The effects of the covariates',
    caption:
      'Each feature’s estimated change per unit of the covariate. Part of the spread is sampling error.',
    chart: { type: 'panels', panels },
  };
}

export function bootstrapFigures({ fit }: Described): Figure[] {
  const { checks } = fit.details;
  if (checks.length === 0) return [];
  const panels = checks.map(({ name, observed, simulated }): Plot => {
    const layers: Layer[] = [
      { type: 'boxes', boxes: [{ ...boxOf(simulated, 0), colour: 'muted' }] },
      { type: 'points', name: 'Your data', colour: 'accent', x: [0], y: [observed] },
    ];
    return {
      type: 'plot',
      x: { label: '', categories: ['Simulated'] },
      y: { label: name },
      layers,
    };
  });
  const on = isContinuous(fit.model.kind) ? 'above the data’s 90th percentile' : 'not zero';
  return [
    {
      type: 'figure',
      id: 'bootstrap-check',
      title: 'What the model reproduces',
      caption: `Boxes show ${counted(checks[0].simulated.length, 'matrix', 'matrices')} simulated from the fit, and points your data. A cell is marked when it is ${on}. A point far outside its box is structure that the blocks miss.`,
      chart: { type: 'panels', panels },
    },
  ];
}
