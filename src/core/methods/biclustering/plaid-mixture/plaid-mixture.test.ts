import { fitMethod } from '@core/analysis/run';
import { matrixOf, rowOf, transpose } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { dot, indices, mean, softmaxInPlace, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { describe, expect, it } from 'vitest';
import method from '.';
import { Conditionals } from './conditionals';
import { expectations } from './expectations';
import { splitLevels } from './feature-step';
import { drawLabels, logLikelihoods } from './gibbs';
import { maximise } from './m-step';
import { allowedMemberships, blankParameters, clustersOf } from './model';
import { simulateOverlap, simulateShift } from './simulate';

const [SAMPLES, FEATURES] = [14, 31];
const LIGHT = { starts: 4, draws: 10, burnIn: 3, iterations: 8 };
const STRUCTURES = indices(8).map((bits) => ({
  k: 2,
  sampleEffects: true,
  overlapping: !(bits & 1),
  ownBaselines: !(bits & 2),
  clusterVariances: !!(bits & 4),
}));

function withProblem(structure, work) {
  const random = new Random(1, 'plaid');
  const values = matrixOf(FEATURES, SAMPLES, () => random.normal());
  const rows = indices(FEATURES).map((row) => rowOf(values, row));
  const variances = Float64Array.from(rows, (row) => mean(row.map((x) => (x - mean(row)) ** 2)));
  const choices = allowedMemberships(structure);
  const drawAny = () => ({
    memberships: Int32Array.from(indices(SAMPLES), () => choices[random.integer(choices.length)]),
    selected: Uint8Array.from(rows, () => +(random.uniform() < 0.6)),
  });
  return withWorkspace((space) => {
    const data = { points: space.copy(transpose(values)), variances };
    const parameters = { ...blankParameters(structure, data), selectedShare: 0.3 };
    const { levels, precisions, sampleEffects } = parameters;
    for (const { values: own } of [levels, sampleEffects])
      own.set(own.map(() => random.normal(0, 0.2)));
    if (!structure.ownBaselines) rowOf(levels, 0).fill(0.1);
    precisions.values.set(precisions.values.map(() => 0.5 + random.uniform()));
    return work({ space, data, parameters, rows, draws: indices(5).map(drawAny) });
  });
}

const logNormal = (residual, variance) =>
  -(Math.log(2 * Math.PI * variance) + residual ** 2 / variance) / 2;

/** The complete-data log-likelihood, a cell at a time. */
function naive({ rows, data, parameters }, { memberships, selected }) {
  const { structure, levels, precisions, sampleEffects, shares, selectedShare } = parameters;
  const ofSample = (membership, sample) => {
    const own = clustersOf(membership, structure.k);
    const prior = structure.overlapping
      ? sum(shares.map((share, at) => Math.log(own.includes(at) ? share : 1 - share)))
      : Math.log(shares[own[0]] ?? 1 - sum(shares));
    const cells = rows.map((row, at) => {
      if (!selected[at]) return logNormal(row[sample] - mean(row), data.variances[at]);
      const baseline = structure.ownBaselines || own.length === 0 ? levels.values[at] : 0;
      const layers = own.map((c) => rowOf(levels, c + 1)[at] + rowOf(sampleEffects, sample)[c]);
      const precision =
        structure.clusterVariances && own.length > 0
          ? mean(own.map((c) => rowOf(precisions, c + 1)[at]))
          : precisions.values[at];
      return logNormal(row[sample] - baseline - sum(layers), 1 / precision);
    });
    return prior + sum(cells);
  };
  const ofSelection = Array.from(selected, (one) =>
    Math.log(one ? selectedShare : 1 - selectedShare),
  );
  return sum(Array.from(memberships, ofSample)) + sum(ofSelection);
}

describe.each(STRUCTURES)('%j', (structure) => {
  it('has log odds that are differences of the complete-data log-likelihood', () => {
    withProblem(structure, (problem) => {
      const [labels] = problem.draws;
      const state = new Conditionals(
        problem.space,
        problem.data,
        problem.parameters,
        problem.draws[1],
      );
      state.moveTo(labels);
      const changed = (name, at, value) =>
        naive(problem, { ...labels, [name]: labels[name].with(at, value) });
      expect(state.completeLogLikelihood()).toBeCloseTo(naive(problem, labels), 8);
      for (const membership of allowedMemberships(structure)) {
        const odds = state.membershipScore(3, membership) - state.membershipScore(3, 0);
        expect(odds).toBeCloseTo(
          changed('memberships', 3, membership) - changed('memberships', 3, 0),
          8,
        );
      }
      for (const at of [0, FEATURES - 1]) {
        const expected = changed('selected', at, 1) - changed('selected', at, 0);
        expect(state.selectionLogOdds(0)[at]).toBeCloseTo(expected, 8);
      }
    });
  });

  it('never lowers the weighted likelihood in an M-step, and keeps the effects centred', () => {
    withProblem(structure, ({ data, parameters, draws }) => {
      const weights = [0.1, 0.3, 0.2, 0.25, 0.15];
      const expected = expectations(draws, weights, structure.k);
      const objective = () => dot(weights, logLikelihoods(data, parameters, draws));
      for (let step = 0; step < 6; step++) {
        const before = objective();
        maximise(data, parameters, expected);
        expect(objective()).toBeGreaterThan(before - 1e-9);
      }
      const [shares, effects] = [expected.membership, parameters.sampleEffects].map((one) =>
        transpose(one),
      );
      for (const cluster of indices(structure.k)) {
        expect(dot(rowOf(shares, cluster), rowOf(effects, cluster))).toBeCloseTo(0, 8);
        const split = splitLevels(rowOf(parameters.levels, cluster + 1), expected.selection);
        expect(dot(split.effects, expected.selection)).toBeCloseTo(0, 8);
      }
    });
  });
});

it('gives both variants the same membership probabilities with one cluster, and draws by them', () => {
  const [full, restricted] = [true, false].map((overlapping) =>
    withProblem({ ...STRUCTURES[0], k: 1, overlapping }, ({ space, data, parameters, draws }) => {
      parameters.shares = [0.3];
      // With every feature certainly selected, the conditional probability is the marginal one.
      parameters.selectedShare = 1 - 1e-15;
      const labels = { ...draws[0], selected: draws[0].selected.fill(1) };
      const state = new Conditionals(space, data, parameters, labels);
      const exact = indices(SAMPLES).map((sample) => {
        const scores = Float64Array.from([0, 1], (one) => state.membershipScore(sample, one));
        softmaxInPlace(scores);
        return scores[1];
      });
      const drawn = drawLabels(data, parameters, labels, 1000, new Random(2));
      exact.forEach((probability, sample) => {
        expect(mean(drawn.map(({ memberships }) => memberships[sample]))).toBeCloseTo(
          probability,
          1,
        );
      });
      return exact;
    }),
  );
  full.forEach((probability, at) => expect(probability).toBeCloseTo(restricted[at], 10));
});

it.each(['feature', 'common'])(
  'finds the overlap, and predicts it, with a %s baseline',
  async (baseline) => {
    const { data, truth } = simulateOverlap(new Random(1), { samples: 50, features: 240 });
    const { fit } = await fitMethod(method, data, { ...LIGHT, k: [2, 2], baseline });
    expect(
      fit.features
        .slice(0, 12)
        .map(({ id }) => id)
        .sort(),
    ).toEqual(truth.features.sort());
    expect(fit.features.length).toBeLessThan(15);
    for (const { extra } of [fit.groups, method.predict(fit.model, data).groups]) {
      expect(extra.clusters.slice(0, 10)).toEqual(new Array(10).fill('none'));
      expect(
        extra.clusters.slice(25, 35).filter((own) => own === '1 and 2').length,
      ).toBeGreaterThan(7);
    }
  },
);

it('finds nothing in noise, and advises what to try', async () => {
  const { data } = simulateShift(new Random(1), { samples: 30, features: 80, shift: 0 });
  const fitted = await fitMethod(method, data, LIGHT);
  expect(fitted.fit).toMatchObject({ k: 0, biclusters: [], features: [] });
  expect(method.sections({ ...fitted, data, groupName: String })[0].blocks[0].text).toMatch(
    /FABIA/,
  );
  expect(method.predict(fitted.fit.model, data).groups.labels).toEqual(new Array(30).fill(0));
});
