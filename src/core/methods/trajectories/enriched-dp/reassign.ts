import {
  addSubcluster,
  covariateWeight,
  join,
  newCluster,
  remove,
  type Cluster,
  type State,
  type Subcluster,
} from './state';

export const AUXILIARY_CLUSTERS = 5;
/** A term this far below the largest, on the log scale, adds nothing to a sum. */
const NEGLIGIBLE = -700;

/** A cluster that is left empty becomes a candidate, so that the subject can return to it. */
function leave(state: State, subject: number, auxiliaries: Cluster[]): void {
  const home = state.homes[subject];
  const { cluster } = home;
  if (--home.size === 0) remove(cluster.subclusters, home);
  if (--cluster.size > 0) return;
  remove(state.clusters, cluster);
  auxiliaries[state.random.integer(auxiliaries.length)] = cluster;
}

function chooseSubcluster(state: State, cluster: Cluster, subject: number): Subcluster {
  const { subclusters } = cluster;
  const { inner } = state.concentrations;
  if (inner === 0 && subclusters.length > 0) return subclusters[0];
  const weights = subclusters.map(({ size, ratios }) => size * ratios[subject]);
  weights.push(inner);
  return subclusters[state.random.categorical(weights)] ?? addSubcluster(state, cluster, [subject]);
}

/**
 * Neal's Algorithm 8, keeping the candidate clusters from one subject to the next (Favaro and Teh's
 * reuse). Returns the log-likelihood of the visits given the covariates, which falls out of it.
 */
export function reassignSubjects(state: State): number {
  const { clusters, homes, random } = state;
  const { outer, inner } = state.concentrations;
  const auxiliaries = Array.from({ length: AUXILIARY_CLUSTERS }, () => newCluster(state));
  const candidate = (at: number) =>
    at < clusters.length ? clusters[at] : auxiliaries[at - clusters.length];
  const weights: number[] = [];
  let logLikelihood = 0;
  for (let subject = 0; subject < homes.length; subject++) {
    leave(state, subject, auxiliaries);
    const count = clusters.length + AUXILIARY_CLUSTERS;
    if (weights.length !== count) weights.length = count;
    let highest = -Infinity;
    for (let at = 0; at < count; at++) {
      highest = Math.max(highest, candidate(at).logLikelihoods[subject]);
    }
    let before = 0;
    let after = 0;
    for (let at = 0; at < count; at++) {
      const cluster = candidate(at);
      const weight =
        cluster.size > 0 ? covariateWeight(cluster, subject, inner) : outer / AUXILIARY_CLUSTERS;
      const lag = cluster.logLikelihoods[subject] - highest;
      weights[at] = lag < NEGLIGIBLE ? 0 : weight * Math.exp(lag);
      before += weight;
      after += weights[at];
    }
    logLikelihood += highest + Math.log(after / before);
    const chosen = candidate(random.categorical(weights));
    if (chosen.size === 0) {
      auxiliaries[auxiliaries.indexOf(chosen)] = newCluster(state);
      clusters.push(chosen);
    }
    join(state, subject, chooseSubcluster(state, chosen, subject));
  }
  return logLikelihood;
}
