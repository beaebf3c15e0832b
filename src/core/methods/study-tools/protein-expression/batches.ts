import { defineTask, type Context } from '@core/analysis/tasks';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import type { Options } from './options';
import type { Protein } from './input';

const BATCH = 20;

type Batch = { key: string; proteins: Protein[] };

/** Work done for each protein by itself, spread over the processes in batches. */
export function defineProteinTask<Result>(
  name: string,
  work: (protein: Protein, options: Options, random: Random) => Result,
): (proteins: Protein[], options: Options, context: Context) => Promise<Result[]> {
  const task = defineTask(
    `protein-expression/${name}`,
    (options: Options, batch: Batch, { random }: Context) =>
      batch.proteins.map((protein) => work(protein, options, random)),
  );
  return async (proteins, options, context) => {
    const batches = indices(Math.ceil(proteins.length / BATCH)).map((at) => ({
      key: String(at),
      proteins: proteins.slice(at * BATCH, (at + 1) * BATCH),
    }));
    return (await context.map(task, options, batches)).flatMap((results) => results);
  };
}
