// The kinds of measurement: which of them the values suggest, which they can take, and the scale of each.
import { counted, formatNumber, formatPercent } from '@core/data/text';
import { isCount } from '@core/data/visits/measure-types';
import { limitsOf, type Scale } from '@core/models/latent-class/scale';
import { quantileKnots, splineLink } from '@core/models/latent-class/spline-link';
import { normalQuantile } from '@core/numeric/distributions';
import { clamp, extent, mean, standardDeviation } from '@core/numeric/vector';

export const KINDS = {
  continuous: 'Continuous',
  log: 'Skewed: normal on a log scale',
  spline: 'Skewed: normal after an estimated transformation',
  bounded: 'With a floor or ceiling (censored normal)',
  'bounded-log': 'With a floor or ceiling, on a log scale',
  'bounded-spline': 'With a floor or ceiling, after an estimated transformation',
  'yes-no': 'Yes/no',
  ordered: 'Ordered categories',
  poisson: 'Counts (Poisson)',
  'negative-binomial': 'Overdispersed counts (negative binomial)',
  'zero-inflated-poisson': 'Counts with excess zeros',
  'zero-inflated-negative-binomial': 'Overdispersed counts with excess zeros',
};

export type Kind = keyof typeof KINDS;

export const isKind = (name: string): name is Kind => Object.hasOwn(KINDS, name);
export const isBounded = (kind: Kind): boolean => kind.startsWith('bounded');
export const isCountKind = (kind: Kind): boolean => /poisson|binomial/.test(kind);
/** Only these can have serial correlation. */
export const isUnbounded = (kind: Kind): boolean => /^(continuous|log|spline)$/.test(kind);

/** What is known of a measurement's values before any fit. */
export interface Traits {
  /** The different values, ascending; null when they are too many to be categories. */
  levels: number[] | null;
  /** What the values are rounded to, where that is coarse; otherwise 0. */
  step: number;
  /** For the bounded kinds. */
  floor: number | null;
  ceiling: number | null;
}

export const MOST_LEVELS = 30;
/** With no more levels than these, a scale is never taken for continuous, and may be taken for ordered. */
const [FEW_LEVELS, SOME_LEVELS] = [7, 12];
const MOST_STEPS = 200;
/** The share of visits at an end that marks it as a limit. Rounding alone puts a few there. */
const PILED = { rounded: 0.03, exact: 0.01, visits: 5 };

const shareAt = (values: Float64Array, level: number) =>
  values.filter((value) => value === level).length / values.length;

function stepOf(distinct: Float64Array): number {
  const [step] = extent(distinct.slice(1).map((value, at) => value - distinct[at]));
  const steps = distinct.map((value) => (value - distinct[0]) / step);
  const isGrid = steps.every((count) => Math.abs(count - Math.round(count)) < 1e-6);
  return isGrid && steps[steps.length - 1] <= MOST_STEPS ? Number(step.toPrecision(10)) : 0;
}

function pilesOf(values: Float64Array, step: number): boolean[] {
  const least = Math.max(step > 0 ? PILED.rounded : PILED.exact, PILED.visits / values.length);
  return extent(values).map((end) => shareAt(values, end) >= least);
}

export function traitsOf(values: Float64Array, given: Pick<Traits, 'floor' | 'ceiling'>): Traits {
  const distinct = Float64Array.from(new Set(values)).sort();
  const step = stepOf(distinct);
  // A score is held to the range that was seen at both its ends, so that no mean can leave it.
  const [floor, ceiling] = extent(values).map((end) =>
    step > 0 || shareAt(values, end) > 1.5 / values.length ? end : null,
  );
  const isGiven = given.floor !== null || given.ceiling !== null;
  const levels = distinct.length <= MOST_LEVELS ? Array.from(distinct) : null;
  return { levels, step, ...(isGiven ? given : { floor, ceiling }) };
}

export function skewnessOf(values: Float64Array): number {
  const [centre, spread] = [mean(values), standardDeviation(values)];
  return mean(values.map((value) => ((value - centre) / spread) ** 3));
}

export function countKinds(values: Float64Array): Kind[] {
  const plain: Kind[] = ['poisson', 'negative-binomial'];
  const inflated: Kind[] = ['zero-inflated-poisson', 'zero-inflated-negative-binomial'];
  return values.includes(0) ? [...plain, ...inflated] : plain;
}

export function normalKinds(values: Float64Array, { levels }: Traits, bounded: boolean): Kind[] {
  const [plain, log, spline]: Kind[] = bounded
    ? ['bounded', 'bounded-log', 'bounded-spline']
    : ['continuous', 'log', 'spline'];
  const suitsLog = extent(values)[0] > 0 && skewnessOf(values) > 0;
  const suitsSpline = !levels || levels.length > SOME_LEVELS;
  return [plain, ...(suitsLog ? [log] : []), ...(suitsSpline ? [spline] : [])];
}

/** The kinds that the values may be, the simplest first. `unchanged` is the share of visits that repeat the one before. */
export function likelyKinds(values: Float64Array, traits: Traits, unchanged: number): Kind[] {
  const count = traits.levels?.length ?? Infinity;
  if (count === 2) return ['yes-no'];
  const [atFloor, atCeiling] = pilesOf(values, traits.step);
  const mayCount =
    values.every(isCount) &&
    !atCeiling &&
    extent(values)[0] <= mean(values) / 2 &&
    skewnessOf(values) > 0;
  // Where values seldom change, the noise is smaller than a step, and a density is no guide to their chance.
  const isSticky = unchanged > 0.5;
  // Without equal steps a density cannot be set beside a probability at all, so only one is offered.
  const isUneven = traits.step === 0;
  const mayOrder =
    count <= FEW_LEVELS || (count <= SOME_LEVELS && (!isUneven || values.length >= 3 * count));
  const isCoarse = mayOrder && (count <= FEW_LEVELS || isSticky || isUneven);
  return [
    ...(isCoarse ? [] : normalKinds(values, traits, atFloor || atCeiling)),
    ...(mayOrder ? (['ordered'] as const) : []),
    ...(mayCount ? countKinds(values) : []),
  ];
}

/** What `likelyKinds` goes by, to follow the measurement's name. */
export function describeValues(values: Float64Array, { levels, step }: Traits): string {
  const ends = extent(values);
  const [low, high] = ends.map((end) => formatNumber(end, 4));
  if (levels?.length === 2) return `takes two values, ${low} and ${high}`;
  const what = values.every(Number.isInteger) ? 'whole numbers' : 'values';
  const many = levels ? ` (${counted(levels.length, 'different one')})` : '';
  const piles = ends
    .filter((_, end) => pilesOf(values, step)[end])
    .map((end) => `${formatPercent(shareAt(values, end))} of visits at ${formatNumber(end, 4)}`);
  const heaps = piles.length > 0 ? piles.join(' and ') : 'no heap at either end';
  return `holds ${what} from ${low} to ${high}${many}, with skewness ${skewnessOf(values).toFixed(1)} and ${heaps}`;
}

/** What a value must be under a kind, or null when any will do. */
export function demandOf(
  kind: Kind,
  { levels, floor }: Pick<Traits, 'levels' | 'floor'>,
): { text: string; allows(value: number): boolean } | null {
  if (isCountKind(kind)) return { text: 'a whole number from 0 up', allows: isCount };
  if (kind === 'log' || (kind === 'bounded-log' && !((floor ?? 0) > 0)))
    return { text: 'above 0', allows: (value) => value > 0 };
  if (!levels || (kind !== 'yes-no' && kind !== 'ordered')) return null;
  const text = levels
    .map((level) => formatNumber(level, 6))
    .join(levels.length > 2 ? ', ' : ' or ');
  return {
    text: levels.length > 2 ? `one of ${text}` : text,
    allows: (value) => levels.includes(value),
  };
}

/** The latent SD that an ordered scale starts from: the noise's 1, and as much again between subjects. */
const LATENT_SPREAD = Math.SQRT2;

/** `isCompared` says that its likelihood will be set beside other kinds'. */
export function scaleOf(
  kind: Kind,
  values: Float64Array,
  traits: Traits,
  isCompared: boolean,
): Scale {
  const levels = traits.levels ?? [];
  if (kind === 'yes-no') return { family: 'binary', levels };
  if (kind === 'ordered') {
    const cuts = levels.slice(0, -1).map((level, at) => {
      const below = values.filter((value) => value <= level).length;
      return LATENT_SPREAD * normalQuantile((below + at + 1) / (values.length + levels.length));
    });
    return { family: 'ordered', levels, cuts };
  }
  if (isCountKind(kind)) {
    const [overdispersed, zeroInflated] = [kind.endsWith('binomial'), kind.startsWith('zero')];
    return { family: 'count', overdispersed, zeroInflated };
  }
  const { floor, ceiling } = isBounded(kind) ? traits : { floor: null, ceiling: null };
  const limits = { floor, ceiling, step: traits.step };
  const [low, high] = limitsOf(limits);
  const inside = values.map((value) => clamp(value, low, high));
  if (kind.endsWith('spline')) {
    const [least, most] = extent(inside);
    const margin = isCompared || isBounded(kind) ? traits.step / 2 : 0;
    const range: [number, number] = [
      floor === null ? least - margin : low,
      ceiling === null ? most + margin : high,
    ];
    const exact = values.filter((value) => value > low && value < high);
    return {
      family: 'normal',
      link: splineLink(inside, quantileKnots(exact, range), margin > 0),
      ...limits,
    };
  }
  const isLog = kind.endsWith('log');
  const latent = isLog ? inside.map(Math.log) : inside;
  const [centre, scale] = [mean(latent), standardDeviation(latent)];
  return { family: 'normal', link: { kind: isLog ? 'log' : 'identity', centre, scale }, ...limits };
}
