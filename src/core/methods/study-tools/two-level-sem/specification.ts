import { indices } from '@core/numeric/vector';
import type { Study } from './input';
import { Layout, type Product } from './layout';
import type { LinearSystem, Slot } from './linear-system';
import type { Options } from './options';
import { summariseItems, type ItemSummary } from './starting-values';

export type Role =
  | 'effect'
  | 'loading'
  | 'trait variance'
  | 'trait covariance'
  | 'error variance'
  | 'stable loading'
  | 'stable variance'
  | 'stable covariance'
  | 'stable item variance'
  | 'item effect'
  | 'mean'
  | 'cut point';

export interface Label {
  role: Role;
  /** Null for a variance, a mean or a cut point. */
  source: string | null;
  target: string;
  /** Null when it holds at every wave, or spans two. */
  wave: number | null;
  /** Of an effect: how many waves earlier its source is. */
  lag?: number;
}

export interface Parameter extends Label {
  start: number;
  /** Its smallest value. */
  floor: number;
  slots: Slot[];
}

/**
 * An answer is written as a remainder plus each neighbouring cut point times a weight, which says
 * where in its category it lies. The weights are regressors, so cut points have ordinary scores.
 */
export interface FreeCut {
  cell: number;
  /** Its position among the item's cuts. */
  cut: number;
  parameter: number;
  regressor: number;
}

export interface Specification extends LinearSystem {
  parameters: Parameter[];
  products: Product[];
  freeCuts: FreeCut[];
}

export type Levels = 1 | 2;

/** Of an item's variance: no error variance goes below this, so that draws can still move. */
const SMALLEST_ERROR = 0.002;

const slot = (kind: Slot['kind'], to: number, from: number, weight = 1): Slot => {
  return { kind, to, from, weight };
};
const varianceSlot = (variable: number, weight = 1) =>
  slot('covariance', variable, variable, weight);

export function nameOf({ role, source, target, wave }: Label, waves: string[]): string {
  const when = wave === null ? '' : `, ${waves[wave]}`;
  if (source === null) return `${role}: ${target}${when}`;
  return `${role}: ${source} ${role.endsWith('covariance') ? '↔' : '→'} ${target}${when}`;
}

class Builder {
  readonly parameters: Parameter[] = [];
  readonly fixed: Slot[] = [];
  readonly freeCuts: FreeCut[] = [];
  readonly layout: Layout;
  private readonly summaries: ItemSummary[];
  private readonly byName = new Map<string, Parameter>();

  constructor(
    private readonly study: Study,
    private readonly options: Options,
  ) {
    this.layout = new Layout(study, options.terms);
    this.summaries = summariseItems(study);
  }

  /** Slots with the same label share one parameter. */
  private free(label: Label, place: Slot, start = 0, floor = -Infinity): void {
    const name = nameOf(label, this.study.waves);
    if (this.byName.get(name)?.slots.push(place)) return;
    const parameter = { ...label, start, floor, slots: [place] };
    this.byName.set(name, parameter);
    this.parameters.push(parameter);
  }

  /** `share` of the variance of `item` is the starting value. */
  private freeVariance(
    label: Omit<Label, 'source'>,
    variable: number,
    item: number,
    share: number,
  ) {
    const { variance } = this.summaries[item];
    const floor = label.role.startsWith('stable') ? 0 : SMALLEST_ERROR * variance;
    this.free({ ...label, source: null }, varianceSlot(variable), share * variance, floor);
  }

  addEffects(outcome: number, wave: number): void {
    const { study, layout, options } = this;
    const [to, target] = [layout.trait(outcome, wave), study.traits[outcome].name];
    const add = (source: string, place: Slot, shared = options.samePaths, lag = 0) =>
      this.free({ role: 'effect', source, target, wave: shared ? null : wave, lag }, place);
    for (const trait of layout.predictors) {
      add(study.traits[trait].name, slot('path', to, layout.trait(trait, wave)));
    }
    for (const product of layout.products.filter((one) => one.wave === wave)) {
      add(product.name, slot('effect', to, product.regressor));
    }
    const carried = [...layout.outcomes, ...(options.laggedPredictors ? layout.predictors : [])];
    for (let lag = 1; lag <= Math.min(wave, options.lags); lag++) {
      for (const trait of carried) {
        const { name } = study.traits[trait];
        const source = lag === 1 ? `previous ${name}` : `${name} ${lag} waves earlier`;
        add(source, slot('path', to, layout.trait(trait, wave - lag)), options.samePaths, lag);
      }
    }
    study.covariates.forEach(({ name, actsOn, values }, at) => {
      if (actsOn !== 'outcome') return;
      if (values.columns === 1) add(name, slot('effect', to, layout.covariate(at, 0)), true);
      else add(name, slot('effect', to, layout.covariate(at, wave)));
    });
  }

  /** A yes/no item has no unit, so its error variance is 1; alone, its trait's variance is. */
  addMeasurement(trait: number, wave: number): void {
    const { study, layout } = this;
    const { name, items } = study.traits[trait];
    const variable = layout.trait(trait, wave);
    const isBinary = (item: number) => study.items[item].cuts.length === 1;
    if (items.length === 1 && isBinary(items[0])) this.fixed.push(varianceSlot(variable));
    else
      this.freeVariance({ role: 'trait variance', target: name, wave }, variable, items[0], 0.35);
    for (const item of items) {
      const [to, target] = [layout.answer(item, wave), study.items[item].name];
      const [path, { loading }] = [slot('path', to, variable), this.summaries[item]];
      if (item === items[0]) this.fixed.push(path);
      else this.free({ role: 'loading', source: name, target, wave }, path, loading);
      if (items.length === 1) continue;
      if (isBinary(item)) this.fixed.push(varianceSlot(to));
      else this.freeVariance({ role: 'error variance', target, wave }, to, item, 0.3);
    }
  }

  addItemTerms(item: number, wave: number): void {
    const { study, layout, options } = this;
    const [cell, { name: target, cuts }] = [layout.answer(item, wave), study.items[item]];
    const meanWave = options.itemMeans === 'by-wave' ? wave : null;
    const label: Label = { role: 'mean', source: null, target, wave: meanWave };
    this.free(label, slot('effect', cell, 0), this.summaries[item].mean);
    study.covariates.forEach(({ name: source, actsOn, values }, at) => {
      if (actsOn !== 'items') return;
      const own = values.columns > 1 ? wave : null;
      const place = slot('effect', cell, layout.covariate(at, own ?? 0));
      this.free({ role: 'item effect', source, target, wave: own }, place);
    });
    if (options.thresholds === 'fixed') return;
    for (let cut = 1; cut < cuts.length - 1; cut++) {
      const regressor = layout.firstCutRegressor + this.freeCuts.length;
      this.freeCuts.push({ cell, cut, regressor, parameter: this.parameters.length });
      const named: Label = {
        role: 'cut point',
        source: null,
        target: `${target} (${cut + 1})`,
        wave,
      };
      this.free(named, slot('effect', cell, regressor, -1), cuts[cut]);
    }
  }

  addPredictorCovariances(): void {
    const { study, layout, options } = this;
    const all = study.waves.flatMap((when, wave) =>
      layout.predictors.map((trait) => ({
        wave,
        name: `${study.traits[trait].name} (${when})`,
        variable: layout.trait(trait, wave),
      })),
    );
    all.forEach((later, at) => {
      for (const earlier of all.slice(0, at)) {
        if (options.predictorsOverTime === 'stable' && earlier.wave !== later.wave) continue;
        this.free(
          { role: 'trait covariance', source: earlier.name, target: later.name, wave: null },
          slot('covariance', later.variable, earlier.variable),
        );
      }
    });
  }

  addStableLevel(): void {
    const { study, layout, options } = this;
    // One item cannot separate a stable part from a trait that is freely correlated over time.
    const stable = indices(study.traits.length).filter((trait) => {
      const { items, isOutcome } = study.traits[trait];
      return items.length > 1 || isOutcome || options.predictorsOverTime === 'stable';
    });
    for (const trait of stable) {
      const { name, items } = study.traits[trait];
      const variable = layout.stableTrait(trait);
      this.freeVariance(
        { role: 'stable variance', target: name, wave: null },
        variable,
        items[0],
        0.25,
      );
      for (const other of stable.filter((earlier) => earlier < trait)) {
        this.free(
          { role: 'stable covariance', source: study.traits[other].name, target: name, wave: null },
          slot('covariance', variable, layout.stableTrait(other)),
        );
      }
      for (const item of items) this.addStableItem(trait, item);
    }
  }

  private addStableItem(trait: number, item: number): void {
    const { study, layout } = this;
    const { name: source, items } = study.traits[trait];
    const [part, target] = [layout.stableItem(item), study.items[item].name];
    this.fixed.push(...study.waves.map((_, wave) => slot('path', layout.answer(item, wave), part)));
    const path = slot('path', part, layout.stableTrait(trait));
    // With equal loadings the two levels could not be told apart, so they start unequal.
    const start = 0.8 * this.summaries[item].loading;
    if (item === items[0]) this.fixed.push(path);
    else this.free({ role: 'stable loading', source, target, wave: null }, path, start);
    if (items.length === 1) return;
    this.freeVariance({ role: 'stable item variance', target, wave: null }, part, item, 0.1);
  }
}

export function specify(study: Study, options: Options, levels: Levels): Specification {
  const builder = new Builder(study, options);
  const { layout, parameters, fixed, freeCuts } = builder;
  const waves = indices(study.waves.length);
  for (const wave of waves) for (const trait of layout.outcomes) builder.addEffects(trait, wave);
  for (const wave of waves) study.traits.forEach((_, trait) => builder.addMeasurement(trait, wave));
  builder.addPredictorCovariances();
  if (levels === 2) builder.addStableLevel();
  for (const wave of waves) study.items.forEach((_, item) => builder.addItemTerms(item, wave));
  return {
    measured: layout.measured,
    regressors: layout.firstCutRegressor + freeCuts.length,
    causalOrder: layout.causalOrder(),
    products: layout.products,
    fixed,
    parameters,
    freeCuts,
  };
}

/** For each wave and item, the edges of its categories from −∞ to ∞. */
export function categoryEdges(
  study: Study,
  model: Specification,
  values: Float64Array,
): number[][] {
  const edges = study.waves.flatMap(() =>
    study.items.map(({ cuts }) => [-Infinity, ...cuts, Infinity]),
  );
  for (const { cell, cut, parameter } of model.freeCuts) edges[cell][cut + 1] = values[parameter];
  return edges;
}
