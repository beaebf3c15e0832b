import { outcomeModelOf } from '@core/families/subtyping/outcome-model';
import { defineTask, type Context } from '@core/analysis/tasks';
import { fitMultinomial } from '@core/models/multinomial/fit';
import { indices, quantile } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { designOf, mixtureOf, searchLimits, type Study } from './mixture';
import { SCORE_MIXING } from '@core/models/penalised/tuning';
import type { Candidate } from './path';

export interface Resampling {
  count: number;
  /** Every gene that a resample selected, by its row in the cohort, most often selected first. */
  genes: { row: number; frequency: number }[];
  /** The middle 90% of each covariate's effect. */
  effectRanges: [number, number][];
}

interface Batch {
  key: string;
  size: number;
  candidate: Candidate;
}

const BATCH_SIZE = 10;

const refitBatch = defineTask(
  'ogclust/bootstrap',
  (study: Study, { size, candidate }: Batch, { random }) =>
    withWorkspace((outer) => {
      const { cohort, options } = study;
      const { k, selection } = candidate;
      const genes = designOf(outer, study, candidate.mixing);
      return indices(size).map(() =>
        withWorkspace((space) => {
          const mixture = mixtureOf(
            space,
            study,
            genes,
            k,
            random.resampleCounts(cohort.ids.length),
          );
          const fit = fitMultinomial(
            mixture.penalised(candidate),
            selection,
            searchLimits(options),
          );
          if (study.grades) return { rows: fit.features, effects: [] };
          const { observation } = candidate.refitted
            ? mixture.refit(fit, searchLimits(options))
            : fit;
          const effects = outcomeModelOf(cohort, k, observation).covariates.map(
            ({ effect }) => effect,
          );
          return { rows: fit.features, effects };
        }),
      );
    }),
);

/** Selects genes again in resamples, with the same number of subtypes and penalty. */
export async function resample(
  study: Study,
  candidate: Candidate,
  context: Context,
): Promise<Resampling | null> {
  const count = study.options.bootstraps;
  // Ridge keeps most genes in every resample, which would look like stability.
  if (count === 0 || candidate.mixing === SCORE_MIXING) return null;
  const batches = indices(Math.ceil(count / BATCH_SIZE)).map((at) => {
    return { key: String(at), size: Math.min(BATCH_SIZE, count - at * BATCH_SIZE), candidate };
  });
  const refits = (await context.map(refitBatch, study, batches)).flat();
  const times = new Map<number, number>();
  for (const row of refits.flatMap((refit) => refit.rows))
    times.set(row, (times.get(row) ?? 0) + 1);
  const genes = Array.from(times, ([row, selected]) => ({ row, frequency: selected / count }));
  const effectRanges = refits[0].effects.map((_, at): [number, number] => {
    const effects = refits.map((refit) => refit.effects[at]);
    return [quantile(effects, 0.05), quantile(effects, 0.95)];
  });
  genes.sort((first, second) => second.frequency - first.frequency || first.row - second.row);
  return { count, genes, effectRanges };
}
