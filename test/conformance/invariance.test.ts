// The order of a file, the names in it and the units of its values are no part of any finding.
import { adjustedRandIndex, consensusScore } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { selectFeatures, selectSamples } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { numberColumn, selectTableRows, textColumn } from '@core/data/table';
import { mapMatrix, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { correlation, indices, norm, quantile } from '@core/numeric/vector';
import { beforeAll, describe, expect, it } from 'vitest';
import { ENROLLED, fitQuickly, labelsOf, simulate } from './enrolled';

/** The options that are amounts in the measurement's unit or in that of time, with their powers. */
const AMOUNTS = {
  errorVariance: ['measurement', 2],
  threshold: ['measurement', 1],
  at: ['time', 1],
};

/** A new name sorts in another place than the old one, which it still holds. */
function renamer(random) {
  const names = new Map();
  return (id) => names.get(id) ?? names.set(id, `<${random.integer(1e6)} ${id}>`).get(id);
}
const withOldNames = (text) => text.replace(/<\d+ (.*?)>/g, '$1');

function reorderedAndRenamed(data) {
  const random = new Random(1, 'invariance');
  const [shuffled, rename] = [(count) => random.shuffle(indices(count)), renamer(random)];
  const withNewIds = (table) => {
    const [{ name, cells }, ...others] = table.columns;
    return { ...table, columns: [textColumn(name, cells.map(rename)), ...others] };
  };
  if (data.shape === 'table') {
    const table = selectTableRows(data.table, shuffled(data.table.lines.length));
    return { ...data, table: withNewIds({ ...table, lines: data.table.lines }) };
  }
  const { matrix, clinical } = selectSamples(data, shuffled(data.matrix.values.columns));
  const moved = selectFeatures(matrix, shuffled(matrix.values.rows));
  const [sampleIds, featureIds] = [moved.sampleIds.map(rename), moved.featureIds.map(rename)];
  return {
    ...data,
    matrix: { ...moved, sampleIds, featureIds },
    clinical: clinical && withNewIds(clinical),
  };
}

/** The measurements share one unit; time has another, and the covariates two more by turns. */
function inOtherUnits({ data, options }, measurement) {
  const units = { measurement, time: 100 };
  const converted = (column) => {
    const isTime = column.name === options.time;
    // Whole numbers are counts, codes or answers, which have no unit.
    if (column.type !== 'number' || (!isTime && column.numbers.every(Number.isInteger)))
      return column;
    const covariate = options.covariates?.indexOf(column.name) ?? -1;
    const factor = isTime ? units.time : covariate < 0 ? measurement : [100, 0.01][covariate % 2];
    return numberColumn(
      column.name,
      column.numbers.map((value) => factor * value),
    );
  };
  const convert = (table) => table && { ...table, columns: table.columns.map(converted) };
  const { matrix, table, clinical } = data;
  const values = matrix && mapMatrix(matrix.values, (value) => measurement * value);
  const amounts = Object.entries(AMOUNTS)
    .filter(([name]) => name in options)
    .map(([name, [unit, power]]) => [name, options[name] * units[unit] ** power]);
  return {
    data: {
      ...data,
      ...(matrix ? { matrix: { ...matrix, values } } : { table: convert(table) }),
      clinical: convert(clinical),
    },
    options: { ...options, ...Object.fromEntries(amounts) },
  };
}

function distancesIn({ ids, coordinates }, order) {
  const points = order.map((id) => rowOf(coordinates, ids.map(withOldNames).indexOf(id)));
  return points.flatMap((point, at) =>
    points.slice(0, at).map((other) => norm(point.map((value, axis) => value - other[axis]))),
  );
}

/** These maps place each sample beside its like, and their long distances are left to chance. */
const KEEPING_NEIGHBOURS = ['umap', 'tsne', 'som'];

/** The share of the closest third of all pairs that is so in both maps. */
function sharedNeighbours(first, second) {
  const [near, alsoNear] = [first, second].map((distances) => {
    const limit = quantile(distances, 1 / 3);
    return distances.map((distance) => distance <= limit);
  });
  const counts = [near, alsoNear].map((pairs) => pairs.filter(Boolean).length);
  return near.filter((isNear, pair) => isNear && alsoNear[pair]).length / Math.min(...counts);
}

/** Every unit changed by a power of ten, so an estimate may too, with its interval. */
function isSameEstimate(first, second) {
  const size = ({ value, interval }) => (interval ? interval[1] - interval[0] : Math.abs(value));
  if (!second || size(first) === 0) return first.value === second?.value;
  const unit = 10 ** Math.round(Math.log10(size(second) / size(first)));
  return Math.abs(second.value / unit - first.value) <= 0.05 * size(first);
}

/** Starts and resamples fall otherwise on reordered data, so a borderline member may change sides. */
const LEAST_AGREEMENT = {
  reordered: { groups: 0.9, biclusters: 0.9, features: 0.8, map: 0.95, neighbours: 0.8 },
  inOrder: { groups: 1, biclusters: 0.99, features: 1, map: 0.99, neighbours: 0.8 },
};

function differences({ id }, fit, other, least) {
  const named = (members) => members.map(({ id }) => ({ id: withOldNames(id) }));
  const agreement = {};
  if (fit.groups) {
    const groups = { ...other.groups, ids: other.groups.ids.map(withOldNames) };
    agreement.groups = adjustedRandIndex(fit.groups.labels, labelsOf(groups, fit.groups.ids));
  }
  if (fit.biclusters) {
    const found = other.biclusters.map(({ features, samples }) => {
      return { features: named(features), samples: named(samples) };
    });
    agreement.biclusters = consensusScore(fit.biclusters, found);
  }
  if (fit.features) {
    const all = new Set(named([...fit.features, ...other.features]).map(({ id }) => id)).size;
    agreement.features = all > 0 ? (fit.features.length + other.features.length) / all - 1 : 1;
  }
  if (fit.map) {
    const { ids } = fit.map;
    const distances = [fit, other].map(({ map }) => distancesIn(map, ids));
    if (KEEPING_NEIGHBOURS.includes(id)) agreement.neighbours = sharedNeighbours(...distances);
    else agreement.map = correlation(...distances);
  }
  const byName = new Map(other.estimates?.map((one) => [withOldNames(one.name), one]));
  // A name may hold a time or a step, which changes with its unit.
  const twinOf = ({ name }, at) => byName.get(name) ?? other.estimates[at];
  return [
    ...(fit.k === other.k ? [] : [`K is ${other.k}, not ${fit.k}`]),
    ...Object.entries(agreement)
      .filter(([part, share]) => !(share >= least[part]))
      .map(([part, share]) => `${part} agree by ${share.toFixed(2)}`),
    ...(fit.estimates ?? []).flatMap((one, at) =>
      isSameEstimate(one, twinOf(one, at))
        ? []
        : `${one.name} is ${twinOf(one, at)?.value}, not ${one.value}`,
    ),
  ];
}

describe.each(ENROLLED)('%s', (_id, method) => {
  const simulation = simulate(method);
  let fit;
  const changesBy = async ({ data, options }, least = LEAST_AGREEMENT.inOrder) =>
    differences(method, fit, (await fitMethod(method, data, options)).fit, least);

  beforeAll(async () => {
    ({ fit } = await fitQuickly(method));
  });

  it('finds the same in another order, under other names and in larger numbers', async () => {
    const { data, options } = method.unitMatters ? simulation : inOtherUnits(simulation, 1000);
    // So few starts would leave a close choice of K to chance. The test of units keeps it free.
    const held = fit.search ? { ...options, k: [fit.k, fit.k] } : options;
    const moved = { data: reorderedAndRenamed(data), options: held };
    expect(await changesBy(moved, LEAST_AGREEMENT.reordered)).toEqual([]);
  });

  if (method.unitMatters) {
    it('is right that the unit matters', async () => {
      const changes = await changesBy(inOtherUnits(simulation, 0.001)).catch((error) => {
        if (error instanceof InputError) return [error.message];
        throw error;
      });
      expect(changes).not.toEqual([]);
    });
  } else {
    it('finds the same in smaller numbers', async () => {
      expect(await changesBy(inOtherUnits(simulation, 0.001))).toEqual([]);
    });
  }
});
