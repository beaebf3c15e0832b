import type { Cohort } from '@core/families/subtyping/cohort';
import { NOTHING_FOUND, totalGain, weakSignalWarnings } from '@core/families/subtyping/tuning';
import type { Context } from '@core/analysis/tasks';
import { resample } from './bootstrap';
import type { Study } from './mixture';
import { isDiffuse, type Options } from './options';
import { bicOf, finish, type GridCell, type Result } from './result';
import { SMALLEST_SUBTYPE, type Candidate } from './path';
import { search, type Search } from './search';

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

function warningsFor({ cohort, options }: Study, found: Search, candidate?: Candidate): string[] {
  if (!candidate) {
    if (options.k?.[1] === 1) return [];
    if (found.finalists.length > 0 || !options.k) return [NOTHING_FOUND];
    return [
      'No fit with the number of subtypes asked for both kept a gene and filled every subtype, so none is ' +
        'reported. Try fewer subtypes or a weaker penalty.',
    ];
  }
  const warnings = found.crossValidated ? weakSignalWarnings(candidate) : [];
  if (!candidate.filled) {
    warnings.push(
      `A subtype has fewer than ${SMALLEST_SUBTYPE} samples: the data do not support this many subtypes.`,
    );
  }
  if (isDiffuse(options, candidate.mixing)) {
    warnings.push(
      'Many weak genes predicted the outcome better than a few strong ones, so the signature is long and no one gene in it means much. For a shorter list, set the share of the penalty that drops genes to 0.5.',
    );
  }
  if (cohort.outcome.kind === 'binary') {
    warnings.push(
      'With a yes/no outcome, subtypes that have seen the outcome mostly repeat it. Use the subtypes from genes alone.',
    );
  }
  return warnings;
}

export async function fitOgclust(
  cohort: Cohort,
  options: Options,
  context: Context,
): Promise<Result> {
  const study = { cohort, options };
  const found = await search(study, context.stage('Choosing subtypes and genes', 0, 0.8));
  const { chosen } = found;
  const shown = [chosen, ...found.finalists.filter((candidate) => candidate !== chosen)];
  const items = shown.map((candidate) => ({ key: String(candidate?.k ?? 1), candidate }));
  const results = await context.stage('Finishing the fit', 0.8, 0.85).map(finish, study, items);
  const grid = gridOf(study, found);
  for (const [at, result] of results.entries()) {
    result.details.grid = grid;
    result.warnings = warningsFor(study, found, shown[at]);
  }
  const [result, ...alternatives] = results;
  if (chosen)
    result.details.resampling = await resample(
      study,
      chosen,
      context.stage('Resampling the genes', 0.85, 1),
    );
  return { ...result, alternatives };
}
