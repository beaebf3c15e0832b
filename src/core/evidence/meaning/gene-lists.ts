import type { Bicluster, Scored } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { asMatrixData, type FeatureMatrix } from '../../data/dataset';
import { rowsOf } from '../../numeric/matrix';
import { correlation, indices } from '../../numeric/vector';
import { positionsOf } from '../features';
import { markersByGroup } from './markers';

export const MARKER_EFFECT = 0.8;
export const MOST_MARKERS = 200;

export interface GeneList {
  name: string;
  features: number[];
}

export interface Ranking {
  name: string;
  /** One per feature; NaN where there is none. */
  statistics: Float64Array;
}

/** Each standardised feature's least-squares loading on the sample scores, which are 0 outside. */
function loadingsOn({ samples }: Bicluster, { sampleIds, values }: FeatureMatrix): Float64Array {
  const scoreOf = new Map(samples.map(({ id, score }) => [id, score]));
  const scores = sampleIds.map((id) => scoreOf.get(id) ?? 0);
  // A bicluster's sign is arbitrary: "higher" is to mean higher in most of its samples.
  const sign = samples.filter(({ score }) => score < 0).length > samples.length / 2 ? -1 : 1;
  return Float64Array.from(rowsOf(values), (row) => {
    const seen = indices(row.length).filter((at) => !Number.isNaN(row[at]));
    const [own, others] = [row, scores].map((all) => seen.map((at) => all[at]));
    return sign * correlation(own, others);
  });
}

/** What a result says about genes: lists of them, and an order of all of them. */
export function genesOfResult(run: Run): { lists: GeneList[]; rankings: Ranking[] } {
  const { matrix } = asMatrixData(run.data);
  const { featureIds } = matrix;
  const { biclusters = [], features = [] } = run.fit;
  const rowsIn = (members: Scored[]) =>
    positionsOf(
      members.map(({ id }) => id),
      featureIds,
    ).filter((row) => row >= 0);
  const markers = markersByGroup(run);
  const lists = [
    ...biclusters.map((bicluster, at) => ({
      name: `Bicluster ${at + 1}`,
      features: rowsIn(bicluster.features),
    })),
    {
      name: 'Selected features',
      features: features.length < featureIds.length ? rowsIn(features) : [],
    },
    ...markers.map((own, at) => ({
      name: `Higher in ${run.groupName(at + 1)}`,
      features: own
        .filter(({ effect }) => effect >= MARKER_EFFECT)
        .slice(0, MOST_MARKERS)
        .map(({ feature }) => feature),
    })),
  ];
  const rankings = [
    ...biclusters.map((bicluster, at) => ({
      name: `Bicluster ${at + 1}`,
      statistics: loadingsOn(bicluster, matrix),
    })),
    ...markers.map((own, at) => {
      const statistics = new Float64Array(featureIds.length).fill(NaN);
      for (const { feature, effect } of own) statistics[feature] = effect;
      return { name: run.groupName(at + 1), statistics };
    }),
  ];
  return {
    lists: lists.filter((list) => list.features.length > 0),
    rankings: rankings.filter(({ statistics }) => statistics.some(Number.isFinite)),
  };
}
