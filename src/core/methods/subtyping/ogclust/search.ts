import { outcomeResiduals } from '@core/analysis/subtyping/outcome-model';
import {
  highestGain,
  leadOver,
  simplestAdequate,
  subtypeCounts,
  totalGain,
  tuningWeights,
} from '@core/analysis/subtyping/tuning';
import type { Context } from '@core/analysis/tasks';
import type { MultinomialFit } from '@core/models/multinomial/fit';
import { rowOf } from '@core/numeric/matrix';
import { correlation, indices, sum } from '@core/numeric/vector';
import { everySample, type Study } from './mixture';
import { mixingOf } from './options';
import { fitStretch, type PathPoint, type Trial } from './path';

export interface Candidate {
  k: number;
  lambda: number;
  refitted: boolean;
  /** The penalised fit to all samples, which selects the genes. */
  selection: MultinomialFit;
  gains: Float64Array;
  /** It has genes, and no subtype is nearly empty. */
  usable: boolean;
}

const PENALTY_RATIO = 0.84;
const PENALTIES_PER_STRETCH = 4;
const MOST_STRETCHES = 5;
const SMALLEST_SUBTYPE = 3;

/** From about where the gene most correlated with the outcome enters, downwards. */
function penaltyStretches({ cohort, options }: Study): number[][] {
  if (options.lambda !== null) return [[options.lambda]];
  const residuals = outcomeResiduals(cohort, everySample(cohort), options.loss !== 'squared');
  const { values } = cohort.genes;
  const strongest = indices(values.rows).reduce(
    (most, gene) => Math.max(most, Math.abs(correlation(rowOf(values, gene), residuals)) || 0),
    0.01,
  );
  const top = ((options.penalty === 'group' ? 0.5 : 0.35) * strongest) / mixingOf(options);
  return indices(MOST_STRETCHES).map((stretch) =>
    indices(PENALTIES_PER_STRETCH).map(
      (step) => top * PENALTY_RATIO ** (stretch * PENALTIES_PER_STRETCH + step),
    ),
  );
}

/** `points` is the fit to all samples, then one per fold. */
function candidatesAt(
  { options }: Study,
  k: number,
  lambda: number,
  points: PathPoint[],
): Candidate[] {
  const selection = points[0].penalised.fit;
  const kinds = options.refit === 'always' ? [true] : [false, true];
  return kinds.flatMap((refitted) => {
    const trials = points.flatMap(
      (point): Trial | [] => (refitted ? point.refitted : point.penalised) ?? [],
    );
    if (trials.length < points.length) return [];
    const gains = trials[0].gains.map((_, sample) =>
      sum(trials.map((trial) => trial.gains[sample])),
    );
    const usable = selection.features.length > 0 && trials[0].smallestSubtype >= SMALLEST_SUBTYPE;
    return [{ k, lambda, refitted, selection, gains, usable }];
  });
}

const bestOfKind = (candidates: Candidate[], refitted: boolean): Candidate | undefined =>
  highestGain(candidates.filter((candidate) => candidate.refitted === refitted));

/** The refit is the less stable, so it has to be clearly better. */
function bestCandidate(candidates: Candidate[]): Candidate | undefined {
  const usable = candidates.filter((candidate) => candidate.usable);
  return simplestAdequate([false, true].flatMap((refitted) => bestOfKind(usable, refitted) ?? []));
}

/** Whether weaker penalties, with and without the refit, could still do better. */
function prospects(
  candidates: Candidate[],
  lambdas: number[],
): { penalised: boolean; refitted: boolean } {
  const withGenes = candidates.filter(({ selection }) => selection.features.length > 0);
  const [penalised, refitted] = [false, true].map((kind) => bestOfKind(withGenes, kind));
  const isOpen = (best?: Candidate) => !best || lambdas.slice(-2).includes(best.lambda);
  const outclassed = penalised && refitted && leadOver(refitted, penalised) > 2;
  const lastWasRefitted = candidates[candidates.length - 1].refitted;
  return {
    penalised: isOpen(penalised) && !outclassed,
    refitted: isOpen(refitted) && lastWasRefitted,
  };
}

async function followPath(
  study: Study,
  k: number,
  stretches: number[][],
  weightings: Float64Array[],
  context: Context,
): Promise<Candidate[]> {
  const { cohort, options } = study;
  const candidates: Candidate[] = [];
  let ends: MultinomialFit[] = [];
  let refit = options.refit !== 'never';
  for (const [at, lambdas] of stretches.entries()) {
    const items = weightings.map((weights, fold) => {
      return { key: `${at}/${fold}`, k, weights, lambdas, earlier: ends[fold] ?? null, refit };
    });
    const stage = context.stage(`Trying ${k} subtypes`, 1 - 2 ** -at, 1 - 2 ** -(at + 1));
    const paths = await stage.map(fitStretch, study, items);
    lambdas.forEach((lambda, step) => {
      candidates.push(
        ...candidatesAt(
          study,
          k,
          lambda,
          paths.map((path) => path[step]),
        ),
      );
    });
    ends = paths.map((path) => path[lambdas.length - 1].penalised.fit);
    const open = prospects(candidates, lambdas);
    const saturated = ends[0].features.length >= cohort.ids.length;
    // A weak signal spread over many genes can show only after the first few have done harm.
    const tooEarly = at === 0;
    refit &&= open.refitted || tooEarly;
    const goOn = options.refit === 'always' ? refit : open.penalised || refit || tooEarly;
    if (saturated || !goOn) break;
  }
  return candidates;
}

export interface Search {
  candidates: Candidate[];
  /** The best for each number of subtypes that gave one. */
  finalists: Candidate[];
  /** Undefined when no gene is worth selecting. */
  chosen: Candidate | undefined;
  crossValidated: boolean;
}

/** Chooses the number of subtypes, the penalty and whether to refit, by cross-validation. */
export async function search(study: Study, context: Context): Promise<Search> {
  const { cohort, options } = study;
  const counts = subtypeCounts(cohort, options.k);
  const mayBeOne = (options.k?.[0] ?? 1) === 1;
  const crossValidated =
    mayBeOne || counts.length > 1 || options.lambda === null || options.refit === 'auto';
  const folds = crossValidated ? tuningWeights(cohort, context.random.fork('folds')) : [];
  const stretches = penaltyStretches(study);
  const candidates: Candidate[] = [];
  const finalists: Candidate[] = [];
  for (const [at, k] of counts.entries()) {
    const stage = context.stage(
      `Trying ${k} subtypes`,
      at / counts.length,
      (at + 1) / counts.length,
    );
    const path = await followPath(study, k, stretches, [everySample(cohort), ...folds], stage);
    candidates.push(...path);
    const finalist = bestCandidate(path);
    if (finalist) finalists.push(finalist);
    const leader = simplestAdequate(finalists);
    const improved = leader?.k === k && totalGain(leader) > 0;
    if (options.k === null && at > 0 && !improved) break;
  }
  const best = simplestAdequate(finalists);
  const chosen = best && (totalGain(best) > 0 || !mayBeOne) ? best : undefined;
  return { candidates, finalists, chosen, crossValidated };
}
