// With the outcome permuted, the held-out test should reach p < 0.05 in about 5% of data sets.
// The number of subtypes is fixed, since a search that settles on one would never be tested.
import ogclust from '@core/methods/subtyping/ogclust';
import screenedKMeans from '@core/methods/subtyping/screened-kmeans';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { checksOf, runOf } from '../support/runs';
import { flag, report } from '../support/targets';
import { outcomeDesign } from '../support/verdict-designs';

const SETS = flag('sets', 100);
const KINDS = ['continuous', 'survival', 'binary'];

for (const [method, quicker] of [[screenedKMeans], [ogclust, { bootstraps: 0 }]]) {
  const pValues = [];
  let supported = 0;
  for (const set of indices(SETS)) {
    const settings = { kind: KINDS[set % KINDS.length], permuted: true };
    const { data, options } = outcomeDesign('planted', new Random(set + 1, method.id), settings);
    const preparation = { seed: set + 1, steps: { topVariable: 15 } };
    const run = await runOf(method, data, { ...options, ...quicker, k: [2, 2] }, preparation);
    const { verdict, summary } = await checksOf(run);
    if (summary.heldOutLabelsP !== undefined) pValues.push(summary.heldOutLabelsP);
    supported += +(verdict === 'supported');
  }
  const limit = { atMost: (9 * SETS) / 100 };
  report(`${method.id}: tested, of ${SETS}`, pValues.length);
  report(`${method.id}: held-out p < 0.05`, pValues.filter((p) => p < 0.05).length, limit);
  report(`${method.id}: supported`, supported, limit);
}
