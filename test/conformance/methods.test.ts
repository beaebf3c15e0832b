import { adjustedRandIndex, consensusScore } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { fromJson, toJson } from '@core/analysis/serialise';
import { Context, runTaskCall } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { methods } from '@core/methods/registry';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { sum } from '@core/numeric/vector';
import { resultTables } from '@core/report/result-files';
import { isResultFile } from '@main/storage/own-files';
import { beforeAll, describe, expect, it } from 'vitest';
import { DAMAGE } from './damaged-data';

/** As a pool would: every task gets copies, and they finish in another order. */
const runCopiedInReverse = async (shared, calls) => {
  const results = [];
  for (const call of calls.toReversed()) {
    const result = await runTaskCall(structuredClone(shared), structuredClone(call), () => {});
    results.unshift(structuredClone(result));
  }
  return results;
};

/** The path to the first NaN, or to memory that the kernels will reuse. */
function findUnsound(value, path = 'fit') {
  if (typeof value === 'number') return Number.isNaN(value) ? path : null;
  if (value === null || typeof value !== 'object') return null;
  if (ArrayBuffer.isView(value)) {
    return value.buffer instanceof SharedArrayBuffer || value.includes(NaN) ? path : null;
  }
  for (const [key, inner] of Object.entries(value)) {
    const found = findUnsound(inner, `${path}.${key}`);
    if (found) return found;
  }
  return null;
}

const groupName = (group) => `Group ${group}`;

function expectPresentable(method, data, fitted) {
  for (const fit of [fitted.fit, ...(fitted.fit.alternatives ?? [])]) {
    expect(findUnsound(fit)).toBeNull();
    // A file that is not known for ours would outlive its run in a folder that is used again.
    for (const [name, text] of Object.entries(resultTables(fit))) {
      expect(isResultFile(name, Buffer.from(text)), `${name} in own-files.ts`).toBe(true);
    }
    const result = { ...fitted, fit, data, groupName };
    const blocks = method.sections(result).flatMap((section) => section.blocks);
    const ids = blocks.flatMap((block) => block.id ?? []);
    expect(new Set(ids).size).toBe(ids.length);
    const prose = [
      method.finding(result),
      method.methodsParagraph(result),
      ...fit.warnings,
      ...blocks.map((block) => block.text ?? block.caption ?? ''),
    ];
    expect(prose.join(' ')).not.toMatch(/NaN|undefined|Infinity|\[object/);
    for (const table of blocks.filter((block) => block.type === 'table')) {
      expect(table.rows.every((row) => row.length === table.columns.length)).toBe(true);
    }
  }
}

function labelsOf(groups, ids) {
  const labelById = new Map(groups.ids.map((id, at) => [id, groups.labels[at]]));
  return ids.map((id) => labelById.get(id));
}

/** How well the result agrees with each part of the truth that it speaks of, from 0 to 1. */
function recoveries(fit, truth) {
  const scores = {};
  if (truth.groups && fit.groups) {
    scores.groups = adjustedRandIndex(labelsOf(fit.groups, truth.groups.ids), truth.groups.labels);
  }
  if (truth.biclusters) scores.biclusters = consensusScore(fit.biclusters, truth.biclusters);
  if (truth.features) {
    const found = new Set(fit.features.map((feature) => feature.id));
    scores.features = truth.features.filter((id) => found.has(id)).length / truth.features.length;
  }
  if (truth.groups && fit.map) {
    const { ids, coordinates } = fit.map;
    const labels = labelsOf(truth.groups, ids);
    const distance = (a, b) =>
      Math.hypot(...rowOf(coordinates, a).map((x, axis) => x - rowOf(coordinates, b)[axis]));
    const nearest = (a) =>
      ids.reduce((best, _, b) => (b !== a && distance(a, b) < distance(a, best) ? b : best), +!a);
    scores.map = ids.filter((_, at) => labels[at] === labels[nearest(at)]).length / ids.length;
  }
  if (truth.estimates) {
    const closeness = Object.entries(truth.estimates).map(([name, value]) => {
      const estimate = fit.estimates.find((candidate) => candidate.name === name);
      return 1 - Math.abs(estimate.value - value) / Math.max(1, Math.abs(value));
    });
    scores.estimates = sum(closeness) / closeness.length;
  }
  return scores;
}

describe.each(methods.map((method) => [method.id, method]))('%s', (_id, method) => {
  let simulation;
  let fitted;

  beforeAll(async () => {
    simulation = method.simulate(new Random(1, 'conformance'), 'quick');
    fitted = await fitMethod(method, structuredClone(simulation.data), simulation.options);
  });

  it('explains itself and every option', () => {
    expect(method.references.length).toBeGreaterThan(0);
    for (const spec of Object.values(method.options)) expect(spec.help).toMatch(/^\S.{15,}[.?]$/);
  });

  it('recovers planted truth', () => {
    const scores = Object.entries(recoveries(fitted.fit, simulation.truth));
    expect(scores.length).toBeGreaterThan(0);
    for (const [part, score] of scores) expect(score, part).toBeGreaterThanOrEqual(0.8);
  });

  it('gives the same answer however its tasks are run, and leaves the data alone', async () => {
    const data = structuredClone(simulation.data);
    const context = new Context(new Random(1), runCopiedInReverse);
    const again = await fitMethod(method, data, simulation.options, context);
    expect(toJson(again.fit) === toJson(fitted.fit)).toBe(true);
    expect(toJson(data) === toJson(simulation.data)).toBe(true);
  });

  it('describes its result the same way after saving and loading', () => {
    expectPresentable(method, simulation.data, fitted);
    const describeFit = (fit) =>
      toJson(method.sections({ ...fitted, fit, data: simulation.data, groupName }));
    expect(describeFit(fromJson(toJson(fitted.fit))) === describeFit(fitted.fit)).toBe(true);
  });

  if (method.predict) {
    it('predicts its own data from a saved model', () => {
      const model = fromJson(toJson(fitted.fit.model));
      const prediction = method.predict(model, simulation.data, fitted.options);
      expect(findUnsound(prediction)).toBeNull();
      const { groups, map } = fitted.fit;
      if (map && prediction.map) expect(prediction.map.ids).toEqual(map.ids);
      else {
        const predicted = labelsOf(prediction.groups, groups.ids);
        const same = predicted.filter((label, at) => label === groups.labels[at]);
        expect(same.length / predicted.length).toBeGreaterThanOrEqual(0.8);
      }
    });
  }

  it.each(Object.entries(DAMAGE))('gives a result or a clear error for %s', async (_, damage) => {
    const data = damage(structuredClone(simulation.data));
    const outcome = await fitMethod(method, data, simulation.options).catch((error) => error);
    if (outcome instanceof InputError) expect(outcome.message).toMatch(/^(?!.*NaN).{20,}\.$/s);
    else if (outcome instanceof Error) throw outcome;
    else expectPresentable(method, data, outcome);
  });
});
