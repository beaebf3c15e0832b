import type { Bicluster, Scored } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { largestColumns, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { indices, mean, order, sum } from '@core/numeric/vector';
import type { State } from './em';
import { densitiesOf, type Kind } from './families';
import { proportionsOf } from './memberships';

/** In standard deviations: how far a block must stand out to be part of a bicluster. */
export const CLEAR_CONTRAST = 0.5;
const SMALLEST_VARIANCE = 1e-12;

/** Feature groups × sample groups: each block against the block of the median sample, in SDs. */
export function contrastsOf(kind: Kind, state: State): Matrix {
  const { rows, columns } = state.levels;
  const densities = densitiesOf(kind, state);
  const shares = proportionsOf(state.z);
  const usual = indices(rows).map((l) => {
    const own = densities.slice(l * columns, (l + 1) * columns);
    let passed = 0;
    const middle = order(own.map((density) => density.mean)).find(
      (k) => (passed += shares[k]) > 0.499,
    );
    return own[middle ?? 0];
  });
  return matrixOf(rows, columns, (l, k) => {
    const own = densities[l * columns + k];
    const variance = (own.variance + usual[l].variance) / 2;
    return (own.mean - usual[l].mean) / Math.sqrt(variance + SMALLEST_VARIANCE);
  });
}

/** The members of some groups, scored by their probability of being in one of them. */
function membersIn(ids: string[], memberships: Matrix, groups: number[]): Scored[] {
  return largestColumns(memberships)
    .flatMap((label, at) => {
      const score = sum(groups.map((group) => rowOf(memberships, at)[group]));
      return groups.includes(label) ? [{ id: ids[at], score }] : [];
    })
    .sort((a, b) => b.score - a.score);
}

/** Feature groups that stand out in the same direction in the same sample groups form a bicluster. */
export function biclustersOf(matrix: FeatureMatrix, kind: Kind, state: State): Bicluster[] {
  const contrasts = contrastsOf(kind, state);
  const patterns = new Map<string, { sign: number; ks: number[]; ls: number[]; sizes: number[] }>();
  for (const l of indices(contrasts.rows)) {
    for (const sign of [1, -1]) {
      const own = rowOf(contrasts, l);
      const ks = indices(own.length).filter((k) => sign * own[k] >= CLEAR_CONTRAST);
      const key = `${sign} ${ks.join()}`;
      const pattern = patterns.get(key) ?? { sign, ks, ls: [], sizes: [] };
      pattern.ls.push(l);
      pattern.sizes.push(...ks.map((k) => Math.abs(own[k])));
      if (ks.length > 0) patterns.set(key, pattern);
    }
  }
  return [...patterns.values()]
    .map(({ sign, ks, ls, sizes }) => ({
      features: membersIn(matrix.featureIds, state.w, ls).map(({ id, score }) => {
        return { id, score: sign * score };
      }),
      samples: membersIn(matrix.sampleIds, state.z, ks),
      strength: { label: 'Contrast (standard deviations)', value: mean(sizes) },
    }))
    .filter(({ features, samples }) => features.length > 1 && samples.length > 1)
    .sort((a, b) => b.strength.value - a.strength.value);
}
