import {
  isWorthReporting,
  simplestAdequate,
  subtypeCounts,
  totalGain,
  tuningWeights,
} from '@core/families/subtyping/tuning';
import type { Context } from '@core/analysis/tasks';
import { everySample, type Study } from './mixture';
import { DIFFUSE_MIXING, mixingOf, triesDiffuse } from './options';
import { bestCandidate, followPath, type Candidate } from './path';

export interface Search {
  candidates: Candidate[];
  /** The best for each number of subtypes that gave one. */
  finalists: Candidate[];
  /** Undefined when no gene is worth selecting. */
  chosen: Candidate | undefined;
  crossValidated: boolean;
}

/** A much longer list of genes has to gain this many times as much. */
const DIFFUSE_PREMIUM = 1.1;
const DIFFUSE_STARTS_AT = 0.75;

/** Chooses the number of subtypes, the penalty and whether to refit, by cross-validation. */
export async function search(study: Study, context: Context): Promise<Search> {
  const { cohort, options } = study;
  const counts = subtypeCounts(cohort, options.k);
  const mayBeOne = (options.k?.[0] ?? 1) === 1;
  const isKFixed = !mayBeOne && counts.length === 1;
  const crossValidated = !isKFixed || options.lambda === null || options.refit === 'auto';
  const folds = crossValidated ? tuningWeights(cohort, context.random.fork('folds')) : [];
  const weightings = [everySample(cohort), ...folds];
  const candidates: Candidate[] = [];
  const finalists: Candidate[] = [];

  for (const [at, k] of counts.entries()) {
    const share = DIFFUSE_STARTS_AT / counts.length;
    const stage = context.stage(`Trying ${k} subtypes`, at * share, (at + 1) * share);
    const path = await followPath(
      study,
      { k, mixing: mixingOf(options), refit: options.refit },
      weightings,
      stage,
    );
    candidates.push(...path);
    const finalist =
      bestCandidate(path.filter(({ filled }) => filled)) ?? (isKFixed && bestCandidate(path));
    if (finalist) finalists.push(finalist);
    const leader = simplestAdequate(finalists);
    const improved = leader?.k === k && isWorthReporting(leader);
    if (options.k === null && at > 0 && !improved) break;
  }

  let best = simplestAdequate(finalists);
  // A refit that won shows that a few genes carry the signal.
  if (best && triesDiffuse(options) && !(best.refitted && isWorthReporting(best))) {
    const stage = context.stage('Trying a signature of many weak genes', DIFFUSE_STARTS_AT, 1);
    const path = await followPath(
      study,
      { k: best.k, mixing: DIFFUSE_MIXING, refit: 'never' },
      weightings,
      stage,
    );
    candidates.push(...path);
    const diffuse = bestCandidate(path.filter(({ filled }) => filled));
    if (
      diffuse &&
      isWorthReporting(diffuse) &&
      totalGain(diffuse) > DIFFUSE_PREMIUM * totalGain(best)
    ) {
      finalists[finalists.indexOf(best)] = diffuse;
      best = diffuse;
    }
  }
  const chosen = best && (isWorthReporting(best) || !mayBeOne) ? best : undefined;
  return { candidates, finalists, chosen, crossValidated };
}
