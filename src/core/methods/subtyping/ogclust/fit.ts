import type { Cohort } from '@core/families/subtyping/cohort';
import { noSubtypesWarning, totalGain, weakSignalWarnings } from '@core/families/subtyping/tuning';
import type { Context } from '@core/analysis/tasks';
import { resample } from './bootstrap';
import { finish, undivided } from './finish';
import type { Study } from './mixture';
import { isDiffuse, type Options } from './options';
import { bicOf, type GridCell, type Result } from './result';
import type { Candidate } from './path';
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
      bic: bicOf(study, selection),
    };
  });
}

function warningsFor({ options }: Study, found: Search, candidate: Candidate): string[] {
  const warnings = found.crossValidated ? weakSignalWarnings(candidate) : [];
  if (isDiffuse(options, candidate.mixing)) {
    warnings.push(
      'Many weak genes predicted the outcome better than a few strong ones, so the signature is long and no one gene in it means much. For a shorter list, set the share of the penalty that drops genes to 0.5.',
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

export async function fitOgclust(
  cohort: Cohort,
  options: Options,
  context: Context,
): Promise<Result> {
  const study = { cohort, options };
  const found = await search(study, context.stage('Choosing subtypes and genes', 0, 0.8));
  const finishing = context.stage('Finishing the fit', 0.8, 0.85);
  const { chosen, finalists, finished } = await finishFinalists(study, found, finishing);
  const grid = gridOf(study, found);
  const completed = (result: Result, warnings: string[]): Result => {
    return { ...result, warnings, details: { ...result.details, grid } };
  };
  const results = finalists.flatMap((candidate) => {
    const result = finished.get(candidate);
    return result ? [completed(result, warningsFor(study, found, candidate))] : [];
  });
  if (!chosen) {
    return { ...completed(undivided(study), whyUndivided(study, found)), alternatives: results };
  }
  const [result] = results.splice(finalists.indexOf(chosen), 1);
  const resampling = await resample(study, chosen, context.stage('Resampling the genes', 0.85, 1));
  return { ...result, details: { ...result.details, resampling }, alternatives: results };
}
