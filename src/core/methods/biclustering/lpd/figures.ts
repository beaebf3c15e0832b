import type { Layer, Plot } from '@core/analysis/figures';
import { featureLabel } from '@core/families/matrices/samples';
import type { Figure } from '@core/analysis/sections';
import { columnOf, largestColumns, rowOf } from '@core/numeric/matrix';
import { logNormalDensity } from '@core/numeric/special';
import { dot, extent, indices, linearSpace, mean, order } from '@core/numeric/vector';
import { tunesPrior } from './options';
import type { Described } from './result';

const MOST_BARS = 400;
const MOST_PANELS = 6;
const CURVE_POINTS = 80;

function styleOf({ groupName }: Described, process: number) {
  return { name: groupName(process + 1), colour: { group: process + 1 } };
}

export function blendFigure(result: Described): Figure {
  const { blends } = result.fit.details;
  const leaders = largestColumns(blends);
  const sorted = order(leaders.map((leader, item) => leader - rowOf(blends, item)[leader] / 2));
  const stride = Math.ceil(sorted.length / MOST_BARS);
  const shown = sorted.filter((_, at) => at % stride === 0);
  return {
    type: 'figure',
    id: 'blends',
    title: 'The share of each process',
    caption: `One bar for each of the ${result.options.blendsOf}, sorted by largest process${stride > 1 ? `; one in ${stride} is shown` : ''}. A share is the fraction of its values best explained by that process, and is not a fraction of cells.`,
    chart: {
      type: 'plot',
      x: { label: `The ${result.options.blendsOf}, in order`, integer: true },
      y: { label: 'Share', min: 0, max: 1 },
      layers: indices(blends.columns).map((process) => ({
        type: 'bars',
        stacked: true,
        ...styleOf(result, process),
        positions: shown.map((_, at) => at * stride + 1),
        values: shown.map((item) => rowOf(blends, item)[process]),
      })),
    },
  };
}

function densityPlot(result: Described, feature: number): Plot {
  const { model, details } = result.fit;
  const { matrix } = result.input;
  const cells = rowOf(matrix.values, details.rows[feature]);
  const [centre, spread] = [model.scaling.centres[feature], model.scaling.spreads[feature]];
  const [low, high] = extent(cells);
  const x = linearSpace(low - (high - low) / 8, high + (high - low) / 8, CURVE_POINTS);
  const leaders = largestColumns(details.blends);
  const layers = indices(result.fit.k).flatMap((process): Layer[] => {
    const level = centre + spread * rowOf(model.means, feature)[process];
    const variance = spread ** 2 * rowOf(model.variances, feature)[process];
    const share = mean(columnOf(details.blends, process));
    const y = x.map((value) => share * Math.exp(logNormalDensity(value, level, variance)));
    const own = cells.filter((value, item) => leaders[item] === process && !Number.isNaN(value));
    const style = styleOf(result, process);
    return [
      { type: 'line', ...style, x, y },
      { type: 'points', ...style, symbol: 'tick', x: own, y: own.map(() => 0) },
    ];
  });
  const title = featureLabel(matrix, details.rows[feature]);
  return { type: 'plot', title, x: { label: 'Value' }, y: { label: 'Density' }, layers };
}

export function densityFigures(result: Described): Figure[] {
  const { features = [], model } = result.fit;
  const shown = features.slice(0, MOST_PANELS).map(({ id }) => model.featureIds.indexOf(id));
  if (shown.length === 0) return [];
  return [
    {
      type: 'figure',
      id: 'feature-densities',
      title: 'The features that separate processes best',
      caption:
        'Curves are the fitted distributions, weighted by each process’s overall share. Ticks are samples, coloured by their largest process. These features were chosen for separating the processes, so the picture is not evidence for them.',
      chart: { type: 'panels', panels: shown.map((feature) => densityPlot(result, feature)) },
    },
  ];
}

/** For features as blends: the profiles, and the purest feature of each beside its reconstruction. */
export function profileFigures(result: Described): Figure[] {
  const { model, details, k } = result.fit;
  const { matrix } = result.input;
  const samples = indices(matrix.sampleIds.length);
  const x = samples.map((sample) => sample + 1);
  const axis = { label: 'Sample, in the order of the file', integer: true };
  const profiles = indices(k).map((process): Plot => {
    const y = columnOf(model.means, process);
    const spreads = columnOf(model.variances, process).map(Math.sqrt);
    const [low, high] = [-1, 1].map((side) => y.map((own, at) => own + side * spreads[at]));
    const { name, colour } = styleOf(result, process);
    const layers: Layer[] = [
      { type: 'band', colour, x, low, high },
      { type: 'line', colour, x, y },
    ];
    return { type: 'plot', title: name, x: axis, y: { label: 'Scaled value' }, layers };
  });
  const examples = indices(k).map((process): Plot => {
    const [feature] = order(columnOf(details.blends, process), 'down');
    const [cells, blend] = [rowOf(matrix.values, feature), rowOf(details.blends, feature)];
    const { centres, spreads } = model.scaling;
    const y = samples.map(
      (at) => centres[feature] + spreads[feature] * dot(blend, rowOf(model.means, at)),
    );
    const known = samples.filter((at) => !Number.isNaN(cells[at]));
    const layers: Layer[] = [
      {
        type: 'points',
        colour: 'muted',
        x: known.map((at) => x[at]),
        y: known.map((at) => cells[at]),
      },
      { type: 'line', colour: styleOf(result, process).colour, x, y },
    ];
    return {
      type: 'plot',
      title: featureLabel(matrix, feature),
      x: axis,
      y: { label: 'Value' },
      layers,
    };
  });
  return [
    {
      type: 'figure',
      id: 'process-profiles',
      title: 'The profile of each process',
      caption:
        'The mean of each process across the samples, with one standard deviation either side.',
      chart: { type: 'panels', panels: profiles },
    },
    {
      type: 'figure',
      id: 'reconstructions',
      title: 'Features rebuilt from the profiles',
      caption:
        'For each process, the feature with the largest share of it. Points are the data, and the line is the feature’s blend of the profiles.',
      chart: { type: 'panels', panels: examples },
    },
  ];
}

export function heldOutFigures({ fit, options }: Described): Figure[] {
  const { scores } = fit.details;
  if (scores.length === 0) return [];
  const byPrior = tunesPrior(options);
  const x = scores.map((score) => (byPrior ? score.varianceScale : score.k));
  const y = scores.map(({ gain }) => gain);
  const [low, high] = [-1, 1].map((side) =>
    scores.map((own) => own.gain + side * own.standardError),
  );
  const baseline = scores.map(({ mixtureGain }) => mixtureGain);
  return [
    {
      type: 'figure',
      id: 'held-out-likelihood',
      title: byPrior ? 'Choosing the prior' : 'Choosing the number of processes',
      caption: `The mean gain in log-likelihood over one process for held-out ${options.blendsOf}, with one standard error either side; higher is better. The dashed curve allows no blends (a diagonal Gaussian mixture). The vertical line marks the fit shown.`,
      chart: {
        type: 'plot',
        x: byPrior
          ? { label: 'Prior on the variances (s)' }
          : { label: 'Processes', integer: true },
        y: { label: 'Held-out gain in log-likelihood' },
        layers: [
          { type: 'band', colour: 'accent', x, low, high },
          { type: 'line', name: 'Blends', colour: 'accent', markers: true, x, y },
          { type: 'line', name: 'No blends', colour: 'muted', dashed: true, x, y: baseline },
          { type: 'reference', axis: 'x', at: byPrior ? fit.details.varianceScale : fit.details.k },
        ],
      },
    },
  ];
}
