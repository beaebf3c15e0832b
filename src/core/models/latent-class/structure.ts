// The form of a latent class mixed model, and where its parameters stand in a class's row.
import { indices } from '../../numeric/vector';
import { hasNoise, shapeCount, type Scale } from './scale';

export type Serial = 'none' | 'autoregressive' | 'brownian';

export interface Measure {
  scale: Scale;
  /** So many leading columns have a random effect: 0 to 3. */
  randomCount: number;
  /** Only for a normal scale without limits. */
  serial: Serial;
}

/** Each cause of an event has a hazard of this form in each class. Times are in working units. */
export interface Hazards {
  causes: number;
  /** Where a piecewise constant hazard changes; null for Weibull. */
  cuts: number[] | null;
  /** Whether classes share the baseline's shape and differ only by a factor. */
  proportional: boolean;
  covariates: number;
}

/** The form of the model, whatever the number of classes. Given the class, its parts are independent. */
export interface Structure {
  /** Design columns: the curve's terms, then the covariates. */
  columns: number;
  /** So many leading columns have a coefficient per class; the rest share one. */
  varying: number;
  /** Columns of the membership model, its intercept included. */
  membership: number;
  classCovariance: 'shared' | 'proportional' | 'separate';
  classResidual: boolean;
  measures: Measure[];
  hazards: Hazards | null;
}

/** One row of parameters per class, in working units. What classes share is repeated in each. */
export type Classes = Float64Array[];

/** Keeps the likelihood finite where the residual variance tends to zero. */
export const VARIANCE_FLOOR = 1e-9;

/** Where the runs of one measure's parameters start. */
export interface MeasurePositions {
  coefficients: number;
  /** The random effects' Cholesky factor L, row by row. Saved models give it three cells at least. */
  factor: number;
  /** The log of a multiplier of L. */
  logScale: number;
  logResidual: number;
  /** The serial process's SD and, if it is autoregressive, the log of its rate of decay. */
  serial: number;
  /** The scale's own parameters: see `shapeCount`. */
  shape: number;
  end: number;
}

export interface Positions {
  measures: MeasurePositions[];
  /** Per cause: the log of the hazard's level, its shape, and the covariates' coefficients. */
  causes: { level: number; shape: number; covariates: number; end: number }[];
  logits: number;
  width: number;
}

export const triangle = (size: number): number => (size * (size + 1)) / 2;
const SERIAL_COUNTS = { none: 0, brownian: 1, autoregressive: 2 };
const knownPositions = new WeakMap<Structure, Positions>();

export function positions(structure: Structure): Positions {
  const known = knownPositions.get(structure);
  if (known) return known;
  const { columns, hazards } = structure;
  let next = 0;
  const take = (count: number) => (next += count) - count;
  const measures = structure.measures.map(({ scale, randomCount, serial }) => ({
    coefficients: take(columns),
    factor: take(Math.max(3, triangle(randomCount))),
    logScale: take(1),
    logResidual: take(1),
    serial: take(SERIAL_COUNTS[serial]),
    shape: take(shapeCount(scale)),
    end: next,
  }));
  const causes = indices(hazards?.causes ?? 0).map(() => ({
    level: take(1),
    shape: take(hazards?.cuts?.length ?? 1),
    covariates: take(hazards?.covariates ?? 0),
    end: next,
  }));
  const found = { measures, causes, logits: take(structure.membership), width: next };
  knownPositions.set(structure, found);
  return found;
}

/** Of a normal scale, in working units. */
export function residualVariance(structure: Structure, row: Float64Array, measure = 0): number {
  return VARIANCE_FLOOR + Math.exp(2 * row[positions(structure).measures[measure].logResidual]);
}

/** The six cells of a 3 × 3 factor L, row by row, multiplier included. An absent effect's are 0. */
export function covarianceFactor(
  structure: Structure,
  row: Float64Array,
  measure = 0,
  cells = new Float64Array(6),
): Float64Array {
  const { factor, logScale } = positions(structure).measures[measure];
  const scale = Math.exp(row[logScale]);
  const count = triangle(structure.measures[measure].randomCount);
  for (let at = 0; at < count; at++) cells[at] = row[factor + at] * scale;
  return cells;
}

type Role = 'own' | 'shared' | 'absent';

function rolesOf(structure: Structure): Role[] {
  const { varying, classCovariance, classResidual, hazards } = structure;
  const { measures, causes, width } = positions(structure);
  const roles = new Array<Role>(width).fill('own');
  const ownIf = (isOwn: boolean): Role => (isOwn ? 'own' : 'shared');
  measures.forEach(({ coefficients, factor, logScale, logResidual, serial, shape, end }, at) => {
    const { scale, randomCount } = structure.measures[at];
    roles.fill('shared', coefficients + varying, factor).fill('shared', serial, end);
    roles.fill('absent', factor, serial);
    roles.fill(ownIf(classCovariance === 'separate'), factor, factor + triangle(randomCount));
    if (classCovariance === 'proportional' && randomCount > 0) roles[logScale] = 'own';
    if (hasNoise(scale)) roles[logResidual] = ownIf(classResidual);
    if (scale.family !== 'count') return;
    if (scale.overdispersed) roles[shape] = ownIf(classResidual);
    if (scale.zeroInflated) roles[end - 1] = 'own';
  });
  for (const { shape, covariates, end } of causes)
    roles.fill(ownIf(!hazards?.proportional), shape, covariates).fill('shared', covariates, end);
  return roles;
}

/** Moving these with their fellows changes nothing: logits, multipliers and a link's weights. */
function redundantPositions(structure: Structure): number[] {
  const { measures, logits, width } = positions(structure);
  return [
    ...measures.flatMap(({ logScale, shape, end }, at) => {
      const { scale } = structure.measures[at];
      const hasWeights = scale.family === 'normal' && end > shape;
      return hasWeights ? [logScale, (shape + end) >> 1] : [logScale];
    }),
    ...indices(width).slice(logits),
  ];
}

/** Maps the classes' rows to the optimiser's vector, in which a shared parameter appears once. */
export class Layout {
  /** Per class and position, the place in the vector; −1 for a parameter that stays zero. */
  readonly slots: number[][] = [];
  readonly size: number;
  /** The places of the free parameters. The search also moves redundant ones, so that no class is special. */
  readonly free: number[];

  constructor(structure: Structure, k: number) {
    const roles = rolesOf(structure);
    let next = 0;
    for (let group = 0; group < k; group++) {
      const row = roles.map((role, position) => {
        if (role === 'absent') return -1;
        return role === 'shared' && group > 0 ? this.slots[0][position] : next++;
      });
      this.slots.push(row);
    }
    const redundant = redundantPositions(structure).map((position) => this.slots[0][position]);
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
