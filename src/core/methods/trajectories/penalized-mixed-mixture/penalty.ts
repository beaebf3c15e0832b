import type { PENALTY_NAMES } from './options';

export type PenaltyKind = keyof typeof PENALTY_NAMES;

/** A penalty on effects counted in standard errors, so that it does not depend on their units. */
export interface Penalty {
  kind: PenaltyKind;
  lambda: number;
  /** For each term: one over its standard error in a pilot fit. */
  scales: Float64Array;
  /** For each term: the size of its pilot estimate in standard errors, for the adaptive lasso. */
  pilots: Float64Array;
}

const SCAD_REACH = 3.7;
const MCP_REACH = 3;

/** The slope at zero, in standard errors. The intercept is free. */
export function levelOf({ kind, lambda, pilots }: Penalty, term: number): number {
  if (term === 0) return 0;
  return kind === 'adaptive' ? lambda ** 2 / Math.max(pilots[term], 1e-6) : lambda;
}

/** The slope is `level` up to `bendsAt`, then falls evenly to reach 0 at `flatAt`. */
function shapeOf(kind: PenaltyKind, level: number): { bendsAt: number; flatAt: number } {
  if (kind === 'scad') return { bendsAt: level, flatAt: SCAD_REACH * level };
  if (kind === 'mcp') return { bendsAt: 0, flatAt: MCP_REACH * level };
  return { bendsAt: Infinity, flatAt: Infinity };
}

/** The penalty on an effect of this absolute size, and its derivative. */
export function penalise(
  penalty: Penalty,
  term: number,
  size: number,
): { value: number; slope: number } {
  const level = levelOf(penalty, term);
  if (level === 0) return { value: 0, slope: 0 };
  const scale = penalty.scales[term];
  const { bendsAt, flatAt } = shapeOf(penalty.kind, level);
  const scaled = Math.min(scale * size, flatAt);
  if (scaled <= bendsAt) return { value: level * scaled, slope: level * scale };
  const bent = (scaled - bendsAt) / (flatAt - bendsAt);
  return {
    value: level * (scaled - (bent * (scaled - bendsAt)) / 2),
    slope: level * scale * (1 - bent),
  };
}

/** The exact minimum of ½·curvature·(β − target)² + penalty, convex or not. */
export function shrink(penalty: Penalty, term: number, target: number, curvature: number): number {
  const level = levelOf(penalty, term);
  if (level === 0) return target;
  const scale = penalty.scales[term];
  const size = Math.abs(target);
  const { bendsAt, flatAt } = shapeOf(penalty.kind, level);
  const soft = Math.max(0, size - (level * scale) / curvature);
  if (flatAt === Infinity) return soft === 0 ? 0 : Math.sign(target) * soft;
  const fall = level / (flatAt - bendsAt);
  const onBend = (curvature * size - fall * flatAt * scale) / (curvature - fall * scale ** 2);
  const loss = (value: number) =>
    (curvature * (value - size) ** 2) / 2 + penalise(penalty, term, value).value;
  let best = 0;
  for (const value of [soft, onBend, size]) if (value > 0 && loss(value) < loss(best)) best = value;
  return best === 0 ? 0 : Math.sign(target) * best;
}
