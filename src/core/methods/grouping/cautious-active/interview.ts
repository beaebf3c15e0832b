import { CANNOT_TELL } from '@core/analysis/results';
import { squaredDistance } from '@core/numeric/distances';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { extent, indices, order } from '@core/numeric/vector';
import type { Input } from './input';
import type { Options } from './options';
import { linkedClusters } from './support';

export interface Level {
  n: number;
  scores: Float64Array;
  radius: number;
}

/** The clusters at one level. */
export interface Stage {
  n: number;
  threshold: number;
  dense: number[][];
  /** Clusters with no dense member, such as a small class far from the rest. */
  sparse: number[][];
}

export interface Asked {
  sample: number;
  answer: string;
  /** The clusters as they stood when it was asked. */
  stage: Stage;
}

export interface Interview {
  asked: Asked[];
  /** The last state of each level that was reached. */
  stages: Stage[];
  /** The sample whose label is awaited. */
  pending: number | null;
  outOfQuestions: boolean;
}

export function densePoints(scores: Float64Array, threshold: number): number[] {
  const least = threshold * extent(scores)[1];
  return indices(scores.length).filter((at) => scores[at] >= least);
}

export function stageAt(points: Matrix, { n, scores, radius }: Level, threshold: number): Stage {
  const members = densePoints(scores, threshold);
  const isDense = new Set(members);
  const sparse = linkedClusters(points, indices(points.rows), radius, scores).filter(
    (cluster) => !isDense.has(cluster[0]),
  );
  return { n, threshold, dense: linkedClusters(points, members, radius, scores), sparse };
}

/** The distinct labels that were given to a cluster's members. */
export function labelsWithin(cluster: number[], asked: Asked[]): string[] {
  const inside = asked.filter(
    ({ sample, answer }) => answer !== CANNOT_TELL && cluster.includes(sample),
  );
  return [...new Set(inside.map(({ answer }) => answer))];
}

/** Raising the threshold from 0 by a factor would get nowhere. */
const LOWEST_RAISED = 0.01;

/** Raises the threshold inside each cluster whose answers conflict; null when none does. */
function splitConflicts(
  points: Matrix,
  level: Level,
  stage: Stage,
  asked: Asked[],
  step: number,
): Stage | null {
  const conflicts = (cluster: number[]) => labelsWithin(cluster, asked).length > 1;
  if (stage.threshold === 1 || !stage.dense.some(conflicts)) return null;
  const threshold = Math.min(1, Math.max(LOWEST_RAISED, stage.threshold * step));
  const stays = new Set(densePoints(level.scores, threshold));
  const dense = stage.dense.flatMap((cluster) => {
    if (!conflicts(cluster)) return [cluster];
    const kept = cluster.filter((sample) => stays.has(sample));
    return linkedClusters(points, kept, level.radius, level.scores);
  });
  return { ...stage, threshold, dense };
}

/** Divides all the points into neighbourhoods, each around the densest point not yet in one. */
function neighbourhoods(points: Matrix, { scores, radius }: Level): number[][] {
  const densestFirst = order(scores, 'down');
  const covered = new Set<number>();
  return densestFirst.flatMap((centre) => {
    if (covered.has(centre)) return [];
    const point = rowOf(points, centre);
    const isNear = (other: number) =>
      squaredDistance(point, points.values, other * points.columns) < radius * radius;
    const near = densestFirst.filter(isNear);
    const fresh = near.filter((sample) => !covered.has(sample));
    for (const sample of near) covered.add(sample);
    return [fresh];
  });
}

/** The paper's Algorithm 1. It replays the answers so far, and stops at the first that it lacks. */
export function interview(
  points: Matrix,
  levels: Level[],
  { known, fromColumn }: Pick<Input, 'known' | 'fromColumn'>,
  options: Options,
): Interview {
  const state: Interview = { asked: [], stages: [], pending: null, outOfQuestions: false };
  const { asked } = state;
  const canAsk = (sample: number) =>
    !asked.some((one) => one.sample === sample) && (!fromColumn || known[sample] !== null);

  /** False when the questions ran out first. */
  function askAbout(clusters: number[][], stage: Stage): boolean {
    for (const cluster of clusters.filter(({ length }) => length >= options.smallestCluster)) {
      while (state.pending === null && labelsWithin(cluster, asked).length === 0) {
        const sample = cluster.find(canAsk);
        if (sample === undefined) break;
        if (asked.length >= options.mostQuestions) return false;
        const answer = known[sample];
        if (answer === null) state.pending = sample;
        else asked.push({ sample, answer, stage });
      }
    }
    return true;
  }

  function resolve(level: Level, first: Stage): Stage {
    state.outOfQuestions = !askAbout([...first.dense, ...first.sparse], first);
    const split = splitConflicts(points, level, first, asked, options.thresholdStep);
    return split ? resolve(level, split) : first;
  }

  for (const level of levels) {
    let stage = resolve(level, stageAt(points, level, options.threshold));
    if (options.explore && level === levels.at(-1)) {
      const largestFirst = neighbourhoods(points, level).sort((a, b) => b.length - a.length);
      askAbout(largestFirst, stage);
      stage = resolve(level, stage);
    }
    state.stages.push(stage);
    if (state.pending !== null || state.outOfQuestions) break;
  }
  return state;
}
