import type { Searched } from '@core/analysis/search/choice';
import type { Samples } from '@core/families/matrices/samples';
import type { Overview, Projection } from '@core/families/matrices/space';
import type { Fitted, MethodInput } from '@core/analysis/method';
import type { Fit, GroupFit } from '@core/analysis/results';
import type { Component, WeightedPoints } from '@core/models/weighted-mixture';
import type { Options } from './options';
import type { Round } from './sampler';

export interface WeightedSamples extends Samples {
  weights: Float64Array;
}

export interface Input extends MethodInput {
  /** Null when the target is a formula. */
  samples: WeightedSamples | null;
}

export interface Model {
  /** Null when the target was a formula. */
  projection: Projection | null;
  components: Component[];
}

export interface GroupDetails {
  kind: 'groups';
  overview: Overview;
  reduction: string;
  /** The number of groups with the lowest criterion, which the cautious rule need not choose. */
  lowest: number;
}

export interface SamplerDetails {
  kind: 'estimate';
  formula: string;
  isProbability: boolean;
  estimate: number;
  standardError: number;
  evaluations: number;
  effectiveSize: number;
  largestShare: number;
  /** The share of plain Monte Carlo's evaluations needed for the same error; null for an integral. */
  effort: number | null;
  rounds: Round[];
  /** Some of the last points with any weight. */
  shown: WeightedPoints;
}

export type Grouping = Searched<GroupFit<Model & { projection: Projection }, GroupDetails>>;
export type Estimate = Fit<Model, SamplerDetails>;
export type Result<One extends Fit> = Fitted<Options, Input, One>;

export const isGrouping = (fit: Grouping | Estimate): fit is Grouping =>
  fit.details.kind === 'groups';
