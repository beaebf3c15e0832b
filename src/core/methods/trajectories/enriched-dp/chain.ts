import { defineTask, type TaskItem } from '@core/analysis/tasks';
import { sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { inWorkspace, type SubjectTerms } from './design';
import type { Profile } from './profiles';
import { priorRegression, type Regression } from './regression';
import type { Concentrations, State } from './state';
import { startingState, sweep } from './sweep';

export interface SavedCluster extends Regression {
  size: number;
  subclusters: { size: number; profile: Profile }[];
}

/** One draw from the posterior, without the subjects' memberships. */
export interface Draw {
  clusters: SavedCluster[];
  /** From the prior: it stands for the clusters that have no member yet. */
  unseen: Regression;
  interceptVariance: number;
  concentrations: Concentrations;
}

export interface LabelledDraw extends Draw {
  /** Each subject's position in `clusters`. */
  labels: Int32Array;
}

/** None of these depends on how the clusters are numbered. All are standardised. */
export interface Monitored {
  logLikelihood: number;
  /** Clusters of at least the smallest size that counts. */
  countedClusters: number;
  largestShare: number;
  noiseSd: number;
  interceptSd: number;
  meanPrediction: number;
}

export interface Schedule {
  sweeps: number;
  discarded: number;
  /** After the burn-in, every so many sweeps are monitored, and every so many saved whole. */
  monitorEvery: number;
  saveEvery: number;
}

export interface ChainPlan extends Schedule {
  problem: SubjectTerms;
  mixture: State['mixture'];
  smallestCluster: number;
  /** subjects × coefficients: the terms of each subject's prediction. */
  targetRows: Float64Array;
}

export interface Chain {
  monitored: Monitored[];
  draws: LabelledDraw[];
}

function meanPrediction({ homes }: State, rows: Float64Array): number {
  let total = 0;
  homes.forEach(({ cluster: { coefficients } }, subject) => {
    const { length } = coefficients;
    for (let at = 0; at < length; at++) total += coefficients[at] * rows[subject * length + at];
  });
  return total / homes.length;
}

function monitor(state: State, plan: ChainPlan, logLikelihood: number): Monitored {
  const { clusters, homes } = state;
  const sizes = clusters.map(({ size }) => size);
  return {
    logLikelihood,
    countedClusters: Math.max(1, sizes.filter((size) => size >= plan.smallestCluster).length),
    largestShare: Math.max(...sizes) / homes.length,
    noiseSd: sum(clusters.map(({ size, noise }) => size * Math.sqrt(noise))) / homes.length,
    interceptSd: Math.sqrt(state.interceptVariance),
    meanPrediction: meanPrediction(state, plan.targetRows),
  };
}

function save({ clusters, homes, problem, random, ...state }: State): LabelledDraw {
  return {
    clusters: clusters.map(({ coefficients, noise, spline, effect, size, subclusters }) => ({
      coefficients,
      noise,
      spline,
      effect,
      size,
      subclusters: subclusters.map((own) => ({ size: own.size, profile: own.profile })),
    })),
    unseen: priorRegression(problem, random),
    interceptVariance: state.interceptVariance,
    concentrations: { ...state.concentrations },
    labels: Int32Array.from(homes, ({ cluster }) => clusters.indexOf(cluster)),
  };
}

export const chainTask = defineTask(
  'enriched-dp/chain',
  (plan: ChainPlan, { clusters }: TaskItem & { clusters: number }, context): Chain =>
    withWorkspace((space) => {
      const problem = inWorkspace(plan.problem, space);
      const state = startingState(problem, plan.mixture, clusters, context.random);
      const chain: Chain = { monitored: [], draws: [] };
      for (let done = 1; done <= plan.sweeps; done++) {
        const logLikelihood = sweep(state);
        context.progress(done / plan.sweeps);
        const kept = done - plan.discarded;
        if (kept <= 0) continue;
        if (kept % plan.monitorEvery === 0)
          chain.monitored.push(monitor(state, plan, logLikelihood));
        if (kept % plan.saveEvery === 0) chain.draws.push(save(state));
      }
      return chain;
    }),
);
