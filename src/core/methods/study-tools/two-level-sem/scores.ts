import { cholesky } from '@core/numeric/cholesky';
import { cellOf, columnOf, submatrix, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { indices } from '@core/numeric/vector';
import { Layout } from './layout';
import { Objective } from './objective';
import type { Role } from './specification';
import type { Estimated } from './uncertainty';

/** Each array holds the subjects' expected values, given their data. */
export interface TraitScores {
  /** By wave. */
  scores: Float64Array[];
  stable: Float64Array | null;
  /** By wave: what its equation leaves of an outcome trait. */
  residuals: Float64Array[];
  /** By wave: what the traits leave of its first item. */
  itemResiduals: Float64Array[];
}

export interface Latent {
  traits: TraitScores[];
  /** The levels whose covariances no real traits could have. */
  improper: ('wave' | 'stable')[];
}

export function describeLatent(
  { study, options, model, solution }: Estimated,
  meanRecords: Matrix,
): Latent {
  const objective = new Objective(study, model);
  const point = objective.requirePoint(solution.values);
  const layout = new Layout(study, options.terms);
  const forms = multiplyByTransposed(meanRecords, objective.derivatives(point).forms);
  const expected = (variable: number) => columnOf(forms, model.causalOrder.length + variable);
  const residual = (variable: number, role: Role) => {
    const at = model.parameters.findIndex(
      (one) => one.role === role && one.slots[0].to === variable,
    );
    const fixed = model.fixed.find(({ kind, to }) => kind === 'covariance' && to === variable);
    const variance = solution.values[at] ?? fixed?.weight ?? 0;
    return columnOf(forms, variable).map((pull) => variance * pull);
  };
  const { covariance } = point.implied;
  const varies = (variable: number) => cellOf(covariance, variable, variable) > 0;
  const waves = indices(study.waves.length);
  const traits = study.traits.map(({ items, isOutcome }, trait) => ({
    scores: waves.map((wave) => expected(layout.trait(trait, wave))),
    stable: varies(layout.stableTrait(trait)) ? expected(layout.stableTrait(trait)) : null,
    residuals: isOutcome
      ? waves.map((wave) => residual(layout.trait(trait, wave), 'trait variance'))
      : [],
    itemResiduals: waves.map((wave) => residual(layout.answer(items[0], wave), 'error variance')),
  }));
  const variables = {
    wave: waves.flatMap((wave) => layout.predictors.map((trait) => layout.trait(trait, wave))),
    stable: model.parameters
      .filter(({ role }) => role === 'stable variance')
      .map(({ slots }) => slots[0].to),
  };
  const improper = (['wave', 'stable'] as const).filter(
    (level) => !cholesky(submatrix(covariance, variables[level])),
  );
  return { traits, improper };
}
