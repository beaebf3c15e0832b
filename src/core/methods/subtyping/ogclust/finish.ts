import { defineTask } from '@core/analysis/tasks';
import { fitMultinomial, type MultinomialFit } from '@core/models/multinomial/fit';
import { emptyModel } from '@core/models/multinomial/model';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { argMin } from '@core/numeric/vector';
import { everySample, withMixture, type Study } from './mixture';
import { mixingOf, type Options } from './options';
import type { Candidate } from './path';
import { resultOf, type Result } from './result';

export const finalLimits = ({ iterations }: Options): Stopping => ({
  maxIterations: iterations,
  tolerance: 1e-6,
});

/** Takes a candidate to full convergence. Null if it then loses its genes or a subtype. */
export const finish = defineTask(
  'ogclust/finish',
  (study: Study, { candidate }: { key: string; candidate: Candidate }): Result | null =>
    withMixture(study, candidate, everySample(study.cohort), (mixture) => {
      const limits = finalLimits(study.options);
      const { lambda, mixing, refitted, selection } = candidate;
      const ifSound = (fit: MultinomialFit) =>
        mixture.standing().divides ? [resultOf(mixture, fit, { lambda, mixing, refitted })] : [];
      const penalised = fitMultinomial(mixture.penalised(candidate), selection, limits);
      if (!refitted) return ifSound(penalised).at(0) ?? null;
      // Run to its end, a strong penalty can dissolve a subtype that the search's own refit kept.
      const refits = [penalised, candidate.fit].flatMap((start) =>
        ifSound(mixture.refit(start, limits)),
      );
      return refits[argMin(refits.map(({ bic }) => bic ?? Infinity))] ?? null;
    }),
);

/** The covariates alone. */
export function undivided(study: Study): Result {
  const plan = { k: 1, mixing: mixingOf(study.options) };
  return withMixture(study, plan, everySample(study.cohort), (mixture) => {
    const start = emptyModel(1, mixture.regression.fit(mixture.weights).parameters);
    return resultOf(mixture, mixture.refit(start, finalLimits(study.options)), null);
  });
}
