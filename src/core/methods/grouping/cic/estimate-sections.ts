import type { Layer } from '@core/analysis/figures';
import { ellipseLayer } from '@core/families/grouping/ellipses';
import { paragraph, type Figure, type ResultTable, type Section } from '@core/analysis/sections';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import type { Component } from '@core/models/weighted-mixture';
import { columnOf } from '@core/numeric/matrix';
import type { Options } from './options';
import type { SamplerDetails, Estimate } from './result';

const quantityOf = ({ formula, isProbability }: SamplerDetails): string =>
  isProbability
    ? `probability that ${formula}, for independent standard normal variables,`
    : `integral of ${formula}`;

export function estimateFinding(details: SamplerDetails): string {
  const { estimate, standardError, evaluations, effort } = details;
  const saving =
    effort === null
      ? ''
      : ` That is ${formatNumber(100 * effort, 2)}% of what plain simulation would need for the same precision.`;
  return `The ${quantityOf(details)} is estimated at ${formatNumber(estimate, 4)} (standard error ${formatNumber(standardError, 2)}), from ${counted(evaluations, 'evaluation')}.${saving}`;
}

function roundsFigure({ rounds }: SamplerDetails): Figure {
  const layers = rounds.map(({ scores }, at): Layer => ({
    type: 'line',
    name: `Round ${at + 1}`,
    colour: { category: at },
    x: scores.map(({ k }) => k),
    y: scores.map(({ value }) => value),
    markers: true,
  }));
  return {
    type: 'figure',
    id: 'criterion-by-round',
    title: 'Choosing the number of components',
    caption: `The criterion in each round; the lowest point of a curve was used for the next batch (${rounds.map(({ k }) => k).join(', ')} components). Different rounds’ levels are not comparable.`,
    chart: { type: 'plot', x: { label: 'Components', integer: true }, y: { label: 'CIC' }, layers },
  };
}

function pointsFigure(
  { shown: { points, weights } }: SamplerDetails,
  mixture: Component[],
): Figure {
  const x = columnOf(points, 0);
  const isFlat = mixture[0].mean.length < 2;
  const layers: Layer[] = isFlat
    ? [{ type: 'points', x, y: weights }]
    : [
        { type: 'points', x, y: columnOf(points, 1), shade: weights },
        ...mixture.map((component, at) => ellipseLayer(component, at + 1)),
      ];
  const how = isFlat
    ? 'with their weights relative to the mean'
    : 'shaded by their weights relative to the mean. Each ellipse holds 95% of one component of the final mixture';
  return {
    type: 'figure',
    id: 'weighted-points',
    title: 'Where the sampler looked',
    caption: `The last ${counted(points.rows, 'point')} with any weight, ${how}. Even weights mean a good approximation.`,
    chart: {
      type: 'plot',
      x: { label: 'x1' },
      y: { label: isFlat ? 'Relative weight' : 'x2' },
      layers,
    },
  };
}

function mixtureTable(mixture: Component[]): ResultTable {
  return {
    type: 'table',
    id: 'mixture-components',
    title: 'The final mixture',
    columns: [
      { title: 'Component', format: 'integer' },
      { title: 'Share', format: 'percent' },
      { title: 'Variable' },
      { title: 'Mean', format: 'number' },
      { title: 'Standard deviation', format: 'number' },
    ],
    rows: mixture.flatMap(({ share, mean, covariance }, component) =>
      Array.from(mean, (centre, at) => {
        const deviation = Math.sqrt(covariance.values[at * (mean.length + 1)]);
        return [component + 1, share, `x${at + 1}`, centre, deviation];
      }),
    ),
  };
}

export function estimateSections({ model: { components }, details }: Estimate): Section[] {
  const note = paragraph(
    `The effective sample size is ${formatNumber(details.effectiveSize)}, and the heaviest point holds ${formatPercent(details.largestShare, 2)} of the weight. The standard error cannot allow for a region that the sampler never reached: repeat with another seed and a broader first batch to look for one.`,
  );
  const blocks = [note, pointsFigure(details, components), roundsFigure(details)];
  return [{ id: 'sampler', title: 'The sampler', blocks: [...blocks, mixtureTable(components)] }];
}

export function estimateMethods(options: Options, details: SamplerDetails): string {
  const used = options.sampler === 'cumulative' ? 'all points so far' : 'the latest batch';
  return `The ${quantityOf(details)} was estimated by adaptive importance sampling (Choe, Chen and Terry). In each of ${counted(options.rounds, 'round')}, ${counted(options.batch, 'point')} were drawn and a Gaussian mixture was fitted to ${used} by weighted EM from ${counted(options.starts, 'start')}, with its size chosen by the cross-entropy information criterion. After a last batch of ${counted(options.finalBatch, 'point')}, the estimate was the mean importance weight of all batches but the first.`;
}
