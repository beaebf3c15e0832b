import type { Cohort } from '@core/families/subtyping/cohort';
import {
  noSubtypesWarning,
  subtypeCounts,
  weakSignalWarnings,
  withEdgeWarning,
} from '@core/families/subtyping/tuning';
import { totalGain } from '@core/models/cross-validation';
import type { Context } from '@core/analysis/tasks';
import { resample } from './bootstrap';
import { finish, undivided } from './finish';
import type { Study } from './mixture';
import { isDiffuse, type Options } from './options';
import { bicOf, type GridCell, type Result } from './result';
import type { Candidate } from './path';
import { cutRanges, outcomeGrades, rangeCount, rangesPredictBetter } from './ranges';
import { choose, search, type Search } from './search';

function gridOf(study: Study, { candidates, crossValidated }: Search): GridCell[] {
  if (!crossValidated) return [];
  return candidates.map((candidate) => {
    const { k, lambda, mixing, refitted, selection } = candidate;
    return {
      k,
      lambda,
      mixing,
      refitted,
      genes: selection.features.length,
      gain: totalGain(candidate),
      bic: study.grades ? null : bicOf(study, selection),
    };
  });
}

function warningsFor({ options, grades }: Study, found: Search, candidate: Candidate): string[] {
  const warnings = found.crossValidated ? weakSignalWarnings(candidate) : [];
  if (isDiffuse(options, candidate.mixing)) {
    const finding = grades
      ? 'A few strong genes did not predict the outcome clearly better than many weak ones'
      : 'Many weak genes predicted the outcome better than a few strong ones';
    warnings.push(
      `${finding}, so the signature is long and no one gene in it means much. The checks look for a short one; or set the share of the penalty that drops genes to 0.5.`,
    );
  }
  return warnings;
}

function whyUndivided({ options }: Study, { candidates, crossValidated }: Search): string[] {
  if (options.k?.[1] === 1) return [];
  if (crossValidated) return [noSubtypesWarning(candidates)];
  return [
    'No fit with the number of subtypes asked for both kept a gene and filled every subtype, so none is ' +
      'reported. Try fewer subtypes or a weaker penalty.',
  ];
}

/** A finalist that breaks the rules once it is fitted in full is struck out, and the choice made again. */
async function finishFinalists(study: Study, { candidates }: Search, context: Context) {
  const finished = new Map<Candidate, Result | null>();
  const stands = (candidate: Candidate) => candidate.divides && finished.get(candidate) !== null;
  for (;;) {
    const choice = choose(study, candidates, stands);
    const waiting = choice.finalists.filter((candidate) => !finished.has(candidate));
    if (waiting.length === 0) return { ...choice, finished };
    const items = waiting.map((candidate) => ({ key: `${candidate.k}`, candidate }));
    const results = await context.map(finish, study, items);
    waiting.forEach((candidate, at) => finished.set(candidate, results[at]));
  }
}

/** What one kind of model has to report: nothing when `chosen` is undefined. */
interface Contender {
  study: Study;
  found: Search;
  chosen: Candidate | undefined;
  /** The chosen one first, if there is one. */
  results: Result[];
}

function completed(study: Study, found: Search, result: Result, warnings: string[]): Result {
  const division = result.model.score ? 'ranges' : 'likeliest';
  return {
    ...result,
    warnings,
    summary: { ...result.summary, ...(result.k > 1 && { division }) },
    details: { ...result.details, grid: gridOf(study, found) },
  };
}

/** A stage's name seeds its draws, so under one name both models are tuned on the same folds. */
const SEARCHING = 'Choosing subtypes and genes';

/** `end` is how much of the whole fit is done after it. */
async function fitMixture(study: Study, context: Context, end: number): Promise<Contender> {
  const found = await search(study, context.stage(SEARCHING, 0, end - 0.05));
  const finishing = context.stage('Finishing the fit', end - 0.05, end);
  const { chosen, finalists, finished } = await finishFinalists(study, found, finishing);
  const others = finalists.filter((candidate) => candidate !== chosen);
  const results = (chosen ? [chosen, ...others] : others).flatMap((candidate) => {
    const result = finished.get(candidate);
    return result ? [completed(study, found, result, warningsFor(study, found, candidate))] : [];
  });
  return { study, found, chosen, results };
}

/** `rival` is the mixture's choice, which ranges have to beat. */
async function fitRanges(
  plain: Study,
  rival: Candidate | undefined,
  context: Context,
  start: number,
): Promise<Contender> {
  const grades = outcomeGrades(plain);
  const study = { ...plain, grades };
  const found = await search(study, context.stage(SEARCHING, start, 0.8));
  const { chosen } = choose(study, found.candidates, () => true);
  const nothing = { study, found, chosen: undefined, results: [] };
  const k = rangeCount(study);
  if (!chosen || (rival && !rangesPredictBetter(grades, chosen, k, rival))) return nothing;
  const counts = [...new Set([k, ...subtypeCounts(study.cohort, study.options.k ?? [2, k + 1])])];
  const [cut] = await context
    .stage('Cutting the score into ranges', 0.8, 0.85)
    .map(cutRanges, study, [{ key: 'score', candidate: chosen, counts }]);
  const warnings = warningsFor(study, found, chosen);
  const results = cut.flatMap((result) =>
    result ? [completed(study, found, result, warnings)] : [],
  );
  return cut[0] ? { study, found, chosen, results } : nothing;
}

async function contend(study: Study, context: Context): Promise<Contender> {
  const { division, k } = study.options;
  if (division === 'likeliest' || k?.[1] === 1) return fitMixture(study, context, 0.85);
  if (division === 'ranges') return fitRanges(study, undefined, context, 0);
  const mixture = await fitMixture(study, context, 0.65);
  const ranges = await fitRanges(study, mixture.chosen, context, 0.65);
  return ranges.chosen ? ranges : mixture;
}

export async function fitOgclust(
  cohort: Cohort,
  options: Options,
  context: Context,
): Promise<Result> {
  const plain = { cohort, options };
  const { study, found, chosen, results } = await contend(plain, context);
  if (!chosen) {
    const result = completed(study, found, undivided(plain), whyUndivided(study, found));
    return { ...result, alternatives: results };
  }
  const [best, ...alternatives] = results;
  // The number of ranges follows from the cohort's size, not from a search.
  const result = study.grades ? best : withEdgeWarning(best, subtypeCounts(cohort, options.k));
  const resampling = await resample(study, chosen, context.stage('Resampling the genes', 0.85, 1));
  return { ...result, details: { ...result.details, resampling }, alternatives };
}
