import type { CovariateCoding } from '@core/data/covariates';
import { baselineCovariates, visitsOf, type Visits } from '@core/data/visits';
import type { MeasureType } from '@core/data/visits/measure-types';
import { columnOf, withIntercept, type Matrix } from '@core/numeric/matrix';
import { whitenRows, type Whitening } from '@core/numeric/orthonormal-design';
import { argMin, extent, offsetsOf } from '@core/numeric/vector';

export interface Measure {
  name: string;
  type: MeasureType;
  /** The fit sees (value − centre) / scale. For yes/no, `centre` is the value that means no. */
  centre: number;
  scale: number;
  /** Added to the linear predictor, so that coefficients of zero describe a typical count. */
  offset: number;
  /** The least variance that a class may have, on the working scale. */
  floor: number;
}

/** How visits are turned into a `MeasuredCohort`. */
export interface Design {
  measures: Measure[];
  time: { centre: number; scale: number };
  timeRange: [number, number];
  /** The median time between visits, which is one step of the AR(1) correlation. */
  step: number;
  codings: CovariateCoding[];
  whitening: Whitening;
}

/** One measure's observations, without gaps, on the working scale. */
export interface Series {
  measure: Measure;
  offsets: Int32Array;
  /** Each observation's position among the visits. */
  visits: Int32Array;
  times: Float64Array;
  values: Float64Array;
  /** The time since the subject's previous observation, as a position in `LAGS`. */
  lags: Uint8Array;
  longest: number;
}

export interface MeasuredCohort {
  subjects: number;
  series: Series[];
  /** subjects × (1, whitened predictors of class). */
  membership: Matrix;
}

/** Gaps are rounded to these numbers of steps, so that powers of ρ come from a short table. */
export const LAGS = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 12, 20];

export function membershipRows(visits: Visits): Matrix {
  return withIntercept(baselineCovariates(visits));
}

function seriesOf(visits: Visits, { measures, time, step }: Design, at: number): Series {
  const measure = measures[at];
  const column = columnOf(visits.values, at);
  const bySubject = visits.ids.map((_, subject) =>
    visitsOf(visits, subject).filter((visit) => Number.isFinite(column[visit])),
  );

  const seen = bySubject.flat();
  const lags = seen.map((visit, position) => {
    const steps = (visits.times[visit] - visits.times[seen[Math.max(0, position - 1)]]) / step;
    return argMin(LAGS.map((lag) => Math.abs(lag - steps)));
  });
  return {
    measure,
    offsets: offsetsOf(bySubject),
    visits: Int32Array.from(seen),
    times: Float64Array.from(seen, (visit) => (visits.times[visit] - time.centre) / time.scale),
    values: Float64Array.from(seen, (visit) => (column[visit] - measure.centre) / measure.scale),
    lags: Uint8Array.from(lags),
    longest: extent(bySubject.map((own) => own.length))[1],
  };
}

export function problemOf(visits: Visits, design: Design): MeasuredCohort {
  return {
    subjects: visits.ids.length,
    series: design.measures.map((_, at) => seriesOf(visits, design, at)),
    membership: whitenRows(design.whitening, membershipRows(visits)),
  };
}
