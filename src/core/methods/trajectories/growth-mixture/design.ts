// From the analyst's visits to the likelihood's working units.
import { covariateNames, type CovariateCoding } from '@core/data/covariates';
import { InputError } from '@core/data/errors';
import { baselineCovariates, type Visits } from '@core/data/visits';
import { measuredValues } from '@core/data/visits/measure-types';
import type { FollowUp, Problem, Series } from '@core/models/latent-class/problem';
import type { Classes, Hazards, Measure, Structure } from '@core/models/latent-class/structure';
import {
  basisSize,
  evaluateBasis,
  polynomialBasis,
  splineBasis,
  type TimeBasis,
} from '@core/models/splines';
import { cellOf, matrixOf, rowOf, selectRows, zeros, type Matrix } from '@core/numeric/matrix';
import { findWhitening, whitenRows, type Whitening } from '@core/numeric/orthonormal-design';
import { clamp, extent, indices, mean, median, quantile } from '@core/numeric/vector';
import type { Endings } from './endings';
import type { Form, HazardForm } from './form';
import { scaleOf, type Kind } from './kinds';
import type { Measurement } from './measurements';
import type { Options } from './options';

export interface Cohort {
  visits: Visits;
  measurements: Measurement[];
  endings: Endings | null;
}

export interface EventDesign extends Pick<
  Endings,
  'names' | 'timeLabel' | 'clock' | 'isClockDoubtful'
> {
  hasEntry: boolean;
  hazards: Hazards;
  /** The working unit of follow-up time. */
  unit: number;
  /** The earliest entry and the latest exit, and the default horizon of a risk; in the file's units. */
  span: [number, number];
  horizon: number;
  columns: number[];
  /** Of the covariates, after a column of ones. */
  whitening: Whitening;
}

/**
 * Turns visits into working units, in which the columns are orthonormal and the measurement is
 * standardised. The search is therefore the same whatever the units and origins in the file.
 */
export interface Design {
  /** With `response`, all that a model of one continuous measurement needs: see `structureOf`. */
  structure: Omit<Structure, 'measures' | 'hazards'> & { randomCount: number };
  response: { centre: number; scale: number };
  basis: TimeBasis;
  codings: CovariateCoding[];
  /** Which encoded covariates act on the measurement, and which on membership. */
  outcomeColumns: number[];
  membershipColumns: number[];
  outcomeWhitening: Whitening;
  membershipWhitening: Whitening;
  measures?: (Measure & { name: string; kind: Kind })[];
  events?: EventDesign;
  exposureColumn?: number;
  /** The earliest time, at which a Brownian motion starts. */
  start?: number;
  /** The time at which intercepts are reported. The default is 0. */
  origin?: number;
}

export interface GrowthModel {
  design: Design;
  classes: Classes;
  /** The earliest and latest time in the data that were fitted. */
  timeRange: [number, number];
}

const knownStructures = new WeakMap<Design, Structure>();

/** A saved model without `measures` has one continuous measurement. */
export function structureOf(design: Design): Structure {
  const { randomCount, ...shared } = design.structure;
  const link = { kind: 'identity', ...design.response } as const;
  const scale = { family: 'normal', link, floor: null, ceiling: null, step: 0 } as const;
  const structure = knownStructures.get(design) ?? {
    ...shared,
    measures: design.measures ?? [{ scale, randomCount, serial: 'none' }],
    hazards: design.events?.hazards ?? null,
  };
  knownStructures.set(design, structure);
  return structure;
}

export const kindOf = (design: Design, measure: number): Kind =>
  design.measures?.[measure].kind ?? 'continuous';

export function encodedColumns(codings: CovariateCoding[], names: string[]): number[] {
  const owners = codings.flatMap((coding) => covariateNames([coding]).map(() => coding.column));
  return owners.flatMap((owner, at) => (names.includes(owner) ? [at] : []));
}

/** visits × (curve terms, covariates). */
function outcomeRows({ times, covariates }: Visits, basis: TimeBasis, columns: number[]): Matrix {
  const terms = basisSize(basis);
  const rows = zeros(times.length, terms + columns.length);
  times.forEach((time, visit) => {
    const row = evaluateBasis(basis, time, rowOf(rows, visit));
    columns.forEach((column, at) => (row[terms + at] = cellOf(covariates, visit, column)));
  });
  return rows;
}

/** subjects × (1, covariates at the first visit). */
function baselineRows(visits: Visits, columns: number[]): Matrix {
  const baseline = baselineCovariates(visits);
  return matrixOf(baseline.rows, 1 + columns.length, (subject, at) =>
    at === 0 ? 1 : cellOf(baseline, subject, columns[at - 1]),
  );
}

function redundant({ source, codings }: Visits, column: number, option: string): InputError {
  return new InputError(
    'redundant-covariate',
    `${source}: "${covariateNames(codings)[column]}" is constant, or follows exactly from the ` +
      'time and the other covariates. Leave it out.',
    { option },
  );
}

function baselineWhitening(visits: Visits, columns: number[], option: string): Whitening {
  const whitening = findWhitening(baselineRows(visits, columns));
  if (typeof whitening === 'number') throw redundant(visits, columns[whitening - 1], option);
  return whitening;
}

const EVENTS_PER_PIECE = 15;
const MOST_PIECES = 4;

function eventDesign(
  visits: Visits,
  endings: Endings,
  options: Options,
  form: HazardForm,
): EventDesign {
  const { entries, exits, causes, names, timeLabel, clock, isClockDoubtful } = endings;
  const followed = indices(exits.length).filter((subject) => exits[subject] > 0);
  const unit = mean(followed.map((subject) => exits[subject]));
  const times = exits.filter((_, subject) => causes[subject] > 0).map((exit) => exit / unit);
  const pieces = clamp(Math.floor(times.length / EVENTS_PER_PIECE), 2, MOST_PIECES);
  const cuts = [...new Set(indices(pieces - 1).map((at) => quantile(times, (at + 1) / pieces)))];
  const columns = encodedColumns(visits.codings, options.eventCovariates);
  const usual = median(followed.map((subject) => exits[subject] - entries[subject]));
  return {
    ...{ names, timeLabel, clock, isClockDoubtful, unit, columns },
    hasEntry: entries.some((entry) => entry > 0),
    hazards: {
      causes: names.length,
      cuts: form.startsWith('piecewise') ? cuts : null,
      proportional: form.endsWith('proportional'),
      covariates: columns.length,
    },
    span: [extent(followed.map((subject) => entries[subject]))[0], extent(exits)[1]],
    horizon: Number((usual / 2).toPrecision(1)),
    whitening: baselineWhitening(visits, columns, 'eventCovariates'),
  };
}

/** An intercept far outside the times that were seen means nothing, so it is then given mid-way. */
function originOf({ times }: Visits): number {
  const [from, to] = extent(times);
  if (from - (to - from) / 4 <= 0 && to >= 0) return 0;
  const unit = 10 ** Math.floor(Math.log10((to - from) / 4));
  return Number((unit * Math.round(mean(times) / unit)).toPrecision(12));
}

export function designOf(
  { visits, measurements, endings }: Cohort,
  options: Options,
  form: Form,
): Design {
  const { times, codings, source } = visits;
  const { kind, degree } = form.curve;
  const basis = (kind === 'spline' && degree > 1 ? splineBasis : polynomialBasis)(times, degree);
  const terms = basisSize(basis);
  const outcomeColumns = encodedColumns(codings, options.covariates);
  const membershipColumns = encodedColumns(codings, options.membershipCovariates);
  const outcomeWhitening = findWhitening(outcomeRows(visits, basis, outcomeColumns));
  if (typeof outcomeWhitening === 'number') {
    if (outcomeWhitening >= terms)
      throw redundant(visits, outcomeColumns[outcomeWhitening - terms], 'covariates');
    const message = `${source} has too few different times for a curve of degree ${degree}. Choose a lower degree, or check the time column.`;
    throw new InputError('too-few-times', message, { option: 'degree' });
  }
  const measures = form.measures.map((own, at) => {
    const scale = scaleOf(
      own.kind,
      measuredValues(visits, at),
      measurements[at],
      measurements[at].kinds.length > 1,
    );
    return { ...own, name: visits.measures[at], scale };
  });
  const [{ scale, randomCount }] = measures;
  const link = scale.family === 'normal' && scale.link.kind !== 'spline' ? scale.link : null;
  const columns = terms + outcomeColumns.length;
  const hasEffects = measures.some((measure) => measure.randomCount > 0);
  return {
    structure: {
      columns,
      varying: options.covariatesByClass ? columns : terms,
      randomCount,
      membership: 1 + membershipColumns.length,
      classCovariance: hasEffects ? options.classCovariance : 'shared',
      classResidual: options.classResidual,
    },
    response: { centre: link?.centre ?? 0, scale: link?.scale ?? 1 },
    ...{ basis, codings, outcomeColumns, membershipColumns, outcomeWhitening, measures },
    membershipWhitening: baselineWhitening(visits, membershipColumns, 'membershipCovariates'),
    start: extent(times)[0],
    ...(options.curve === 'auto' && { origin: originOf(visits) }),
    ...(options.exposure !== null && {
      exposureColumn: encodedColumns(codings, [options.exposure])[0],
    }),
    ...(endings && form.hazard && { events: eventDesign(visits, endings, options, form.hazard) }),
  };
}

/** The time as a serial process counts it. */
export function workingTime({ basis, start = 0 }: Design, time: number): number {
  return Math.max(0, time - start) / basis.scale;
}

/** The visits at which a measurement was taken. */
export function visitsWith({ values }: Visits, measure: number): number[] {
  return indices(values.rows).filter((visit) => !Number.isNaN(cellOf(values, visit, measure)));
}

function seriesOf(visits: Visits, design: Design, rows: Matrix, measure: number): Series {
  const taken = visitsWith(visits, measure);
  let before = 0;
  const offsets = visits.offsets.map((end) => {
    while (before < taken.length && taken[before] < end) before++;
    return before;
  });
  const each = (read: (visit: number) => number) => Float64Array.from(taken, read);
  const { exposureColumn } = design;
  const isCount = structureOf(design).measures[measure].scale.family === 'count';
  return {
    offsets,
    rows: taken.length === rows.rows ? rows : selectRows(rows, taken),
    values: each((visit) => cellOf(visits.values, visit, measure)),
    times: each((visit) => workingTime(design, visits.times[visit])),
    logExposures:
      isCount && exposureColumn !== undefined
        ? each((visit) => Math.log(cellOf(visits.covariates, visit, exposureColumn)))
        : null,
  };
}

type Followed = Pick<Endings, 'entries' | 'exits' | 'causes'>;

function followUpOf(
  visits: Visits,
  { entries, exits, causes }: Followed,
  events: EventDesign,
): FollowUp {
  const { unit, columns, whitening } = events;
  const rows = whitenRows(whitening, baselineRows(visits, columns));
  return {
    entries: entries.map((entry) => entry / unit),
    exits: exits.map((exit) => exit / unit),
    causes,
    covariates: matrixOf(rows.rows, columns.length, (subject, at) => cellOf(rows, subject, at + 1)),
    logUnit: Math.log(unit),
  };
}

export function problemOf(
  { visits, endings }: { visits: Visits; endings?: Followed | null },
  design: Design,
): Problem {
  const { basis, outcomeColumns, membershipColumns, events } = design;
  const structure = structureOf(design);
  const rows = whitenRows(design.outcomeWhitening, outcomeRows(visits, basis, outcomeColumns));
  return {
    structure,
    series: structure.measures.map((_, measure) => seriesOf(visits, design, rows, measure)),
    membership: whitenRows(design.membershipWhitening, baselineRows(visits, membershipColumns)),
    followUp: events && endings ? followUpOf(visits, endings, events) : null,
  };
}

/** The visits with other values: one array for each measure, as in a problem's series. */
export function withValues(visits: Visits, series: Float64Array[]): Visits {
  const values = { ...visits.values, values: visits.values.values.slice() };
  series.forEach((own, measure) => {
    visitsWith(visits, measure).forEach((visit, at) => (rowOf(values, visit)[measure] = own[at]));
  });
  return { ...visits, values };
}

/** The working design row at one time; the covariates default to their means over all visits. */
export function designRow(
  { basis, outcomeWhitening }: Design,
  time: number,
  covariates?: number[],
): Float64Array {
  const values = evaluateBasis(basis, time, outcomeWhitening.means.slice());
  if (covariates) values.set(covariates, basisSize(basis));
  return whitenRows(outcomeWhitening, { rows: 1, columns: values.length, values }).values;
}
