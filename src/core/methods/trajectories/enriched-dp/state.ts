import type { Random } from '@core/numeric/random';
import type { SubjectTerms } from './design';
import type { Options } from './options';
import { densityRatios, drawProfile, type Profile } from './profiles';
import {
  logLikelihoodsOf,
  priorRegression,
  residualsOf,
  type Regression,
  type Residuals,
} from './regression';

/** Subjects who share a regression. Residuals and likelihoods cover everyone, member or not. */
export interface Cluster extends Regression {
  size: number;
  subclusters: Subcluster[];
  residuals: Residuals;
  logLikelihoods: Float64Array;
}

/** Subjects of one cluster who also share a distribution of covariates. */
export interface Subcluster {
  cluster: Cluster;
  size: number;
  profile: Profile;
  ratios: Float64Array;
}

export interface Concentrations {
  /** α_θ: the tendency to form clusters. */
  outer: number;
  /** α_ψ: the tendency to form subclusters. Zero gives the ordinary Dirichlet process. */
  inner: number;
}

export interface State {
  problem: SubjectTerms;
  mixture: Options['mixture'];
  random: Random;
  priorDensities: Float64Array;
  clusters: Cluster[];
  /** Each subject's subcluster. */
  homes: Subcluster[];
  interceptVariance: number;
  concentrations: Concentrations;
}

/** An empty cluster, drawn from the prior. */
export function newCluster({ problem, random, interceptVariance }: State): Cluster {
  const regression = priorRegression(problem, random);
  const residuals = residualsOf(problem, regression.coefficients);
  const logLikelihoods = logLikelihoodsOf(problem, residuals, regression.noise, interceptVariance);
  return { ...regression, size: 0, subclusters: [], residuals, logLikelihoods };
}

export function profileFor(
  state: State,
  members: number[],
): Pick<Subcluster, 'profile' | 'ratios'> {
  const profile = drawProfile(state.problem, members, state.random);
  return { profile, ratios: densityRatios(state.problem, profile, state.priorDensities) };
}

/** Adds a subcluster that suits these subjects, who have yet to join it. */
export function addSubcluster(state: State, cluster: Cluster, members: number[]): Subcluster {
  const subcluster = { cluster, size: 0, ...profileFor(state, members) };
  cluster.subclusters.push(subcluster);
  return subcluster;
}

export function join(state: State, subject: number, subcluster: Subcluster): void {
  state.homes[subject] = subcluster;
  subcluster.size++;
  subcluster.cluster.size++;
}

export function remove<Item>(items: Item[], item: Item): void {
  items.splice(items.indexOf(item), 1);
}

export type Rosters = (subcluster: Subcluster) => number[];

/** Looks up each subcluster's members, until a subject next moves. */
export function rostersOf({ homes }: State): Rosters {
  const members = new Map<Subcluster, number[]>();
  homes.forEach((home, subject) => {
    if (!members.get(home)?.push(subject)) members.set(home, [subject]);
  });
  return (subcluster) => members.get(subcluster) ?? [];
}

/** A cluster's weight for a subject before its visits are seen; a new cluster's is α_θ. */
export function covariateWeight(
  { size, subclusters }: { size: number; subclusters: Pick<Subcluster, 'size' | 'ratios'>[] },
  subject: number,
  inner: number,
): number {
  let total = inner;
  for (const subcluster of subclusters) total += subcluster.size * subcluster.ratios[subject];
  return (total * size) / (size + inner);
}
