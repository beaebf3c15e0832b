import { adjustedRandIndex } from '@core/analysis/agreement';
import { cutConsensus, pairConsensus } from '@core/methods/grouping/consensus/consensus';
import { partition } from '@core/methods/grouping/consensus/partitions';
import { sampleDistances } from '@core/models/dissimilarity';
import { fromRows } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { expect, test } from 'vitest';
import reference from './consensus.json';

test.each(reference.runs)(
  '$algorithm on $distance distance gives ConsensusClusterPlus’s consensus, PAC and groups from the same resamples',
  ({ algorithm, distance, cuts }) => {
    const values = fromRows(reference.values);
    const space = sampleDistances(values, distance === 'pearson' ? 'correlation' : 'euclidean');
    const counts = [2, 3, 4];
    const plan = {
      spaces: [space],
      counts,
      linkage: 'average',
      algorithm: algorithm === 'hc' ? 'hierarchical' : 'pam',
    } as const;
    const resamples = reference.resamples.map((samples) => partition(plan, samples, new Random(1)));
    cuts.forEach(({ pairs, pac, labels }, at) => {
      const table = pairConsensus(space.rows, resamples, at);
      expect(
        Math.max(...pairs.map((pair, cell) => Math.abs(pair - table.cells[cell]))),
      ).toBeLessThan(1e-4);
      const cut = cutConsensus(table, counts[at]);
      expect(cut.pac).toBeCloseTo(pac, 3);
      expect(adjustedRandIndex(cut.labels, labels)).toBe(1);
    });
  },
);
