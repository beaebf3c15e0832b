// A small calibration of every method that gives a verdict, on its own quick simulation with and
// without its groups. --only=ID,ID --sets=N
import { InputError } from '@core/data/errors';
import { methods } from '@core/methods/registry';
import { drawWithoutGroups, nullSourceOf } from '@core/models/rotation-null';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { checksOf, runOf, tallied } from '../support/runs';
import { cpuSeconds, flag, report } from '../support/targets';

const SETS = flag('sets', 10);
const judged = methods.filter(({ checks }) => checks.kind !== 'none');

/** A matrix's samples are rotated, and a table's measurements shuffled among its rows. */
function withoutGroups({ data, options }, random) {
  if (data.shape === 'matrix') {
    const { values } = data.matrix;
    const isBounded = values.values.every((value) => !(value < 0));
    const drawn = drawWithoutGroups(values, nullSourceOf(values, isBounded), 'gaussian', random);
    return { ...data, matrix: { ...data.matrix, values: drawn } };
  }
  const measured = [options.value].flat();
  if (!data.table.columns.some(({ name }) => measured.includes(name))) return null;
  const columns = data.table.columns.map((column) => {
    if (!measured.includes(column.name)) return column;
    const rows = random.shuffle(indices(column.cells.length));
    const moved = (cells) => cells.map((_, at) => cells[rows[at]]);
    return { ...column, cells: moved(column.cells), numbers: moved(column.numbers) };
  });
  return { ...data, table: { ...data.table, columns } };
}

async function judge(method, data, options, seed) {
  try {
    const run = await runOf(method, data, options, { seed });
    return { k: run.fit.k, conclusion: (await checksOf(run)).assessment.conclusion };
  } catch (error) {
    if (error instanceof InputError) return { conclusion: 'refused' };
    throw error;
  }
}

const all = { planted: [], without: [] };
for (const id of flag('only', judged.map((method) => method.id).join()).split(',')) {
  const method = judged.find((one) => one.id === id);
  const own = { planted: [], without: [] };
  const { seconds } = await cpuSeconds(async () => {
    for (const seed of indices(SETS).map((set) => set + 1)) {
      const random = new Random(seed, id);
      const simulation = method.simulate(random, 'quick');
      const { k, conclusion } = await judge(method, simulation.data, simulation.options, seed);
      own.planted.push(conclusion);
      // It is asked for as many groups as before, so that the checks have something to judge.
      const asked = method.options.k?.type === 'range' && k > 1 ? { k: [k, k] } : {};
      const data = withoutGroups(simulation, random);
      if (data)
        own.without.push(
          (await judge(method, data, { ...simulation.options, ...asked }, seed)).conclusion,
        );
    }
  });
  console.log(
    `  ${id}: planted ${tallied(own.planted)}; without groups ${tallied(own.without)} (${Math.round(seconds)} s)`,
  );
  all.planted.push(...own.planted);
  all.without.push(...own.without);
}
const share = (conclusions, wanted) =>
  conclusions.filter((one) => wanted.includes(one)).length / conclusions.length;
report(`distinct, of ${all.without.length} without groups`, share(all.without, ['distinct']), {
  atMost: 0.05,
});
report(
  `distinct or strata, of ${all.planted.length} planted`,
  share(all.planted, ['distinct', 'strata']),
  { atLeast: 0.9 },
);
