import { commonOptions } from '@core/analysis/common-options';
import { defineMethod } from '@core/analysis/method';
import { groupsFromLabels } from '@core/analysis/results';
import { kMeans } from '@core/models/kmeans';
import { transpose } from '@core/numeric/matrix';

/** The hardest case for the verdict: it always returns the number of groups that was asked for. */
export const plainKMeans = defineMethod({
  id: 'plain-kmeans',
  options: { k: commonOptions.k('groups'), starts: commonOptions.starts(5) },
  read: ({ matrix }) => ({ matrix, warnings: [] }),
  async fit({ matrix }, { k: [k], starts }, { random }) {
    const { labels } = kMeans(transpose(matrix.values), k, random, { starts });
    const numbered = Array.from(labels, (label) => label + 1);
    return {
      k,
      converged: true,
      warnings: [],
      groups: groupsFromLabels(matrix.sampleIds, numbered, k),
    };
  },
  checks: { kind: 'gaussian-null' },
});
