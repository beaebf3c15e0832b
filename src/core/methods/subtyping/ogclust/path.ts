import { outcomeCorrelations } from '@core/families/subtyping/outcome-model';
import { highestGain, simplestAdequate } from '@core/families/subtyping/tuning';
import { leadOver, totalGain } from '@core/models/cross-validation';
import type { Context } from '@core/analysis/tasks';
import type { MultinomialFit } from '@core/models/multinomial/fit';
import { SCORE_MIXING } from '@core/models/penalised/tuning';
import { extent, indices, sum } from '@core/numeric/vector';
import { everySample, geneEmphasis, type Standing, type Strength, type Study } from './mixture';
import type { Options } from './options';
import { fitStretch, type PathPoint, type Trial } from './stretch';

export interface PathPlan {
  k: number;
  mixing: number;
  refit: Options['refit'];
}

export interface Candidate extends Strength, Standing {
  k: number;
  refitted: boolean;
  /** The penalised fit to all samples, which selects the genes. */
  selection: MultinomialFit;
  /** What was judged: that fit, or its refit. */
  fit: MultinomialFit;
  gains: Float64Array;
  /** Where each sample was put when it was held out: the rank of its subtype, or its score. */
  places: Float64Array;
}

const PENALTY_RATIO = 0.84;
const PENALTIES_PER_STRETCH = 4;
const MOST_STRETCHES = 5;
/** A weaker penalty that adds less than this share of the gain is not worth its extra genes. */
const NEGLIGIBLE_SHARE = 0.02;

export const describeTrial = ({ grades }: Study, k: number): string =>
  grades ? 'Trying one gene score' : `Trying ${k} subtypes`;

/** From about where the gene most correlated with the outcome enters, downwards. */
function penaltyStretches(study: Study, mixing: number): number[][] {
  const { cohort, options } = study;
  if (options.lambda !== null) return [[options.lambda]];
  const correlations = outcomeCorrelations(cohort, everySample(cohort), options.loss !== 'squared');
  const [, strongest] = extent(
    geneEmphasis(study, mixing).map((emphasis, gene) => emphasis * correlations[gene]),
  );
  // Grades vary half as much as the memberships of two subtypes, and pull on a gene half as hard.
  const pull = (options.penalty === 'group' ? 0.5 : 0.35) * (study.grades ? 0.5 : 1);
  const top = (pull * Math.max(strongest, 0.01)) / mixing;
  // Ridge's best strength can lie anywhere over three powers of ten, and matters less.
  const ratio = mixing === SCORE_MIXING ? PENALTY_RATIO ** 2 : PENALTY_RATIO;
  return indices(MOST_STRETCHES).map((stretch) =>
    indices(PENALTIES_PER_STRETCH).map(
      (step) => top * ratio ** (stretch * PENALTIES_PER_STRETCH + step),
    ),
  );
}

/** `points` is the fit to all samples, then one per fold. */
function candidatesAt(
  { k, mixing, refit }: PathPlan,
  lambda: number,
  points: PathPoint[],
): Candidate[] {
  const selection = points[0].penalised.fit;
  if (selection.features.length === 0) return [];
  return (refit === 'always' ? [true] : [false, true]).flatMap((refitted) => {
    const trials = points.flatMap(
      (point): Trial | [] => (refitted ? point.refitted : point.penalised) ?? [],
    );
    if (trials.length < points.length) return [];
    const [gains, places] = (['gains', 'places'] as const).map((part) =>
      trials[0][part].map((_, sample) => sum(trials.map((trial) => trial[part][sample]))),
    );
    return [{ ...trials[0], k, lambda, mixing, refitted, selection, gains, places }];
  });
}

function bestOfKind(path: Candidate[], refitted: boolean): Candidate | undefined {
  const candidates = path.filter((candidate) => candidate.refitted === refitted);
  const best = highestGain(candidates);
  if (!best || refitted) return best;
  const enough = totalGain(best) - NEGLIGIBLE_SHARE * Math.abs(totalGain(best));
  return candidates.find((candidate) => totalGain(candidate) >= enough);
}

/** The refit is the less stable, so it has to be clearly better. */
export function bestCandidate(path: Candidate[]): Candidate | undefined {
  return simplestAdequate([false, true].flatMap((refitted) => bestOfKind(path, refitted) ?? []));
}

/** Whether penalties weaker than these, without and with the refit, could still do better. */
function prospects(
  path: Candidate[],
  lambdas: number[],
): { penalised: boolean; refitted: boolean } {
  const [penalised, refitted] = [false, true].map((kind) => bestOfKind(path, kind));
  const isOpen = (best?: Candidate) => !best || lambdas.slice(-2).includes(best.lambda);
  const outclassed = penalised && refitted && leadOver(refitted, penalised) > 2;
  return {
    penalised: isOpen(penalised) && !outclassed,
    refitted: isOpen(refitted) && (path.at(-1)?.refitted ?? true),
  };
}

/**
 * Weakens the penalty until held-out samples stop gaining. `weightings` is all samples, then the
 * folds. Fits without genes are left out.
 */
export async function followPath(
  study: Study,
  plan: PathPlan,
  weightings: Float64Array[],
  context: Context,
): Promise<Candidate[]> {
  const { k, mixing } = plan;
  const path: Candidate[] = [];
  let ends: MultinomialFit[] = [];
  let refit = plan.refit !== 'never';
  for (const [at, lambdas] of penaltyStretches(study, mixing).entries()) {
    const items = weightings.map((weights, fold) => {
      return {
        key: `${at}/${fold}`,
        k,
        weights,
        lambdas,
        mixing,
        earlier: ends[fold] ?? null,
        refit,
      };
    });
    const stage = context.stage(describeTrial(study, k), 1 - 2 ** -at, 1 - 2 ** -(at + 1));
    const stretches = await stage.map(fitStretch, study, items);
    lambdas.forEach((lambda, step) => {
      path.push(
        ...candidatesAt(
          plan,
          lambda,
          stretches.map((points) => points[step]),
        ),
      );
    });
    ends = stretches.map((points) => points[lambdas.length - 1].penalised.fit);
    // A weak signal spread over many genes can show only after the first few have done harm.
    if (at === 0) continue;
    const open = prospects(path, lambdas);
    refit &&= open.refitted;
    if (!refit && (plan.refit === 'always' || !open.penalised)) break;
  }
  return path;
}
