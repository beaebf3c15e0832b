import { adjustedRandIndex, consensusScore } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { fromJson, toJson } from '@core/analysis/serialise';
import { Context, runTaskCall } from '@core/analysis/tasks';
import { findColumn, numbersOf, selectTableRows } from '@core/data/table';
import { lightRefit } from '@core/evidence/refit';
import { statisticOf } from '@core/evidence/verdict/model-null';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  ENROLLED,
  expectPresentable,
  expectSoundSections,
  findUnsound,
  fitQuickly,
  groupName,
  labelsOf,
  simulate,
} from './enrolled';

/** As a pool would: every task gets copies, and they finish in another order. */
const runCopiedInReverse = async (shared, calls) => {
  const results = [];
  for (const call of calls.toReversed()) {
    const result = await runTaskCall(structuredClone(shared), structuredClone(call), () => {});
    results.unshift(structuredClone(result));
  }
  return results;
};

const estimateOf = (fit, name) => fit.estimates.find((candidate) => candidate.name === name);

/** What a quick simulation can resolve: a chance of 0.05 may not occur at all in its few steps. */
const RESOLUTION = 0.06;

/** The estimates that are off by half their truth, or by twice the reach of their own 95% interval. */
function missedEstimates(fit, truths) {
  return Object.entries(truths).flatMap(([name, truth]) => {
    const { value, interval } = estimateOf(fit, name);
    const error = Math.abs(value - truth);
    const reach = interval ? Math.abs(interval[+(truth > value)] - value) : 0;
    const isNear = error <= 2 * reach && (truth === 0 || error < Math.abs(truth) / 2);
    return isNear || error < RESOLUTION ? [] : [`${name}: ${value} for ${truth}`];
  });
}

/** Every number in a section. */
function numbersIn(value) {
  if (typeof value === 'number') return [value];
  return value && typeof value === 'object' ? Object.values(value).flatMap(numbersIn) : [];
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
    const sized = Object.entries(truth.estimates).filter(([, value]) => value !== 0);
    scores.estimates = mean(
      sized.map(([name, value]) => 1 - Math.abs(estimateOf(fit, name).value / value - 1)),
    );
  }
  return scores;
}

describe.each(ENROLLED)('%s', (_id, method) => {
  let simulation;
  let fitted;

  beforeAll(async () => {
    simulation = simulate(method);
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
    expect(missedEstimates(fitted.fit, simulation.truth.estimates ?? {})).toEqual([]);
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

  if (method.preview) {
    it('previews the data that it was given, down to one subject or visit', () => {
      const sections = method.preview(fitted.input, fitted.options);
      expectSoundSections(sections);
      const { table } = simulation.data;
      const [{ cells }] = table.columns;
      const changesWithout = (isLost) => {
        const kept = indices(cells.length).filter((row) => !isLost(row));
        const fewer = { ...simulation.data, table: selectTableRows(table, kept) };
        const input = method.read(fewer, fitted.options);
        return toJson(method.preview(input, fitted.options)) !== toJson(sections);
      };
      const losses = [(row) => cells[row] === cells[0], (row) => row === cells.length - 1];
      expect(losses.some(changesWithout)).toBe(true);
    });
  }

  if (method.describeSubject) {
    it('shows each subject with their own measurements', async () => {
      const { data } = simulation;
      const asMeasured = method.options.standardise
        ? await fitQuickly(method, { standardise: 'no' })
        : { ...fitted, data, groupName };
      const { subject, value } = fitted.options;
      const { cells } = findColumn(data.table, subject);
      const columns = value.map((name) => numbersOf(data.table, name));
      const described = fitted.fit.groups.ids.map((id) => {
        const section = method.describeSubject(asMeasured, id);
        expectSoundSections([section]);
        const shown = numbersIn(section);
        const isShown = (number, row) =>
          cells[row] !== id ||
          Number.isNaN(number) ||
          shown.some((other) => Math.abs(other - number) < 1e-6);
        expect(
          columns.some((numbers) => numbers.every(isShown)),
          id,
        ).toBe(true);
        return shown.join();
      });
      expect(new Set(described).size).toBe(described.length);
    });
  }

  if (method.checks.kind === 'model-null') {
    const { subset, fitNull, drawNull } = method.checks;
    const newContext = () => new Context(new Random(1));

    it('keeps each subject’s data in a subset', async () => {
      const { groups } = fitted.fit;
      const kept = indices(groups.ids.length).filter((subject) => subject % 5 > 0);
      const before = toJson(fitted.input);
      const { options } = lightRefit({ ...fitted, method });
      const part = await method.fit(subset(fitted.input, kept), options, newContext());
      expect(part.groups.ids).toEqual(kept.map((subject) => groups.ids[subject]));
      const agreement = adjustedRandIndex(part.groups.labels, labelsOf(groups, part.groups.ids));
      expect(agreement).toBeGreaterThanOrEqual(0.8);
      expect(toJson(fitted.input) === before).toBe(true);
    });

    it('draws data in which the planted groups are gone', async () => {
      const { input } = fitted;
      const before = toJson(input);
      const refit = lightRefit({ ...fitted, method });
      const model = structuredClone(await fitNull(input, refit.options, newContext()));
      expect(model).not.toBeNull();
      expect(findUnsound(model)).toBeNull();
      const [drawn, again, other] = [1, 1, 2].map((seed) =>
        drawNull(input, model, new Random(seed)),
      );
      expect(toJson(drawn) === toJson(again)).toBe(true);
      expect(toJson(drawn) === toJson(other)).toBe(false);
      expect(toJson(input) === before).toBe(true);
      const observed = await statisticOf(refit, input, newContext());
      // By a margin, which data that kept their groups would not give.
      expect(await statisticOf(refit, drawn, newContext())).toBeLessThan(0.9 * observed);
    });
  }
});
