import type { CheckPlan } from '@core/analysis/checks';
import type { GroupFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { selectSubjects } from '@core/data/visits';
import {
  drawWithoutGroups,
  nullSourceOf,
  type NullShape,
  type NullSource,
} from '@core/models/rotation-null';
import { selectRows, transpose, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { problemFor } from './fit';
import type { Input } from './input';
import type { Options } from './options';
import { search } from './search';

const REFIT_STARTS = 20;

/**
 * Groups must beat two kinds of data without any. A rotation of the subjects keeps the covariance
 * exactly, but would let skew pass for groups. Giving each cell its own values back keeps the skew,
 * but blurs the pattern, and alone would let a gradient pass.
 */
type NullInput = Input & { draws?: Matrix[] };

const drawing =
  (shape: NullShape) =>
  (input: Input, sources: NullSource[], random: Random): NullInput => {
    const draws = sources.map((source) =>
      transpose(drawWithoutGroups(transpose(input.tables), source, shape, random)),
    );
    return { ...input, draws };
  };

/** The share of one group's loss that the groups remove. */
async function shareRemoved(input: Input, options: Options, context: Context): Promise<number> {
  const problem = problemFor(input, options.groupBy, options);
  const single = await search(problem, [1], options, context.stage('One group', 0, 0.1));
  const grouped = await search(
    problem,
    [options.k?.[0] ?? 1],
    options,
    context.stage('Groups', 0.1, 1),
  );
  return single.chosen.loss > 0 ? 1 - grouped.chosen.loss / single.chosen.loss : 0;
}

export const checks: CheckPlan<Options, Input, GroupFit, NullSource[]> = {
  kind: 'model-null',
  nullDescription:
    'tables from one cloud of subjects, with the same correlations and either normal values or each cell’s own, whichever gave the clearer groups',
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
  fitNull: async ({ tables }) =>
    [false, true].map((keepsValues) => nullSourceOf(transpose(tables), keepsValues)),
  drawNull: drawing('gaussian'),
  drawGradient: drawing('even'),
  async statistic(input: NullInput, options, context) {
    const shares = [];
    for (const tables of input.draws ?? [input.tables]) {
      shares.push(await shareRemoved({ ...input, tables }, options, context));
    }
    return Math.max(...shares);
  },
};
