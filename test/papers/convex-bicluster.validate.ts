import { adjustedRandIndex } from '@core/analysis/agreement';
import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/biclustering/convex-bicluster';
import { denoise, objectiveOf } from '@core/methods/biclustering/convex-bicluster/admm';
import {
  ONE_SIDED_DESIGN,
  simulateBlocks,
  symmetricDesign,
} from '@core/methods/biclustering/convex-bicluster/simulate';
import { binaryRule, weigh } from '@core/methods/biclustering/convex-bicluster/weights';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { reportOnAll } from '../support/bicluster-scores';
import { flag, report } from '../support/targets';

const sets = flag('sets', 100);
const parts = flag('parts', 'symmetric,gap,one-sided,defaults,all').split(',');
const streams = (count) =>
  indices(Math.min(sets, count)).map((at) => new Random(at + 1, 'validate'));

/** The share of trials in which rounding the solution gives every cell its true sign. */
function exactRecovery(design, trials, weightsOf) {
  const lambda = Math.sqrt(2 * Math.max(design.features, design.samples));
  const programme = { lambda, low: -1, tolerance: 1e-4, iterations: 1000, adaptStep: true };
  const successes = streams(trials).map((random) => {
    const { data, signs } = simulateBlocks(design, random);
    const { values } = denoise(weightsOf(data.matrix), programme).values;
    return +values.every((cell, at) => cell * signs.values[at] > 0);
  });
  return mean(successes);
}

if (parts.includes('symmetric')) {
  for (const [flipped, atLeast] of [
    [0.05, 0.95],
    [0.15, 0.75],
  ]) {
    const share = exactRecovery(symmetricDesign(flipped), 100, ({ values }) => values);
    report(`100 × 100, ${flipped} flipped: exact recovery`, share, { atLeast });
  }
}

if (parts.includes('gap')) {
  const weights = simulateBlocks(symmetricDesign(0.05), streams(1)[0]).data.matrix.values;
  const lambda = Math.sqrt(2 * weights.rows);
  const programme = { lambda, low: -1, tolerance: 1e-6, iterations: 5000, adaptStep: true };
  const { values, upperBound, converged } = denoise(weights, programme);
  report('tolerance 1e-6: converged', +converged, { atLeast: 1 });
  const gap = 1 - objectiveOf(weights, values, lambda) / upperBound;
  report('tolerance 1e-6: relative duality gap', gap, { atMost: 1e-3 });
}

if (parts.includes('one-sided')) {
  const rule = binaryRule(ONE_SIDED_DESIGN.codes, ONE_SIDED_DESIGN.rates);
  const share = exactRecovery(ONE_SIDED_DESIGN, 10, (matrix) => weigh(matrix, rule));
  report('one-sided, 800 × 400: exact recovery', share, { atLeast: 0.9 });
}

if (parts.includes('defaults')) {
  const designs = {
    '100 × 100, 0.1 flipped': (random) => method.simulate(random, 'paper'),
    'three separate groups': (random) => simulateGroups(random, 'paper'),
  };
  for (const [name, simulate] of Object.entries(designs)) {
    const agreements = [];
    for (const { data, truth } of streams(10).map(simulate)) {
      const { fit } = await fitMethod(method, data, { scan: false });
      agreements.push(adjustedRandIndex(fit.groups.labels, truth.groups.labels));
    }
    report(`${name}: ARI`, mean(agreements));
  }
  const empty = [];
  for (const random of streams(10)) {
    const { data } = simulateGroups(random, 'paper', { samples: 40, shift: 0 });
    empty.push(+((await fitMethod(method, data, { scan: false })).fit.k === 1));
  }
  report('noise, 200 × 40: share without groups', mean(empty));
}

if (parts.includes('all')) await reportOnAll(method, 120);
