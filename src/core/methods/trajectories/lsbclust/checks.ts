import type { CheckPlan } from '@core/analysis/checks';
import { selectSubjects } from '@core/data/visits';
import { drawWithoutGroups, nullSourceOf, type NullSource } from '@core/models/rotation-null';
import { selectRows, transpose } from '@core/numeric/matrix';
import { problemFor } from './fit';
import type { Input } from './input';
import type { Options } from './options';
import { search } from './search';

const REFIT_STARTS = 20;

export const checks: CheckPlan<Options, Input> = {
  kind: 'model-null',
  nullDescription:
    'tables from one cloud of subjects, with the same correlations and the same values of each marker at each visit',
  refitOptions: (options) => ({
    ...options,
    otherGroupings: false,
    starts: Math.min(options.starts, REFIT_STARTS),
  }),
  subset: (input, subjects) => ({
    ...input,
    visits: selectSubjects(input.visits, subjects),
    tables: selectRows(input.tables, subjects),
  }),
  fitNull: async ({ tables }) => nullSourceOf(transpose(tables), true),
  drawNull(input, source, random) {
    const drawn = drawWithoutGroups(
      transpose(input.tables),
      source as NullSource,
      'gaussian',
      random,
    );
    return { ...input, tables: transpose(drawn) };
  },
  /** The share of one group's loss that the groups remove. */
  async statistic(input, options, context) {
    const problem = problemFor(input, options.groupBy, options);
    const single = await search(problem, [1], options, context.stage('One group', 0, 0.1));
    const grouped = await search(
      problem,
      [options.k?.[0] ?? 1],
      options,
      context.stage('Groups', 0.1, 1),
    );
    return single.chosen.loss > 0 ? 1 - grouped.chosen.loss / single.chosen.loss : 0;
  },
};
