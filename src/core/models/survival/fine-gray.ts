// Fine and Gray (1999): proportional hazards for the subdistribution of one of several events.
import { choleskyInverse } from '../../numeric/cholesky';
import { rowOf, rowsOf, zeros, type Matrix } from '../../numeric/matrix';
import { crossProduct, multiply } from '../../numeric/products';
import { addScaled } from '../../numeric/vector';
import { maximise } from '../effects/likelihood';
import type { CompetingFollowUp } from './competing';
import { coxLikelihood } from './cox';
import { kaplanMeier } from './kaplan-meier';
import { hazardData, riskSets, risksOf, type HazardData } from './risk-sets';

type WeightedData = Required<HazardData>;

/** Sums of a weight and of that weight times the covariates. */
class Tally {
  total = 0;
  readonly first: Float64Array;

  constructor(size: number) {
    this.first = new Float64Array(size);
  }

  plus({ total, first }: Pick<Tally, 'total' | 'first'>, factor: number): Tally {
    const next = new Tally(first.length);
    next.total = this.total + factor * total;
    next.first.set(this.first);
    addScaled(next.first, first, factor);
    return next;
  }

  /** Σ weight · own weight · (covariates − own covariates), over all pairs. */
  gapTo({ total, first }: Pick<Tally, 'total' | 'first'>): Float64Array {
    return first.map((value, at) => value * this.total - total * this.first[at]);
  }
}

/** Each subject's share of the score: its own part, and what it adds through the censoring weights. */
function influences(data: WeightedData, coefficients: Float64Array): Matrix {
  const { ties, events, design, competing } = data;
  const risks = risksOf(design, coefficients);
  const shares = zeros(design.rows, design.columns);
  const [rows, shareRows] = [rowsOf(design), rowsOf(shares)];
  const nothing = new Tally(design.columns);
  // The baseline hazard's jump at each time, with the risk set's mean.
  const jumps = ties.map(() => nothing);
  for (const { subject, place, total, mean } of riskSets(data, risks)) {
    jumps[place] = jumps[place].plus({ total: 1, first: mean }, 1 / total);
    addScaled(shareRows[subject], rowOf(design, subject), 1);
    addScaled(shareRows[subject], mean, -1);
  }
  const ahead = [...jumps, nothing];
  for (let place = ties.length - 1; place >= 0; place--) {
    ahead[place] = ahead[place + 1].plus(jumps[place], competing.uncensored[place]);
  }
  const expectedByCensoring = new Float64Array(design.columns);
  let [behind, lingering, followed] = [nothing, nothing, design.rows];
  ties.forEach((tied, place) => {
    behind = behind.plus(jumps[place], 1);
    const ofCensoring = ahead[place].gapTo(lingering).map((value) => value / followed);
    const censored = tied.filter((subject) => !events[subject] && !competing.events[subject]);
    addScaled(expectedByCensoring, ofCensoring, censored.length / followed);
    for (const subject of censored) addScaled(shareRows[subject], ofCensoring, 1);
    for (const subject of tied) {
      const own = { total: 1, first: rows[subject] };
      addScaled(shareRows[subject], behind.gapTo(own), -risks[subject]);
      addScaled(shareRows[subject], expectedByCensoring, -1);
      if (!competing.events[subject]) continue;
      const weight = risks[subject] / competing.uncensored[place];
      addScaled(shareRows[subject], ahead[place + 1].gapTo(own), -weight);
      lingering = lingering.plus(own, weight);
    }
    followed -= tied.length;
  });
  return shares;
}

/** For standardised covariates, with the sandwich covariance. Null when an estimate is infinite. */
export function fitFineGray(
  followUp: CompetingFollowUp,
  design: Matrix,
): { coefficients: Float64Array; covariance: Matrix } | null {
  const { times, events, competing } = followUp;
  const censored = Array.from(events, (event, at) => +(!event && !competing[at]));
  const uncensored = [1, ...kaplanMeier({ times, events: censored }).map((step) => step.survival)];
  const data = {
    ...hazardData(followUp, design, 'breslow'),
    competing: { events: competing, uncensored },
  };
  const summit = maximise(coxLikelihood(data));
  if (!summit?.converged) return null;
  const moves = multiply(influences(data, summit.point), choleskyInverse(summit.factor));
  return { coefficients: summit.point, covariance: crossProduct(moves, moves) };
}
