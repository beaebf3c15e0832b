import { bicOf } from '@core/analysis/search/description';
import { bestStart, type StartTally } from '@core/analysis/search/starts';
import { defineTask, type Context } from '@core/analysis/tasks';
import { kMeans } from '@core/models/kmeans';
import { singularSystem } from '@core/numeric/eigen';
import { encodeLabels, hardMemberships, labelCounts } from '@core/numeric/labels';
import { matrixOf, selectColumns, transpose, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, logSpace } from '@core/numeric/vector';
import {
  countSelected,
  fitMixture,
  labelsOf,
  plainMixture,
  weightedTotals,
  withMoments,
  type MixtureFit,
  type Moments,
  type Penalties,
  type Posterior,
} from './mixture';
import type { Options } from './options';
import { standardise, type Standardised } from './scaling';

/** One set of genes, ready for any number of groups. */
export interface ScaledGenes extends Standardised {
  /** Samples × leading principal components, with extreme samples pulled in. */
  components: Matrix;
  options: Options;
}

export interface GridPoint extends Penalties {
  bic: number;
}

export interface Tuned extends MixtureFit {
  bic: number;
  grid: GridPoint[];
  starts: StartTally;
  /** BIC preferred penalties under which a group emptied: the data do not ask for this many. */
  forced: boolean;
}

export const TOLERANCE = 1e-6;
export const SMALLEST_GROUP = 3;
const MOST_COMPONENTS = 12;

export function problemOf(values: Matrix, options: Options): ScaledGenes {
  const standardised = standardise(values, options);
  const { rows: genes, columns: samples } = values;
  const roots = standardised.weights.map(Math.sqrt);
  const pulledIn = matrixOf(genes, samples, (gene, sample) => {
    return standardised.values.values[gene * samples + sample] * roots[sample];
  });
  const { values: lengths, right } = singularSystem(pulledIn, MOST_COMPONENTS);
  const components = matrixOf(samples, lengths.length, (sample, axis) => {
    return lengths[axis] * right.values[axis * samples + sample];
  });
  return { ...standardised, components, options };
}

function bicOfFit(fit: MixtureFit, { values, options }: ScaledGenes): number {
  const k = fit.mixture.shares.length;
  const parameters = k - 1 + (options.distribution === 't' ? k : 0) + countSelected(fit.mixture);
  const fitted = options.bicFrom === 'penalised' ? fit.objective : fit.logLikelihood;
  return bicOf(fitted, parameters, values.columns);
}

/** Every group has members, and some gene tells the groups apart. */
export function hasAllGroups(fit: MixtureFit, smallest = SMALLEST_GROUP): boolean {
  const sizes = labelCounts(labelsOf(fit), fit.mixture.shares.length);
  return sizes.every((size) => size >= smallest) && countSelected(fit.mixture) > 0;
}

/** k-means on the fewest components that can hold k groups, then on other numbers of them. */
function startingLabels(
  { components }: ScaledGenes,
  k: number,
  start: number,
  random: Random,
): number[] {
  const wanted = start === 0 ? k - 1 : k - 1 + random.integer(Math.min(start + 1, MOST_COMPONENTS));
  const points = selectColumns(components, indices(Math.min(wanted, components.columns)));
  const { labels } = kMeans(points, k, random, { starts: start < 2 ? 10 : 1 });
  return encodeLabels(labels).codes;
}

function posteriorOfLabels(problem: ScaledGenes, labels: number[], k: number): Posterior {
  return {
    memberships: transpose(hardMemberships(labels, k)),
    weights: matrixOf(k, labels.length, (_, sample) => problem.weights[sample]),
  };
}

/** The standard deviation, for a noise gene, of the sum that each penalty is compared with. */
function noiseLevels(samples: number, k: number): Penalties {
  return { location: Math.sqrt(samples / k), scale: Math.sqrt(samples / k / 2) };
}

/** Compares the starts at penalties that let little noise through, or at gentler ones if need be. */
function bestOfStarts(moments: Moments, problem: ScaledGenes, k: number, partitions: number[][]) {
  const { options } = problem;
  const noise = noiseLevels(moments.samples, k);
  const plain = plainMixture(k, moments.genes, problem.degrees);
  const climbAll = (strictness: number) => {
    const penalties = {
      location: options.locationPenalty ?? strictness * noise.location,
      scale: options.scalePenalty ?? 3 * noise.scale,
    };
    const settings = { penalties, maxIterations: options.iterations, relativeTolerance: TOLERANCE };
    const climbed = new Map<string, MixtureFit>();
    const fits = partitions.map((labels) => {
      const fit =
        climbed.get(labels.join()) ??
        fitMixture(moments, plain, settings, posteriorOfLabels(problem, labels, k));
      climbed.set(labels.join(), fit);
      return hasAllGroups(fit) ? fit : null;
    });
    return bestStart(fits, { margin: 1 });
  };
  const strict = climbAll(2);
  return strict.best || options.locationPenalty !== null ? strict : climbAll(0.7);
}

/** Both run down from about the value that removes every gene to one that noise often passes. */
function penaltyGrid(moments: Moments, pilot: MixtureFit, options: Options) {
  const { totals, sizes } = weightedTotals(moments, pilot);
  const k = sizes.length;
  const noise = noiseLevels(moments.samples, k);
  const bottom = { location: 1.5 * noise.location, scale: 2 * noise.scale };
  const top = { location: 2 * bottom.location, scale: 2 * bottom.scale };
  for (let at = 0; at < moments.genes * k; at++) {
    const squares = totals.values[moments.genes * k + at];
    top.location = Math.max(top.location, Math.abs(totals.values[at]));
    top.scale = Math.max(top.scale, Math.abs(squares - sizes[at % k]) / 2, sizes[at % k] / 2);
  }
  const { locationPenalty, scalePenalty, gridSize } = options;
  return {
    locations:
      locationPenalty === null
        ? logSpace(top.location, bottom.location, gridSize + 1).slice(1)
        : [locationPenalty],
    scales: scalePenalty === null ? logSpace(top.scale, bottom.scale, gridSize) : [scalePenalty],
  };
}

function searchGrid(moments: Moments, problem: ScaledGenes, pilot: MixtureFit, context: Context) {
  const { locations, scales } = penaltyGrid(moments, pilot, problem.options);
  const stopping = { maxIterations: problem.options.iterations, relativeTolerance: TOLERANCE };
  const grid: GridPoint[] = [];
  let best = { ...pilot, bic: bicOfFit(pilot, problem) };
  let lowestBic = best.bic;
  const tryPenalties = (penalties: Penalties, from: MixtureFit): MixtureFit => {
    const fit = fitMixture(moments, from.mixture, { ...stopping, penalties }, from);
    const bic = bicOfFit(fit, problem);
    if (bic < lowestBic) lowestBic = bic;
    if (!hasAllGroups(fit)) return from;
    grid.push({ ...penalties, bic });
    if (bic < best.bic) best = { ...fit, bic };
    return fit;
  };
  locations.forEach((location, row) => {
    // Each row restarts from the pilot, since groups that a heavy penalty has merged never part.
    scales.reduce((from, scale) => tryPenalties({ location, scale }, from), pilot);
    context.progress((row + 1) / locations.length);
  });
  if (locations.length > 1) {
    const halfStep = Math.sqrt(locations[0] / locations[1]);
    const centre = best;
    for (const factor of [halfStep, 1 / halfStep]) {
      tryPenalties({ ...centre.penalties, location: centre.penalties.location * factor }, centre);
    }
  }
  return { ...best, grid, forced: lowestBic < best.bic };
}

/** The model with no gene selected, which is what "no groups" means here. */
export function oneGroup(problem: ScaledGenes): Tuned {
  const penalties = { location: Number.MAX_VALUE, scale: Number.MAX_VALUE };
  const fit = withMoments(problem.values, (moments) =>
    fitMixture(moments, plainMixture(1, moments.genes, problem.degrees), {
      penalties,
      maxIterations: 100,
      relativeTolerance: TOLERANCE,
    }),
  );
  const starts = { tried: 1, failed: 0, compared: 1, atBest: 1 };
  return { ...fit, bic: bicOfFit(fit, problem), grid: [], starts, forced: false };
}

export interface Search {
  key: string;
  k: number;
  /** The one partition to start from. Without it, the starts are drawn afresh. */
  labels?: number[];
}

/** The fit of lowest BIC with k groups, or null when no start kept that many. */
export const tuneTask = defineTask(
  'robust-t-mixture/tune',
  (problem: ScaledGenes, { k, labels }: Search, context): Tuned | null =>
    withMoments(problem.values, (moments) => {
      const partitions = labels
        ? [labels]
        : indices(problem.options.starts).map((at) =>
            startingLabels(problem, k, at, context.random),
          );
      const { best, tally } = bestOfStarts(moments, problem, k, partitions);
      return best && { ...searchGrid(moments, problem, best, context), starts: tally };
    }),
);
