import { valuesOfK } from '@core/analysis/common-options';
import type { GroupFit } from '@core/analysis/results';
import { chooseFit, type Searched } from '@core/analysis/search/choice';
import { BY_BIC, GROUPS } from '@core/analysis/search/description';
import type { Context } from '@core/analysis/tasks';
import { counted, formatPercent } from '@core/data/text';
import { labelCounts } from '@core/numeric/labels';
import { selectRows } from '@core/numeric/matrix';
import { argMin, indices } from '@core/numeric/vector';
import { labelsOf } from './mixture';
import type { Options } from './options';
import { rankGenes, rankingOfOneFit, type Ranking } from './ranking';
import {
  describeCandidate,
  type Candidate,
  type Details,
  type GeneSet,
  type Input,
  type Model,
} from './result';
import {
  oneGroup,
  problemOf,
  SMALLEST_GROUP,
  tuneTask,
  type ScaledGenes,
  type Search,
  type Tuned,
} from './tuning';

const AUTOMATIC_RANGE: [number, number] = [1, 5];

const FORCED_WARNING =
  'Under the penalties that BIC preferred, one of these groups emptied. Weaker ones were used to ' +
  'keep them all, so the selected genes may include noise. Consider fewer groups.';

function numbersToTry(options: Options, samples: number): number[] {
  return valuesOfK(options.k, AUTOMATIC_RANGE).filter((k) => k * SMALLEST_GROUP <= samples);
}

const freshSearch = (k: number): Search => ({ key: String(k), k });

/**
 * With many genes EM hardly leaves its start, so fresh starts alone can lose the groups that the
 * genes were ranked for. Each fit also continues from its own groups, and the lower BIC is kept.
 */
async function refitAll(problem: ScaledGenes, candidates: Candidate[], context: Context) {
  const searches = candidates.flatMap(({ k, onAllGenes }) => [
    { key: `${k} continued`, k, labels: labelsOf(onAllGenes) },
    freshSearch(k),
  ]);
  const refits = await context.map(tuneTask, problem, searches);
  return candidates.flatMap((candidate, at) => {
    const found = refits.slice(2 * at, 2 * at + 2).filter((refit) => refit !== null);
    if (found.length === 0) return [];
    return [{ ...candidate, final: found[argMin(found.map(({ bic }) => bic))] }];
  });
}

const withoutResampling = (fit: Tuned): Candidate => ({
  k: fit.mixture.shares.length,
  onAllGenes: fit,
  ranking: rankingOfOneFit(fit.mixture),
  final: fit,
});

/** Ranks the genes for every number of groups, pools those kept, and refits on that one set. */
async function twoSteps(input: Input, all: GeneSet, fits: Tuned[], context: Context) {
  const { options } = all.problem;
  const plain = fits.map(withoutResampling);
  if (options.resamples === 0 || fits.length === 0) return { candidates: plain, genes: all };
  const rankings: Ranking[] = [];
  const share = 0.85 / fits.length;
  for (const [at, tuned] of fits.entries()) {
    const stage = context.stage('Ranking genes', at * share, (at + 1) * share);
    rankings.push(await rankGenes(all.problem, tuned, stage));
  }
  const ranked = plain.map((candidate, at) => ({ ...candidate, ranking: rankings[at] }));
  // A surplus group survives only under a weak penalty, whose noise genes would swamp the pool.
  const pooled = rankings.filter((_, at) => !fits[at].forced);
  const rows = all.rows.filter((row) =>
    pooled.some((ranking) => ranking.either[row] >= options.keepAbove),
  );
  if (rows.length === 0) return { candidates: ranked, genes: all };
  const problem = problemOf(selectRows(input.matrix.values, rows), options);
  const candidates = await refitAll(
    problem,
    ranked,
    context.stage('Refitting on the kept genes', 0.85, 1),
  );
  if (candidates.length === 0) return { candidates: ranked, genes: all };
  return { candidates, genes: { rows, problem, refitted: true } };
}

function warningsFor(
  fit: GroupFit<Model, Details>,
  oneGroupBic: number,
  options: Options,
): string[] {
  const warnings: string[] = [];
  if (fit.k === 1) return warnings;
  if ((fit.bic ?? 0) >= oneGroupBic) {
    warnings.push(`By BIC, one group describes these samples better than ${fit.k} groups do.`);
  }
  if (fit.details.scaledInResamples && options.resamplePenalty === 'automatic') {
    warnings.push(
      'The full penalties often wiped out a group in half-size resamples, so genes were ranked ' +
        'with penalties scaled to that size.',
    );
  }
  if (fit.features?.length === 0) {
    warnings.push(
      `No gene was selected in ${formatPercent(options.keepAbove)} of the resamples, so none ` +
        'can be said to separate these groups reliably.',
    );
  }
  return warnings;
}

export async function fit(
  input: Input,
  options: Options,
  context: Context,
): Promise<Searched<GroupFit<Model, Details>>> {
  const { values } = input.matrix;
  const problem = problemOf(values, options);
  const all = { rows: indices(values.rows), problem, refitted: false };
  const tried = numbersToTry(options, values.columns);
  const searches = tried.filter((k) => k > 1).map(freshSearch);
  const tuned = await context.stage('Choosing penalties', 0, 0.45).map(tuneTask, problem, searches);
  const { candidates, genes } = await twoSteps(
    input,
    all,
    tuned.filter((found) => found !== null),
    context.stage('Ranking genes', 0.45, 1),
  );
  const single = withoutResampling(oneGroup(problem));
  if (genes.refitted) single.final = oneGroup(genes.problem);
  if (tried.includes(1)) candidates.unshift(single);
  const trials = candidates.map((candidate) => {
    const { k, final, onAllGenes, ranking } = candidate;
    const kept = ranking.either.filter((share) => share >= options.keepAbove).length;
    return {
      ...{ ...candidate, score: final.bic, converged: final.converged, starts: onAllGenes.starts },
      sizes: labelCounts(labelsOf(final), k),
      figures: { 'BIC on all genes': onAllGenes.bic, 'Genes kept': kept },
    };
  });
  const modelled = genes.refitted
    ? `the ${counted(genes.rows.length, 'gene')} selected in at least ${formatPercent(options.keepAbove)} of resamples for some number of groups`
    : 'all genes';
  const note = `The first BIC is on ${modelled}, standardised. Compare values only within a column.`;
  const plan = {
    ...{ noun: GROUPS, criterion: { ...BY_BIC, note }, counts: tried, asked: options.k },
    remedy: 'lower any penalty that you have set',
    atLimit:
      'More may fit better still; genes that vary together also push this number up without there being groups.',
  };
  return chooseFit(plan, { trials, counts: tried }, (candidate): GroupFit<Model, Details> => {
    const described = describeCandidate(input, candidate, genes);
    const own = warningsFor(described, single.final.bic, options);
    if (candidate.onAllGenes.forced) own.push(FORCED_WARNING);
    return { ...described, warnings: [...input.warnings, ...own] };
  });
}
