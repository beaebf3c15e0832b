// How well the model agrees with the measurements: means, residuals and the distribution.
import { histogram } from '@core/analysis/blocks/distribution-layers';
import type { Layer, Plot } from '@core/analysis/figures';
import { paragraph, type Block, type Figure, type Section } from '@core/analysis/sections';
import { formatCount } from '@core/data/text';
import { trajectoryPlot } from '@core/families/trajectories/figures';
import { drawValues } from '@core/models/latent-class/draw';
import { normalQuantile, Z_95 } from '@core/numeric/distributions';
import { cellOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { extent, indices, mean, sum, thinned, weightedMean } from '@core/numeric/vector';
import { problemOf, visitsWith } from './design';
import { fittedValues, type FittedValues } from './fitted-values';
import { selectInput } from './input';
import type { Result } from './wording';

/** The section is made whenever a result is shown, so a large cohort is thinned. */
const MOST_SUBJECTS = 3000;
const MOST_POINTS = 1200;
/** So many planned times stay apart; more are rounded, into at most so many stretches. */
const TIMES = { planned: 12, pooled: 10 };
/** A class's mean is not drawn from fewer visits. */
const FEWEST_VISITS = 3;

/** One entry for each visit at which the measurement was taken. */
interface Compared {
  measure: number;
  values: Float64Array;
  times: number[];
  /** Places in the result's groups. */
  subjects: number[];
  /** Per class. */
  fitted: FittedValues[];
  /** The middle of each stretch of time, and its visits. */
  stretches: { time: number; visits: number[] }[];
}

const suffixOf = (measure: number) => (measure > 0 ? `-${measure + 1}` : '');

function stretchesOf(times: number[]): Compared['stretches'] {
  const [from, to] = extent(times);
  const least = (to - from) / TIMES.pooled;
  const power = 10 ** Math.floor(Math.log10(least));
  const width = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const middles =
    new Set(times).size > TIMES.planned
      ? times.map((time) => Number((width * Math.round(time / width)).toPrecision(12)))
      : times;
  return [...new Set(middles)]
    .sort((a, b) => a - b)
    .map((time) => ({ time, visits: indices(times.length).filter((at) => middles[at] === time) }));
}

function classMeans({ fit }: Result, compared: Compared, group: number) {
  const { values, subjects, fitted, stretches } = compared;
  return stretches.flatMap(({ time, visits }) => {
    const weights = visits.map((at) => cellOf(fit.groups.probabilities, subjects[at], group));
    const count = sum(weights);
    if (count < FEWEST_VISITS) return [];
    const [observed, marginal, own] = [values, fitted[group].marginal, fitted[group].own].map(
      (all) =>
        weightedMean(
          visits.map((at) => all[at]),
          weights,
        ),
    );
    return { time, count: Math.round(count), observed, marginal, own };
  });
}

function meanBlocks(result: Result, compared: Compared): Block[] {
  const { fit, input, groupName } = result;
  const { measure, stretches } = compared;
  const name = input.visits.measures[measure];
  const byClass = indices(fit.k).map((group) => classMeans(result, compared, group));
  const hasOwn = compared.fitted.some(({ own, marginal }) =>
    own.some((one, at) => Math.abs(one - marginal[at]) > 1e-9),
  );
  const layers = byClass.flatMap((rows, at): Layer[] => {
    const style = {
      x: rows.map(({ time }) => time),
      name: groupName(at + 1),
      colour: { group: at + 1 },
    };
    const own: Layer = { type: 'line', y: rows.map((row) => row.own), dashed: true, ...style };
    return [
      { type: 'line', y: rows.map((row) => row.marginal), ...style },
      ...(hasOwn ? [own] : []),
      { type: 'points', y: rows.map((row) => row.observed), ...style },
    ];
  });
  const counts = {
    title: 'Visits observed',
    at: stretches.map(({ time }) => time),
    rows: byClass.map((rows, at) => ({
      name: groupName(at + 1),
      colour: { group: at + 1 },
      values: stretches.map(({ time }) => rows.find((row) => row.time === time)?.count ?? 0),
    })),
  };
  const weighting =
    fit.k > 1 ? ' Each visit counts in a class by its subject’s probability of that class.' : '';
  const dashed = hasOwn
    ? ' Dashed lines add each subject’s own random effects and drift; they part from the solid ones where those still seen are not typical of their class.'
    : '';
  return [
    {
      type: 'figure',
      id: `observed-and-fitted${suffixOf(measure)}`,
      title: `Observed and fitted means of ${name}`,
      caption: `Points are observed means, and solid lines the model’s means at the same visits, each counted at the nearest time shown.${dashed}${weighting} A mean of fewer than ${FEWEST_VISITS} visits is left out, and counted as 0.`,
      chart: { ...trajectoryPlot(input.visits, layers, measure), counts },
    },
    {
      type: 'table',
      id: `observed-and-fitted-means${suffixOf(measure)}`,
      title: `Observed and fitted means of ${name}, in numbers`,
      columns: [
        { title: 'Class' },
        { title: input.visits.timeLabel, format: 'number' },
        { title: 'Visits', format: 'integer' },
        ...['Observed', 'Fitted', ...(hasOwn ? ['With own effects'] : [])].map((title) => ({
          title,
          format: 'number' as const,
        })),
      ],
      rows: byClass.flatMap((rows, at) =>
        rows.map(({ time, count, observed, marginal, own }) => [
          ...[groupName(at + 1), time, count, observed, marginal],
          ...(hasOwn ? [own] : []),
        ]),
      ),
    },
  ];
}

function residualFigure({ fit, input }: Result, compared: Compared): Figure {
  const { measure, values, times, subjects, fitted, stretches } = compared;
  const name = input.visits.measures[measure];
  const ofClass = subjects.map((subject) => fitted[fit.groups.labels[subject] - 1]);
  const isNormal = fitted[0].standardised.length > 0;
  const residuals = ofClass.map(({ own, standardised }, at) =>
    isNormal ? standardised[at] : values[at] - own[at],
  );
  // At random, since every nth visit would leave out whole times.
  const shown = new Random(1).subset(values.length, Math.min(values.length, MOST_POINTS));
  const y = { label: isNormal ? 'Standardised residual' : 'Residual' };
  const scatter = (label: string, along: (visit: number) => number, ...more: Layer[]): Plot => ({
    type: 'plot',
    title: `Against ${label}`,
    ...{ x: { label }, y },
    layers: [
      { type: 'points', x: shown.map(along), y: shown.map((at) => residuals[at]), colour: 'muted' },
      { type: 'reference', axis: 'y', at: 0 },
      ...more,
    ],
  });
  const trend: Layer = {
    type: 'line',
    x: stretches.map(({ time }) => time),
    y: stretches.map(({ visits }) => mean(visits.map((at) => residuals[at]))),
    colour: 'accent',
  };
  const panels = [scatter(input.visits.timeLabel, (at) => times[at], trend)];
  if (isNormal) {
    const sorted = residuals.toSorted((a, b) => a - b);
    const ranks = [
      ...new Set([...thinned(indices(sorted.length), MOST_POINTS), sorted.length - 1]),
    ];
    const quantiles = ranks.map((rank) => normalQuantile((rank + 0.5) / sorted.length));
    // Residuals from a subject's own curve are shrunken, so the line goes through their own spread.
    const middle = [0.025, 0.975].map((share) => sorted[Math.floor(share * sorted.length)]);
    panels.push(
      scatter(`fitted ${name}`, (at) => ofClass[at].own[at]),
      {
        type: 'plot',
        title: 'Against a normal distribution',
        ...{ x: { label: 'Normal quantile' }, y },
        layers: [
          { type: 'points', x: quantiles, y: ranks.map((rank) => sorted[rank]), colour: 'muted' },
          { type: 'line', x: [-Z_95, Z_95], y: middle, colour: 'accent' },
        ],
      },
    );
  }
  const reading = isNormal
    ? ', on the scale on which the model takes them as normal. Look for a bend over time, a funnel against the fitted values, or tails that leave the line'
    : '. With a bounded or discrete measurement they lie in bands; their mean, the line, should stay near zero';
  const some =
    shown.length < values.length
      ? ` ${formatCount(shown.length)} of ${formatCount(values.length)} visits are drawn.`
      : '';
  return {
    type: 'figure',
    id: `residuals${suffixOf(measure)}`,
    title: `Residuals of ${name}`,
    caption: `Departures of the visits from each subject’s own fitted curve in their likeliest class${reading}.${some}`,
    chart: panels.length > 1 ? { type: 'panels', panels } : panels[0],
  };
}

function distributionFigure(
  { input }: Result,
  { measure, values }: Compared,
  drawn: Float64Array,
): Figure {
  const name = input.visits.measures[measure];
  const [low, high] = extent(values);
  const { step } = input.measurements[measure];
  const [observed, simulated] = [values, drawn].map((own) =>
    histogram(own, { range: [low, high], step }),
  );
  const outside = drawn.filter((value) => value < low || value > high).length;
  const beyond =
    outside > 0
      ? ` Simulated values beyond the observed range (${formatCount(outside)} of ${formatCount(drawn.length)}) are counted at its ends.`
      : '';
  return {
    type: 'figure',
    id: `observed-and-simulated${suffixOf(measure)}`,
    title: `Observed and simulated values of ${name}`,
    caption: `The values at all visits, beside one set simulated from the model at the same visits. A heap or a tail that the line misses suggests another kind of measurement, though if subjects leave as they worsen, the line rightly has the longer tail.${beyond}`,
    chart: {
      type: 'plot',
      x: { label: name },
      y: { label: 'Visits (%)', min: 0 },
      layers: [
        { ...observed, name: 'Observed', colour: 'muted' },
        {
          type: 'line',
          x: simulated.positions,
          y: simulated.values,
          markers: true,
          name: 'Simulated',
          colour: 'accent',
        },
      ],
    },
  };
}

export function agreementSection(result: Result): Section {
  const { design, classes } = result.fit.model;
  const everyone = indices(result.input.visits.ids.length);
  const kept = thinned(everyone, MOST_SUBJECTS);
  const input = selectInput(result.input, kept);
  const problem = problemOf(input, design);
  const drawn = drawValues(problem, classes, new Random(1));
  const blocks = problem.series.flatMap(({ offsets, values }, measure) => {
    if (values.length === 0) return [];
    const times = visitsWith(input.visits, measure).map((visit) => input.visits.times[visit]);
    const compared: Compared = {
      ...{ measure, values, times, stretches: stretchesOf(times) },
      subjects: kept.flatMap((subject, at) =>
        indices(offsets[at + 1] - offsets[at]).map(() => subject),
      ),
      fitted: classes.map((row) => fittedValues(problem, row, measure)),
    };
    return [
      ...meanBlocks(result, compared),
      residualFigure(result, compared),
      distributionFigure(result, compared, drawn[measure]),
    ];
  });
  const sample = `These are of ${formatCount(kept.length)} of the ${formatCount(everyone.length)} subjects, spread evenly through the ids.`;
  return {
    id: 'observed-and-fitted',
    title: 'Observed and fitted',
    blocks: [...(kept.length < everyone.length ? [paragraph(sample, 'note')] : []), ...blocks],
  };
}
