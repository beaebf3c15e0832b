import { kMeans } from '@core/models/kmeans';
import { fromRows, rowOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { logGamma } from '@core/numeric/special';
import { indices, sum } from '@core/numeric/vector';
import { covariatesOf, type SubjectTerms } from './design';
import { priorLogDensities } from './profiles';
import { reassignSubjects } from './reassign';
import { drawVariances, logLikelihoodsOf } from './regression';
import {
  addSubcluster,
  join,
  newCluster,
  profileFor,
  rostersOf,
  type Cluster,
  type State,
  type Subcluster,
} from './state';
import { updateRegressions } from './transfer';

/** The intercept variance is inverse-gamma with shape 1 and this share of the rough noise. */
const INTERCEPT_PRIOR_SHARE = 0.1;
const STARTING_SUBCLUSTERS = 3;

/** Metropolis steps on the logarithm of a positive number, long and short. */
function walk(start: number, logDensity: (value: number) => number, random: Random): number {
  let value = start;
  let height = logDensity(value) + Math.log(value);
  for (const stride of [0.6, 0.2]) {
    const proposal = value * Math.exp(random.normal(0, stride));
    const proposed = logDensity(proposal) + Math.log(proposal);
    if (Math.log(random.uniform()) < proposed - height) [value, height] = [proposal, proposed];
  }
  return value;
}

function interceptLogDensity({ problem, homes }: State, variance: number): number {
  let misfit = 0;
  for (let subject = 0; subject < homes.length; subject++) {
    const { noise, residuals } = homes[subject].cluster;
    const count = problem.visitCounts[subject];
    const pooled = noise + count * variance;
    misfit += Math.log(pooled) + (count * residuals.means[subject] ** 2) / pooled;
  }
  const prior = -2 * Math.log(variance) - (INTERCEPT_PRIOR_SHARE * problem.roughNoise) / variance;
  return prior - misfit / 2;
}

/** Both have Gamma(1, 1) priors. The outer one is drawn as by Escobar and West. */
export function updateConcentrations(state: State): void {
  const { clusters, homes, random, concentrations } = state;
  const rate = 1 - Math.log(random.beta(concentrations.outer + 1, homes.length));
  const odds = clusters.length / (homes.length * rate);
  const shape = clusters.length + +(random.uniform() < odds / (1 + odds));
  concentrations.outer = random.gamma(shape) / rate;
  if (state.mixture !== 'enriched') return;
  const subclusters = sum(clusters.map((cluster) => cluster.subclusters.length));
  const logDensity = (inner: number) =>
    subclusters * Math.log(inner) -
    inner +
    sum(clusters.map(({ size }) => logGamma(inner) - logGamma(inner + size)));
  concentrations.inner = walk(concentrations.inner, logDensity, random);
}

export function updateParameters(state: State): void {
  const { problem, random } = state;
  const rosters = rostersOf(state);
  updateRegressions(state, rosters);
  const logDensity = (variance: number) => interceptLogDensity(state, variance);
  const variance = (state.interceptVariance = walk(state.interceptVariance, logDensity, random));
  for (const cluster of state.clusters) {
    const members = ([] as number[]).concat(...cluster.subclusters.map(rosters));
    Object.assign(cluster, drawVariances(problem, cluster, members, variance, random));
    cluster.logLikelihoods = logLikelihoodsOf(problem, cluster.residuals, cluster.noise, variance);
    for (const subcluster of cluster.subclusters) {
      Object.assign(subcluster, profileFor(state, rosters(subcluster)));
    }
  }
}

/** Updates everything once, and returns the log-likelihood of the visits given the covariates. */
export function sweep(state: State): number {
  if (state.mixture === 'single') {
    updateParameters(state);
    return sum(state.clusters[0].logLikelihoods);
  }
  const logLikelihood = reassignSubjects(state);
  updateParameters(state);
  updateConcentrations(state);
  return logLikelihood;
}

/** A subject's mean and its slope, which is shrunk when the visits are few or close together. */
function levelAndSlope(
  { means, deviations, offsets, terms }: SubjectTerms,
  subject: number,
): number[] {
  let [rise, run] = [0, 1];
  for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
    const row = rowOf(deviations, visit);
    rise += row[1] * row[terms];
    run += row[1] ** 2;
  }
  return [rowOf(means, subject)[means.columns - 1], rise / run];
}

function roughPartition(points: ArrayLike<number>[], k: number, random: Random): Int32Array {
  if (k === 1 || points[0].length === 0) return new Int32Array(points.length);
  const settings = { starts: 1, maxIterations: 10 };
  return kMeans(fromRows(points), Math.min(k, points.length), random, settings).labels;
}

/** Starts from `count` clusters of like courses, each divided by its covariates. */
export function startingState(
  problem: SubjectTerms,
  mixture: State['mixture'],
  count: number,
  random: Random,
): State {
  const isNested = mixture === 'enriched';
  const state: State = {
    problem,
    mixture,
    random,
    priorDensities: priorLogDensities(problem),
    clusters: [],
    homes: [],
    interceptVariance: problem.roughNoise * random.uniform(),
    concentrations: { outer: mixture === 'single' ? 0 : 1, inner: isNested ? 1 : 0 },
  };
  const subjects = indices(problem.means.rows);
  const courses = subjects.map((subject) => levelAndSlope(problem, subject));
  const covariates = subjects.map((subject) => covariatesOf(problem, subject));
  const outer = roughPartition(courses, mixture === 'single' ? 1 : count, random);
  const inner = roughPartition(covariates, isNested ? STARTING_SUBCLUSTERS : 1, random);
  const homes = new Map<number, Subcluster>();
  const clusters = new Map<number, Cluster>();
  for (const subject of subjects) {
    const key = outer[subject] * STARTING_SUBCLUSTERS + inner[subject];
    const cluster = clusters.get(outer[subject]) ?? newCluster(state);
    const home = homes.get(key) ?? addSubcluster(state, cluster, []);
    clusters.set(outer[subject], cluster);
    homes.set(key, home);
    join(state, subject, home);
  }
  state.clusters = [...clusters.values()];
  updateParameters(state);
  return state;
}
