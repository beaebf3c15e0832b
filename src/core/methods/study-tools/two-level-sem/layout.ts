import { indices } from '@core/numeric/vector';
import type { Study } from './input';
import type { Options } from './options';

/** The product of two predictor traits at one wave; a square when they are the same. */
export interface Product {
  name: string;
  wave: number;
  variables: [number, number];
  regressor: number;
}

/**
 * Where everything stands. Variables: answers, predictor traits, outcome traits, the items' stable
 * parts, stable traits. Regressors: 1, covariates, products, and then one per estimated cut point.
 */
export class Layout {
  readonly predictors: number[];
  readonly outcomes: number[];
  readonly products: Product[];
  /** Predictor traits are drawn, and so count as measured, only when they are multiplied. */
  readonly measured: number;
  readonly firstCutRegressor: number;
  private readonly cells: number;

  constructor(
    private readonly study: Study,
    terms: Options['terms'],
  ) {
    const { traits, waves, covariates } = study;
    this.cells = study.answers.columns;
    this.predictors = indices(traits.length).filter((trait) => !traits[trait].isOutcome);
    this.outcomes = indices(traits.length).filter((trait) => traits[trait].isOutcome);
    const pairs = this.predictors
      .flatMap((a) => this.predictors.filter((b) => b >= a).map((b) => [a, b]))
      .filter(([a, b]) => terms === 'both' || terms === (a === b ? 'squares' : 'products'));
    const firstProduct = this.covariate(covariates.length, 0);
    this.products = waves.flatMap((_, wave) =>
      pairs.map(([a, b], at) => ({
        name: a === b ? `${traits[a].name} squared` : `${traits[a].name} × ${traits[b].name}`,
        wave,
        variables: [this.trait(a, wave), this.trait(b, wave)],
        regressor: firstProduct + wave * pairs.length + at,
      })),
    );
    this.firstCutRegressor = firstProduct + this.products.length;
    this.measured = this.cells + (pairs.length > 0 ? waves.length * this.predictors.length : 0);
  }

  answer(item: number, wave: number): number {
    return wave * this.study.items.length + item;
  }

  trait(trait: number, wave: number): number {
    const { predictors, outcomes, cells } = this;
    if (trait >= outcomes.length) return cells + wave * predictors.length + trait - outcomes.length;
    return cells + this.study.waves.length * predictors.length + wave * outcomes.length + trait;
  }

  stableItem(item: number): number {
    return this.cells + this.study.waves.length * this.study.traits.length + item;
  }

  stableTrait(trait: number): number {
    return this.stableItem(this.study.items.length) + trait;
  }

  /** A regressor. `wave` is 0 for a covariate that does not change. */
  covariate(covariate: number, wave: number): number {
    const before = this.study.covariates.slice(0, covariate);
    return before.reduce((position, { values }) => position + values.columns, 1 + wave);
  }

  causalOrder(): number[] {
    const { items, traits, waves } = this.study;
    return [
      ...traits.map((_, trait) => this.stableTrait(trait)),
      ...items.map((_, item) => this.stableItem(item)),
      ...indices(waves.length * traits.length).map((at) => this.cells + at),
      ...indices(this.cells),
    ];
  }
}
