import { fitMethod } from '@core/analysis/run';
import type { Dataset } from '@core/data/dataset';
import { findColumn, numberColumn, tableOf, type Column } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import method from '.';
import type { Details } from './fit';
import { forecastOf } from './forecast';
import { poolImputations } from './incidence';
import type { Options } from './options';
import { coClusteringOf, partitionOf } from './partition';
import { predictSubjects, type Model } from './predict';
import type { LabelledDraw } from './chain';
import { QUICK_SCENARIO, simulateScenario } from './simulate';

const simulation = simulateScenario(QUICK_SCENARIO, new Random(5));
if (simulation.data.shape !== 'table') throw new Error('Expected a table.');
const { table } = simulation.data;
const ids = findColumn(table, 'id').cells;
const tableData = (columns: Column[]): Dataset => ({
  shape: 'table',
  table: tableOf('visits.csv', columns),
  clinical: null,
});
const withColumns = (...columns: Column[]) =>
  tableData([
    ...table.columns.filter(({ name }) => !columns.some((own) => own.name === name)),
    ...columns,
  ]);
const light = { ...simulation.options, chains: 1, sweeps: 160, burnIn: 0.5, knots: 5 };
const fitted = (data: Dataset, changes = {}) =>
  fitMethod<Model, Details>(method, data, { ...light, ...changes });

describe('enriched-dp', () => {
  it('predicts in any unit, for measured and unmeasured subjects, and pools the cases', async () => {
    const values = findColumn(table, 'y').numbers.map((y, row) =>
      ids[row] === 'P60' ? NaN : 500 + 100 * y,
    );
    const data = withColumns(
      numberColumn('y', values),
      numberColumn(
        'end',
        ids.map((id) => (id === 'P60' ? 0.5 : 2)),
      ),
      numberColumn(
        'known',
        ids.map((id) => +(Number(id?.slice(1)) <= 6)),
      ),
    );
    const { fit, options } = await fitted(data, {
      threshold: 1e5,
      followUpEnd: 'end',
      diagnosed: 'known',
    });
    const { forecasts, incidence } = fit.details;
    const errors = indices(59).map(
      (at) => (forecasts[at].mean - 500) / 100 - simulation.targets[at],
    );
    expect(mean(errors.map((error) => error ** 2))).toBeLessThan(0.15);
    expect(forecasts[59].time).toBe(0.5);
    expect(forecasts[59].high - forecasts[59].low).toBeGreaterThan(
      3 * (forecasts[0].high - forecasts[0].low),
    );
    expect(incidence[0].value).toBeCloseTo(0.1, 10);
    expect(incidence[1].value).toBeCloseTo(6 / (59 * 0.75 + 0.5), 10);
    expect(fit.converged).toBe(false);
    expect(fit.warnings[0]).toMatch(/have not converged/);

    const unseen = tableData(table.columns.filter(({ name }) => name !== 'y'));
    const { groups } = predictSubjects(fit.model, unseen, {
      ...options,
      followUpEnd: null,
    } as Options);
    const predicted = groups?.extra?.predicted.map((value) => (Number(value) - 500) / 100) ?? [];
    expect(predicted).toHaveLength(60);
    expect(Math.abs(mean(predicted) - mean(simulation.targets))).toBeLessThan(0.5);
  });

  it('gives the number of groups asked for, and says when the chains do not support it', async () => {
    const { fit } = await fitted(simulation.data, { k: [6, 6], curve: 'b-spline' });
    expect(new Set(fit.groups?.labels).size).toBe(6);
    expect(fit.warnings.join()).toMatch(/do not support 6 groups/);
  });

  it('refuses a follow-up time that changes within a subject', async () => {
    await expect(fitted(simulation.data, { followUpEnd: 'time' })).rejects.toThrow(
      /several values/,
    );
  });

  it('is unmoved by label switching', () => {
    const draws = indices(9).map((draw) => ({
      clusters: indices(3),
      labels: Int32Array.from([0, 1, 1, 2, 2, 2], (cluster) => (cluster + draw) % 3),
    })) as unknown as LabelledDraw[];
    const { labels, probabilities } = partitionOf(
      draws,
      coClusteringOf(draws, new Random(1)),
      3,
      false,
    );
    expect(labels).toEqual([3, 2, 2, 1, 1, 1]);
    expect(probabilities.values[2]).toBeCloseTo(1, 12);
  });

  it('finds the interval and the threshold chance of a two-humped prediction', () => {
    const components = [-10, 10].map((centre) => ({ weight: 1, mean: centre, deviation: 1 }));
    const forecast = forecastOf(components, 0, { threshold: 10, direction: 'above' });
    expect(forecast.high).toBeCloseTo(11.645, 2);
    expect(forecast.low).toBeCloseTo(-11.645, 2);
    expect(forecast.chance).toBeCloseTo(0.25, 10);
  });

  it('pools by Rubin’s rules', () => {
    // The total variance is 4/3 + (1 + 1/3) · 1, on 2 · 2² = 8 degrees of freedom.
    const { value, margin } = poolImputations([1, 2, 3], [4 / 3, 4 / 3, 4 / 3]);
    expect(value).toBe(2);
    expect(margin).toBeCloseTo(2.306004 * Math.sqrt(8 / 3), 5);
  });
});
