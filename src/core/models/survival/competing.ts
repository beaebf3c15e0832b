import { Z_95 } from '../../numeric/distributions';
import { encodeLabels } from '../../numeric/labels';
import { rowsOf, zeros } from '../../numeric/matrix';
import { addScaled, indices, sum } from '../../numeric/vector';
import { subjectsByTime, type FollowUp } from './follow-up';
import { scoreTest, type LogRank } from './log-rank';

export interface CompetingFollowUp extends FollowUp {
  /** 1 where follow-up ended with another event, which rules out the one of interest. */
  competing: ArrayLike<number>;
}

/** The share who have had the event just after one distinct time, with its 95% limits. */
export interface IncidenceStep {
  time: number;
  incidence: number;
  variance: number;
  low: number;
  high: number;
}

/** One group at one time. `free` is the share free of every event. */
interface Moment {
  atRisk: number;
  events: number;
  competing: number;
  freeBefore: number;
  free: number;
  incidenceBefore: number;
  incidence: number;
}

/** The Aalen–Johansen estimate, for the members among `ties`. */
function momentsOf(followUp: CompetingFollowUp, ties: number[][]): Moment[] {
  let [atRisk, free, incidence] = [sum(ties.map((tied) => tied.length)), 1, 0];
  return ties.map((tied) => {
    const events = tied.filter((subject) => followUp.events[subject]).length;
    const competing = tied.filter((subject) => followUp.competing[subject]).length;
    const before = { atRisk, events, competing, freeBefore: free, incidenceBefore: incidence };
    if (atRisk > 0) {
      incidence += (free * events) / atRisk;
      free *= 1 - (events + competing) / atRisk;
    }
    atRisk -= tied.length;
    return { ...before, free, incidence };
  });
}

/** Tied events vary less than as many single ones. */
const tieFactor = (tied: number, among: number): number =>
  tied > 1 ? 1 - (tied - 1) / (among - 1) : 1;

/** The variance of the step that so many events of one kind make. */
function stepVariance({ atRisk, freeBefore }: Moment, count: number): number {
  return count > 0 ? (freeBefore ** 2 * tieFactor(count, atRisk) * count) / atRisk ** 2 : 0;
}

/** Aalen's variance, with limits on the log(−log) scale. */
export function cumulativeIncidence(followUp: CompetingFollowUp): IncidenceStep[] {
  const ties = subjectsByTime(followUp.times);
  // Each step moves a later incidence F by (offset − rate · F), so the variance is a quadratic in F.
  let [constant, linear, square] = [0, 0, 0];
  return momentsOf(followUp, ties).map((moment, place) => {
    const { incidence, free } = moment;
    const rate = free > 0 ? 1 / free : 0;
    [moment.competing, moment.events].forEach((count, isOwn) => {
      const [weight, offset] = [stepVariance(moment, count), isOwn + rate * incidence];
      constant += weight * offset ** 2;
      linear += weight * offset * rate;
      square += weight * rate ** 2;
    });
    const variance = Math.max(0, constant - 2 * linear * incidence + square * incidence ** 2);
    const isInside = incidence > 0 && incidence < 1 - 1e-12;
    const power = isInside
      ? Math.exp((Z_95 * Math.sqrt(variance)) / (-incidence * Math.log(incidence)))
      : 1;
    const time = followUp.times[ties[place][0]];
    return { time, incidence, variance, low: incidence ** power, high: incidence ** (1 / power) };
  });
}

/** All groups at one time, and their common incidence if they do not differ. */
function pooledMoments(groups: Moment[][]) {
  let incidence = 0;
  return groups[0].map((_, place) => {
    const moments = groups.map((own) => own[place]);
    // How many of each group would be at risk, had no one had any event.
    const sizes = moments.map(({ atRisk, freeBefore }) => (atRisk > 0 ? atRisk / freeBefore : 0));
    const [size, events] = [sum(sizes), sum(moments.map((moment) => moment.events))];
    const hazard = events > 0 ? events / size / (1 - incidence) : 0;
    incidence += events / size;
    return { moments, sizes, size, events, hazard, incidence };
  });
}

/** Gray (1988): do the subjects with different labels share one cumulative incidence? */
export function grayTest(followUp: CompetingFollowUp, labels: ArrayLike<number>): LogRank {
  const { codes, counts } = encodeLabels(labels);
  const groups = indices(counts.length);
  const ties = subjectsByTime(followUp.times);
  const ownTies = (group: number) => ties.map((tied) => tied.filter((at) => codes[at] === group));
  const pooled = pooledMoments(groups.map((group) => momentsOf(followUp, ownTies(group))));
  const excess = new Float64Array(groups.length);
  const covariance = zeros(groups.length, groups.length);
  const addOuter = (vector: Float64Array, weight: number) =>
    rowsOf(covariance).forEach((row, at) => addScaled(row, vector, weight * vector[at]));
  // By group: how its hazard at the later times moves every group's excess.
  const later = groups.map(() => new Float64Array(groups.length));
  for (const { moments, sizes, size, events, hazard, incidence } of pooled.reverse()) {
    const exposed = moments.map(({ incidenceBefore }, at) => sizes[at] * (1 - incidenceBefore));
    moments.forEach((moment, group) => {
      if (moment.atRisk === 0) return;
      excess[group] += moment.events - (events * exposed[group]) / sum(exposed);
      const direct = Float64Array.from(
        groups,
        (other) => sizes[other] * (+(other === group) - sizes[group] / size),
      );
      const ratio = moment.free > 0 ? (1 - incidence) / moment.free : 0;
      addOuter(
        direct.map((value, at) => value + (1 - ratio) * later[group][at]),
        (tieFactor(events, size * moment.freeBefore) * events) / size / sizes[group],
      );
      addOuter(later[group], ratio ** 2 * stepVariance(moment, moment.competing));
      addScaled(later[group], direct, hazard);
    });
  }
  return scoreTest(excess, covariance);
}
