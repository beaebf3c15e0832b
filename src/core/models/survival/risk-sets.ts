import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { addScaled, dot } from '../../numeric/vector';
import { subjectsByTime, type FollowUp } from './follow-up';

/** Subjects × covariates beside their follow-up: what a partial likelihood is made from. */
export interface HazardData {
  /** The subjects who share each distinct time, earliest first. */
  ties: number[][];
  events: ArrayLike<number>;
  design: Matrix;
  /** Efron's lets tied events leave the risk set in equal fractions; Breslow's keeps them all in. */
  rule: 'efron' | 'breslow';
  /** Fine and Gray keep subjects at risk after a competing event, as far as they would still be seen. */
  competing?: { events: ArrayLike<number>; /** Just before each time. */ uncensored: number[] };
}

export function hazardData(
  { times, events }: FollowUp,
  design: Matrix,
  rule: HazardData['rule'] = 'efron',
): HazardData {
  return { ties: subjectsByTime(times), events, design, rule };
}

/** Those at risk of one event, each weighted by their risk. */
export interface RiskSet {
  /** Whose event it is, and its place among the distinct times. */
  subject: number;
  place: number;
  total: number;
  /** These two are overwritten for the next event. */
  mean: Float64Array;
  covariance: Matrix;
}

/** The number of sums of risk, risk · x and risk · xxᵀ, which lie in one array in that order. */
const sumCount = (size: number): number => 1 + size + size * size;

function addSubject(sums: Float64Array, values: Float64Array, risk: number): void {
  const size = values.length;
  sums[0] += risk;
  for (let row = 0; row < size; row++) {
    const weighted = risk * values[row];
    sums[1 + row] += weighted;
    for (let column = 0; column < size; column++) {
      sums[1 + size + row * size + column] += weighted * values[column];
    }
  }
}

/** For each time, the sums over those with an earlier competing event. */
function lingeringSums({ ties, design, competing }: HazardData, risks: Float64Array) {
  if (!competing) return null;
  const sums = new Float64Array(sumCount(design.columns));
  return ties.map((tied, place) => {
    const uncensored = competing.uncensored[place];
    const before = sums.map((amount) => amount * uncensored);
    for (const subject of tied) {
      if (!competing.events[subject]) continue;
      addSubject(sums, rowOf(design, subject), risks[subject] / uncensored);
    }
    return before;
  });
}

export function risksOf(design: Matrix, coefficients: Float64Array): Float64Array {
  return new Float64Array(design.rows).map((_, at) =>
    Math.exp(dot(rowOf(design, at), coefficients)),
  );
}

/** One risk set per event, latest first. */
export function* riskSets(data: HazardData, risks: Float64Array): Generator<RiskSet> {
  const { ties, events, design, rule } = data;
  const size = design.columns;
  const [atRisk, dying, sums] = [0, 1, 2].map(() => new Float64Array(sumCount(size)));
  const lingering = lingeringSums(data, risks);
  const [mean, covariance] = [new Float64Array(size), zeros(size, size)];
  for (let place = ties.length - 1; place >= 0; place--) {
    for (const subject of ties[place]) addSubject(atRisk, rowOf(design, subject), risks[subject]);
    const died = ties[place].filter((subject) => events[subject]);
    if (died.length === 0) continue;
    sums.set(atRisk);
    if (lingering) addScaled(sums, lingering[place], 1);
    dying.fill(0);
    if (rule === 'efron' && died.length > 1) {
      for (const subject of died) addSubject(dying, rowOf(design, subject), risks[subject]);
    }
    for (const subject of died) {
      const total = sums[0];
      for (let row = 0; row < size; row++) mean[row] = sums[1 + row] / total;
      for (let at = 0; at < size * size; at++) {
        covariance.values[at] =
          sums[1 + size + at] / total - mean[Math.floor(at / size)] * mean[at % size];
      }
      yield { subject, place, total, mean, covariance };
      addScaled(sums, dying, -1 / died.length);
    }
  }
}
