import {
  columnsOf,
  copyMatrix,
  filledMatrix,
  rowOf,
  rowsOf,
  softmaxRows,
  transpose,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { multiplyByTransposed, productKernels } from '@core/numeric/products';
import { argMax, softThreshold, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { improveDegrees, logDensityOf, sampleWeight } from './student';

export interface Mixture {
  shares: number[];
  /** Infinite for normal tails. */
  degrees: number[];
  /** Groups × genes; exactly 0 where a gene's level is not selected. */
  locations: Matrix;
  /** Groups × genes, squared; exactly 1 where a gene's spread is not selected. */
  scales: Matrix;
}

export interface Penalties {
  location: number;
  scale: number;
}

/** Standardised data in kernel memory. */
export interface Moments {
  genes: number;
  samples: number;
  /** Each gene's values, then each gene's squares: 2·genes × samples. */
  powers: Matrix;
  /** Each sample's squared distance from the origin. */
  norms: Float64Array;
}

/** Each is groups × samples. */
export interface Posterior {
  memberships: Matrix;
  weights: Matrix;
}

export interface MixtureFit extends Climb, Posterior {
  mixture: Mixture;
  penalties: Penalties;
  logLikelihood: number;
}

const SMALLEST_SCALE = 1e-4;

export function withMoments<Result>(values: Matrix, work: (moments: Moments) => Result): Result {
  return withWorkspace((space) => {
    const { rows: genes, columns: samples } = values;
    const powers = space.matrix(2 * genes, samples);
    const norms = new Float64Array(samples);
    powers.values.set(values.values);
    for (let gene = 0; gene < genes; gene++) {
      for (let sample = 0; sample < samples; sample++) {
        const square = values.values[gene * samples + sample] ** 2;
        powers.values[(genes + gene) * samples + sample] = square;
        norms[sample] += square;
      }
    }
    return work({ genes, samples, powers, norms });
  });
}

/** Equal groups in which no gene is selected. */
export function plainMixture(k: number, genes: number, degrees: number): Mixture {
  return {
    shares: new Array<number>(k).fill(1 / k),
    degrees: new Array<number>(k).fill(degrees),
    locations: zeros(k, genes),
    scales: filledMatrix(k, genes, 1),
  };
}

/** Only selected genes change a distance from the sample's norm, so only they cost time. */
function distancesFrom(moments: Moments, mixture: Mixture, group: number): Float64Array {
  const { genes, samples, powers, norms } = moments;
  const { addScaled } = productKernels();
  const locations = rowOf(mixture.locations, group);
  const scales = rowOf(mixture.scales, group);
  const first = powers.values.byteOffset;
  return withWorkspace((space) => {
    const changes = space.vector(samples);
    const target = changes.byteOffset;
    let constant = 0;
    for (let gene = 0; gene < genes; gene++) {
      if (scales[gene] !== 1) {
        addScaled(target, first + 8 * samples * (genes + gene), 1 / scales[gene] - 1, samples);
      }
      if (locations[gene] === 0) continue;
      const pull = locations[gene] / scales[gene];
      addScaled(target, first + 8 * samples * gene, -2 * pull, samples);
      constant += pull * locations[gene];
    }
    return norms.map((norm, sample) => Math.max(0, norm + changes[sample] + constant));
  });
}

/** The E-step. Given the previous memberships, it first improves each group's degrees of freedom. */
export function expectation(
  moments: Moments,
  mixture: Mixture,
  previous?: Matrix,
): Posterior & { logLikelihood: number; totalLogScale: number } {
  const { genes, samples } = moments;
  const k = mixture.shares.length;
  const joint = zeros(samples, k);
  const weights = zeros(k, samples);
  let totalLogScale = 0;
  for (let group = 0; group < k; group++) {
    const distances = distancesFrom(moments, mixture, group);
    let degrees = mixture.degrees[group];
    if (previous && degrees !== Infinity) {
      degrees = improveDegrees(degrees, genes, distances, rowOf(previous, group));
      mixture.degrees[group] = degrees;
    }
    let constant = Math.log(mixture.shares[group]);
    for (let at = group * genes; at < (group + 1) * genes; at++) {
      if (mixture.scales.values[at] === 1) continue;
      const logScale = Math.log(mixture.scales.values[at]);
      constant -= logScale / 2;
      totalLogScale += Math.abs(logScale);
    }
    const logDensity = logDensityOf(degrees, genes);
    for (let sample = 0; sample < samples; sample++) {
      joint.values[sample * k + group] = constant + logDensity(distances[sample]);
      weights.values[group * samples + sample] = sampleWeight(distances[sample], degrees, genes);
    }
  }
  const logLikelihood = softmaxRows(joint);
  return { memberships: transpose(joint), weights, logLikelihood, totalLogScale };
}

/** `totals` holds the weighted sums of `moments.powers`, one column per group. */
export function weightedTotals(
  moments: Moments,
  { memberships, weights }: Posterior,
): { totals: Matrix; masses: number[]; sizes: number[] } {
  const both = copyMatrix(weights);
  for (let at = 0; at < both.values.length; at++) both.values[at] *= memberships.values[at];

  const totals = multiplyByTransposed(moments.powers, both);
  return { totals, masses: rowsOf(both).map(sum), sizes: rowsOf(memberships).map(sum) };
}

/** The M-step, in place: locations with the previous scales, then scales. Returns Σ|location|. */
function maximise(moments: Moments, posterior: Posterior, mixture: Mixture, penalties: Penalties) {
  const { genes, samples } = moments;
  const { totals, masses, sizes } = weightedTotals(moments, posterior);
  const k = sizes.length;
  let totalLocation = 0;
  for (let group = 0; group < k; group++) {
    mixture.shares[group] = sizes[group] / samples;
    const mass = masses[group];
    if (mass === 0) continue;
    const locations = rowOf(mixture.locations, group);
    const scales = rowOf(mixture.scales, group);
    const halfSize = sizes[group] / 2;
    for (let gene = 0; gene < genes; gene++) {
      const total = totals.values[gene * k + group];
      const location = softThreshold(total, penalties.location * scales[gene]) / mass;
      const squares = totals.values[(genes + gene) * k + group];
      const halfSquares = (squares - location * (2 * total - location * mass)) / 2;
      const excess = halfSquares - halfSize;
      locations[gene] = location;
      totalLocation += Math.abs(location);
      scales[gene] =
        Math.abs(excess) <= penalties.scale
          ? 1
          : Math.max(
              SMALLEST_SCALE,
              halfSquares / (halfSize + Math.sign(excess) * penalties.scale),
            );
    }
  }
  return totalLocation;
}

export type Settings = Stopping & {
  penalties: Penalties;
  holdDegrees?: boolean;
};

/** Penalised EM from `start`; from its own memberships unless others are given. */
export function fitMixture(
  moments: Moments,
  start: Mixture,
  settings: Settings,
  given?: Posterior,
): MixtureFit {
  const { penalties, holdDegrees } = settings;
  const mixture = {
    shares: [...start.shares],
    degrees: [...start.degrees],
    locations: copyMatrix(start.locations),
    scales: copyMatrix(start.scales),
  };
  let posterior = given ?? expectation(moments, mixture);
  let logLikelihood = NaN;
  const climb = iterate(() => {
    const totalLocation = maximise(moments, posterior, mixture, penalties);
    const next = expectation(moments, mixture, holdDegrees ? undefined : posterior.memberships);
    posterior = next;
    logLikelihood = next.logLikelihood;
    return (
      logLikelihood - penalties.location * totalLocation - penalties.scale * next.totalLogScale
    );
  }, settings);
  const { memberships, weights } = posterior;
  return { ...climb, mixture, penalties, logLikelihood, memberships, weights };
}

/** Each sample's likeliest group, from 0. */
export function labelsOf({ memberships }: Posterior): number[] {
  return columnsOf(memberships).map(argMax);
}

/** 1 for each gene whose level, or whose spread, is selected in some group. */
export interface Selections {
  level: Uint8Array;
  spread: Uint8Array;
}

export function selectionsOf({
  locations,
  scales,
}: Pick<Mixture, 'locations' | 'scales'>): Selections {
  const genes = locations.columns;
  const level = new Uint8Array(genes);
  const spread = new Uint8Array(genes);
  for (let at = 0; at < locations.values.length; at++) {
    if (locations.values[at] !== 0) level[at % genes] = 1;
    if (scales.values[at] !== 1) spread[at % genes] = 1;
  }
  return { level, spread };
}

/** The number of selected locations and scales. */
export function countSelected({ locations, scales }: Mixture): number {
  let count = 0;
  for (let at = 0; at < locations.values.length; at++) {
    count += Number(locations.values[at] !== 0) + Number(scales.values[at] !== 1);
  }
  return count;
}
