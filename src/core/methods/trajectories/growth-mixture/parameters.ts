import { indices } from '@core/numeric/vector';
import type { Options } from './options';

/** The form of the model, whatever the number of classes. */
export interface Structure {
  /** Design columns: the curve's terms, then the covariates. */
  columns: number;
  /** So many leading columns have a coefficient per class; the rest share one. */
  varying: number;
  /** 0, 1 (intercept) or 2 (intercept and slope). */
  randomCount: number;
  /** Columns of the membership model, its intercept included. */
  membership: number;
  classCovariance: Options['classCovariance'];
  classResidual: boolean;
}

/** One row of parameters per class, in working units. What classes share is repeated in each. */
export type Classes = Float64Array[];

/** Keeps the likelihood finite where the residual variance tends to zero. */
export const VARIANCE_FLOOR = 1e-9;

/**
 * Where things are in a class's row, after its coefficients: L₁₁, L₂₁ and L₂₂ of the random
 * effects' Cholesky factor, the log of a multiplier of L, the log of the residual SD, and the logits.
 */
export function positions({
  columns,
  membership,
}: Structure): Record<'factor' | 'logScale' | 'logResidual' | 'logits' | 'width', number> {
  const logits = columns + 5;
  return {
    factor: columns,
    logScale: columns + 3,
    logResidual: columns + 4,
    logits,
    width: logits + membership,
  };
}

export function residualVariance(structure: Structure, row: Float64Array): number {
  return VARIANCE_FLOOR + Math.exp(2 * row[positions(structure).logResidual]);
}

/** L₁₁, L₂₁ and L₂₂, multiplier included. */
export function covarianceFactor(
  structure: Structure,
  row: Float64Array,
): Record<'l00' | 'l10' | 'l11', number> {
  const { factor, logScale } = positions(structure);
  const scale = Math.exp(row[logScale]);
  return { l00: row[factor] * scale, l10: row[factor + 1] * scale, l11: row[factor + 2] * scale };
}

function roleOf(structure: Structure, position: number): 'own' | 'shared' | 'absent' {
  const { varying, randomCount, classCovariance, classResidual } = structure;
  const { factor, logScale, logResidual } = positions(structure);
  if (position < factor) return position < varying ? 'own' : 'shared';
  if (position < logScale) {
    if (position - factor >= (randomCount * (randomCount + 1)) / 2) return 'absent';
    return classCovariance === 'separate' ? 'own' : 'shared';
  }
  if (position === logScale) return classCovariance === 'proportional' ? 'own' : 'absent';
  return position === logResidual && !classResidual ? 'shared' : 'own';
}

/** Maps the classes' rows to the optimiser's vector, in which a shared parameter appears once. */
export class Layout {
  /** Per class and position, the place in the vector; −1 for a parameter that stays zero. */
  readonly slots: number[][] = [];
  readonly size: number;
  /**
   * The places of the free parameters. The search also moves the first class's logits and
   * multiplier, which are redundant, so that no class is special.
   */
  readonly free: number[];

  constructor(structure: Structure, k: number) {
    const { width, logits, logScale } = positions(structure);
    let next = 0;
    for (let group = 0; group < k; group++) {
      const row = indices(width).map((position) => {
        const role = roleOf(structure, position);
        if (role === 'absent') return -1;
        return role === 'shared' && group > 0 ? this.slots[0][position] : next++;
      });
      this.slots.push(row);
    }
    const redundant = this.slots[0].filter(
      (_, position) => position === logScale || position >= logits,
    );
    this.size = next;
    this.free = indices(next).filter((slot) => !redundant.includes(slot));
  }

  toClasses(
    point: Float64Array,
    classes: Classes = this.slots.map(({ length }) => new Float64Array(length)),
  ): Classes {
    for (let group = 0; group < classes.length; group++) {
      const slots = this.slots[group];
      for (let at = 0; at < slots.length; at++)
        if (slots[at] >= 0) classes[group][at] = point[slots[at]];
    }
    return classes;
  }

  toPoint(classes: Classes): Float64Array {
    const point = new Float64Array(this.size);
    this.slots.forEach((slots, group) => {
      slots.forEach((slot, at) => {
        if (slot >= 0) point[slot] = classes[group][at];
      });
    });
    return point;
  }
}
