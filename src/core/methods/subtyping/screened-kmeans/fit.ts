import { commonOptions } from '@core/analysis/common-options';
import { type GroupFit, groupsFromLabels } from '@core/analysis/results';
import { cohortOptions, type Cohort } from '@core/families/subtyping/cohort';
import {
  signatureOf,
  subtypeGroups,
  type SubtypeModel,
} from '@core/families/subtyping/new-samples';
import { outcomeEstimates, outcomeModelOf } from '@core/families/subtyping/outcome-model';
import {
  highestGain,
  noSubtypesWarning,
  simplestAdequate,
  SMALLEST_SUBTYPE,
  subtypeCounts,
  weakSignalWarnings,
  withEdgeWarning,
} from '@core/families/subtyping/tuning';
import { isWorthReporting, totalGain, tuningWeights } from '@core/models/cross-validation';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { selectRows, type Matrix } from '@core/numeric/matrix';
import { indices, order, sum } from '@core/numeric/vector';
import { screenAndCluster, type Clustering, type Setting } from './clustering';

export const options = {
  ...cohortOptions,
  genes: option.number({
    label: 'Number of genes',
    help: 'How many of the genes most related to the outcome are clustered. Leave empty to choose by cross-validation.',
    level: 'basic',
    default: null,
    integer: true,
    min: 1,
    max: 5000,
  }),
  starts: commonOptions.starts(5),
};

export type Options = ValuesOf<typeof options>;

export interface Model extends SubtypeModel {
  /** Subtypes × standardised signature genes. */
  centres: Matrix;
}

export interface Details {
  /** The signature's rows in the cohort, strongest first. */
  rows: number[];
  /** With the cross-validated gain in log-likelihood. */
  grid: (Setting & { gain: number })[];
}

type Result = GroupFit<Model, Details>;

const GENE_COUNTS = [5, 10, 20, 50, 100, 200];

function settingsToTry(cohort: Cohort, { k, genes }: Options): Setting[] {
  const available = cohort.genes.rows.length;
  const counts = new Set(
    (genes === null ? GENE_COUNTS : [genes]).map((count) => Math.min(count, available)),
  );
  return subtypeCounts(cohort, k).flatMap((subtypes) =>
    [...counts].map((count) => ({ k: subtypes, genes: count })),
  );
}

/** Subtypes are numbered from the lowest outcome (or shortest survival) to the highest. */
function resultOf(
  cohort: Cohort,
  clustering: Clustering,
  grid: Details['grid'],
  warnings: string[],
): Result {
  const { k, rows, scores, centres, parameters, converged } = clustering;
  const outcome = outcomeModelOf(cohort, k, parameters);
  const subtypes = order(outcome.intercepts);
  outcome.intercepts = subtypes.map((subtype) => outcome.intercepts[subtype]);
  const labels = Array.from(clustering.labels, (label) => subtypes.indexOf(label) + 1);
  // Every label is certain, so knowing the outcome would move no one.
  const { probabilities } = groupsFromLabels(cohort.ids, labels, k);
  return {
    k,
    converged,
    warnings,
    groups: subtypeGroups(cohort.ids, probabilities, probabilities),
    features: rows.map((row, at) => ({ id: cohort.genes.names[row], score: scores[at] })),
    estimates: outcomeEstimates(outcome),
    summary: { genes: rows.length },
    model: { genes: signatureOf(cohort, rows), centres: selectRows(centres, subtypes), outcome },
    details: { rows, grid },
  };
}

export async function fitScreenedKMeans(
  cohort: Cohort,
  settings: Options,
  context: Context,
): Promise<Result> {
  const tried = settingsToTry(cohort, settings);
  const weightings = [
    new Float64Array(cohort.ids.length).fill(1),
    ...tuningWeights(cohort, context.random.fork('folds')),
  ];
  const items = weightings.map((weights, fold) => ({
    key: String(fold),
    weights,
    tried,
    starts: settings.starts,
  }));
  const [whole, ...folds] = await context.map(screenAndCluster, cohort, items);
  const candidates = whole.clusterings.map((clustering, at) => {
    const gains = clustering.gains.map((_, sample) =>
      sum(folds.map((fold) => fold.clusterings[at].gains[sample])),
    );
    return { ...clustering, gains };
  });
  const grid = candidates.map((candidate, at) => ({ ...tried[at], gain: totalGain(candidate) }));
  const filled = candidates.filter(({ k, labels }) =>
    indices(k).every(
      (subtype) => labels.filter((label) => label === subtype).length >= SMALLEST_SUBTYPE,
    ),
  );
  const counts = subtypeCounts(cohort, settings.k);
  const finalists = counts.flatMap(
    (k) => highestGain(filled.filter((candidate) => candidate.k === k)) ?? [],
  );
  const best = simplestAdequate(finalists);
  const chosen = best && (isWorthReporting(best) || (settings.k?.[0] ?? 1) > 1) ? best : undefined;
  const describe = (candidate: Clustering) =>
    resultOf(cohort, candidate, grid, weakSignalWarnings(candidate));
  const alternatives = finalists.filter((candidate) => candidate !== chosen).map(describe);
  if (chosen) return { ...withEdgeWarning(describe(chosen), counts), alternatives };
  const why = tried.length > 0 ? [noSubtypesWarning(candidates)] : [];
  return { ...resultOf(cohort, whole.undivided, grid, why), alternatives };
}
