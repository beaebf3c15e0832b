import { simplestAdequate, subtypeCounts } from '@core/families/subtyping/tuning';
import {
  isWorthReporting,
  leadOver,
  totalGain,
  tuningWeights,
} from '@core/models/cross-validation';
import type { Context } from '@core/analysis/tasks';
import { SCORE_MIXING } from '@core/models/penalised/tuning';
import { everySample, type Study } from './mixture';
import { DIFFUSE_MIXING, isDiffuse, mixingOf, triesDiffuse } from './options';
import { bestCandidate, describeTrial, followPath, type Candidate, type PathPlan } from './path';

export interface Search {
  candidates: Candidate[];
  crossValidated: boolean;
}

export interface Choice {
  /** The best for each number of subtypes that gave one. */
  finalists: Candidate[];
  /** Undefined when no subtypes are worth reporting. */
  chosen: Candidate | undefined;
}

/** A much longer list of genes has to gain this many times as much. */
const DIFFUSE_PREMIUM = 1.1;
const DIFFUSE_STARTS_AT = 0.75;

/**
 * The best of one path. When that may not stand, only one that predicts takes its place: some
 * weaker penalty always divides the samples, even in noise.
 */
function finalistOf(path: Candidate[], stands: (candidate: Candidate) => boolean): Candidate[] {
  const filled = path.filter((candidate) => candidate.filled);
  const best = bestCandidate(filled);
  if (best && stands(best)) return [best];
  const next = bestCandidate(filled.filter(stands));
  return next && isWorthReporting(next) ? [next] : [];
}

function bestOfEachK(candidates: Candidate[], stands: (candidate: Candidate) => boolean) {
  return [...new Set(candidates.map(({ k }) => k))].flatMap((k) =>
    finalistOf(
      candidates.filter((candidate) => candidate.k === k),
      stands,
    ),
  );
}

/** Chooses the number of subtypes, the penalty and whether to refit, among those that may stand. */
export function choose(
  { options, grades }: Study,
  candidates: Candidate[],
  stands: (candidate: Candidate) => boolean,
): Choice {
  const ofKind = (diffuse: boolean) =>
    bestOfEachK(
      candidates.filter(({ mixing }) => isDiffuse(options, mixing) === diffuse),
      stands,
    );
  const finalists = ofKind(false);
  const best = simplestAdequate(finalists);
  const diffuse = ofKind(true).find(isWorthReporting);
  // On real cohorts a score of many genes is the steadier, so there the short list has to prove itself.
  const prevails = (long: Candidate, short: Candidate) =>
    grades ? leadOver(short, long) <= 1 : totalGain(long) > DIFFUSE_PREMIUM * totalGain(short);
  if (diffuse && (!best || prevails(diffuse, best))) {
    const others = finalists.filter(({ k }) => k !== diffuse.k);
    return { finalists: [...others, diffuse].sort((a, b) => a.k - b.k), chosen: diffuse };
  }
  const mayBeOne = (options.k?.[0] ?? 1) === 1;
  return { finalists, chosen: best && (isWorthReporting(best) || !mayBeOne) ? best : undefined };
}

/** Cross-validates paths of penalties, for more subtypes until they stop helping. */
export async function search(study: Study, context: Context): Promise<Search> {
  const { cohort, options } = study;
  const counts = study.grades ? [2] : subtypeCounts(cohort, options.k);
  const isKFixed = (options.k?.[0] ?? 1) > 1 && counts.length === 1;
  const crossValidated =
    options.division !== 'likeliest' ||
    !isKFixed ||
    options.lambda === null ||
    options.refit === 'auto';
  const folds = crossValidated ? tuningWeights(cohort, context.random.fork('folds')) : [];
  const weightings = [everySample(cohort), ...folds];
  const candidates: Candidate[] = [];
  let leader: Candidate | undefined;

  for (const [at, k] of counts.entries()) {
    const share = DIFFUSE_STARTS_AT / counts.length;
    const stage = context.stage(describeTrial(study, k), at * share, (at + 1) * share);
    const plan = { k, mixing: mixingOf(options), refit: options.refit };
    candidates.push(...(await followPath(study, plan, weightings, stage)));
    leader = simplestAdequate(bestOfEachK(candidates, () => true));
    const improved = leader?.k === k && isWorthReporting(leader);
    if (options.k === null && at > 0 && !improved) break;
  }

  // A refit that won shows that a few genes carry the signal.
  if (
    leader &&
    triesDiffuse(options) &&
    (study.grades || !(leader.refitted && isWorthReporting(leader)))
  ) {
    const stage = context.stage('Trying a signature of many weak genes', DIFFUSE_STARTS_AT, 1);
    const plan: PathPlan = {
      k: leader.k,
      mixing: study.grades ? SCORE_MIXING : DIFFUSE_MIXING,
      refit: 'never',
    };
    candidates.push(...(await followPath(study, plan, weightings, stage)));
  }
  return { candidates, crossValidated };
}
