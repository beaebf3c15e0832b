// Subjects who move one at a time rarely found a cluster or empty one. Here whole subclusters move,
// by Metropolis steps with the coefficients integrated out.
import { logGamma } from '@core/numeric/special';
import { CoefficientPosterior, informationOf, residualsOf, type Information } from './regression';
import {
  newCluster,
  remove,
  type Cluster,
  type Rosters,
  type State,
  type Subcluster,
} from './state';

const TRANSFERS_PER_SWEEP = 3;

type Parts = Map<Subcluster, Information>;

/** A cluster's share of the log prior of the partition, less what a transfer leaves unchanged. */
function logPrior({ concentrations: { outer, inner } }: State, size: number): number {
  return Math.log(outer) + logGamma(size) + logGamma(inner) - logGamma(inner + size);
}

function partsOf(parts: Parts, subclusters: Subcluster[]): Information[] {
  return subclusters.flatMap((subcluster) => parts.get(subcluster) ?? []);
}

function logPosterior(state: State, cluster: Cluster, size: number, own: Information[]): number {
  if (size === 0) return 0;
  return logPrior(state, size) + new CoefficientPosterior(state.problem, cluster, own).logEvidence;
}

/** The proposal is symmetric: any other cluster, or a new one unless the subcluster is alone. */
function proposeTransfer(state: State, parts: Parts, rosters: Rosters): void {
  const { problem, clusters, random } = state;
  const subclusters = clusters.flatMap((cluster) => cluster.subclusters);
  const moving = subclusters[random.integer(subclusters.length)];
  const source = moving.cluster;
  const others = clusters.filter((cluster) => cluster !== source);
  const choices = others.length + +(source.subclusters.length > 1);
  if (choices === 0) return;
  const target = others[random.integer(choices)] ?? newCluster(state);
  const moved = informationOf(problem, rosters(moving), target.noise, state.interceptVariance);
  const staying = source.subclusters.filter((subcluster) => subcluster !== moving);
  const hosts = partsOf(parts, target.subclusters);
  const gain =
    logPosterior(state, source, source.size - moving.size, partsOf(parts, staying)) +
    logPosterior(state, target, target.size + moving.size, [...hosts, moved]) -
    logPosterior(state, source, source.size, partsOf(parts, source.subclusters)) -
    logPosterior(state, target, target.size, hosts);
  if (Math.log(random.uniform()) >= gain) return;
  if (target.size === 0) clusters.push(target);
  if (staying.length === 0) remove(clusters, source);
  source.subclusters = staying;
  source.size -= moving.size;
  target.subclusters.push(moving);
  target.size += moving.size;
  moving.cluster = target;
  parts.set(moving, moved);
}

/** Transfers subclusters, then draws every cluster's coefficients. */
export function updateRegressions(state: State, rosters: Rosters): void {
  const { problem, interceptVariance, random } = state;
  const parts: Parts = new Map();
  for (const { subclusters, noise } of state.clusters) {
    for (const subcluster of subclusters) {
      parts.set(subcluster, informationOf(problem, rosters(subcluster), noise, interceptVariance));
    }
  }
  if (state.mixture === 'enriched') {
    for (let step = 0; step < TRANSFERS_PER_SWEEP; step++) proposeTransfer(state, parts, rosters);
  }
  for (const cluster of state.clusters) {
    const own = partsOf(parts, cluster.subclusters);
    cluster.coefficients = new CoefficientPosterior(problem, cluster, own).draw(random);
    cluster.residuals = residualsOf(problem, cluster.coefficients);
  }
}
