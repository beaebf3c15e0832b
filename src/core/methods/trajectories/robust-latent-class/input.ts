import { covariateNames } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, listed } from '@core/data/text';
import { readVisits, requireSubjects, visitsOf, type Visits } from '@core/data/visits';
import {
  coursesOf,
  inferMeasureType,
  measuredValues,
  requireType,
  TYPE_NAMES,
  withYesNoAsNumbers,
} from '@core/data/visits/measure-types';
import { findWhitening, type Whitening } from '@core/numeric/orthonormal-design';
import { extent, mean, median, standardDeviation } from '@core/numeric/vector';
import type { Options } from './options';
import { membershipRows, type Design, type Measure } from './problem';

export interface Input {
  visits: Visits;
  design: Design;
  warnings: string[];
}

export const SUBJECTS_PER_CLASS = 5;
const MOST_MEASURES = 50;
const LEAST_VARIANCE = 1e-8;
const LEAST_DISPERSION = 0.05;
const MARKED_SKEWNESS = 2;

const differences = (values: ArrayLike<number>): number[] =>
  Array.from({ length: values.length - 1 }, (_, at) => values[at + 1] - values[at]);

function describeMeasure(visits: Visits, at: number, options: Options): Measure {
  const name = visits.measures[at];
  const values = measuredValues(visits, at);
  const levels = Float64Array.from(new Set(values)).sort();
  if (levels.length < 2) {
    const problem = levels.length === 0 ? 'has no values' : 'is the same at every visit';
    const message = `${visits.source}: "${name}" ${problem}. Leave it out of the measurements.`;
    throw new InputError('constant-measurement', message, { option: 'value' });
  }
  const declared = options.counts.includes(name) ? 'count' : null;
  const type = options.continuous.includes(name)
    ? 'continuous'
    : (declared ?? inferMeasureType(coursesOf(visits, at)));
  requireType(visits, at, type, [levels[0], levels[1]]);
  const plain = { name, type, centre: 0, scale: 1, offset: 0, floor: LEAST_DISPERSION };
  if (type === 'count') return { ...plain, offset: Math.log(mean(values)) };
  if (type === 'binary') return { ...plain, centre: levels[0], scale: levels[1] - levels[0] };
  // No class is tighter than the rounding of the scale, or one would collapse onto a ceiling.
  const scale = standardDeviation(values);
  const rounding = (extent(differences(levels))[0] / scale) ** 2 / 12;
  return { ...plain, centre: mean(values), scale, floor: Math.max(LEAST_VARIANCE, rounding) };
}

function typicalStep(visits: Visits): number {
  const gaps = visits.ids
    .flatMap((_, subject) => differences(visitsOf(visits, subject).map((at) => visits.times[at])))
    .filter((gap) => gap > 0);
  if (gaps.length > 0) return median(gaps);
  const message = `${visits.source}: no subject was seen at two different times, so there are no trajectories. Check the subject and time columns.`;
  throw new InputError('single-visits', message, { option: 'subject' });
}

function membershipWhitening(visits: Visits): Whitening {
  const whitening = findWhitening(membershipRows(visits));
  if (typeof whitening !== 'number') return whitening;
  const name = covariateNames(visits.codings)[whitening - 1];
  const message = `${visits.source}: at the first visit "${name}" is constant, or follows exactly from the other predictors. Leave it out.`;
  throw new InputError('redundant-covariate', message, { option: 'covariates' });
}

/** The highest degree of curve that every measure has enough different times for. */
export function highestDegree({ times, values, measures }: Visits): number {
  const timesOf = (measure: number) =>
    times.filter((_, visit) => Number.isFinite(values.values[visit * values.columns + measure]));
  return Math.min(...measures.map((_, measure) => new Set(timesOf(measure)).size - 1));
}

function requireUsable(visits: Visits, options: Options): void {
  const { source, measures } = visits;
  if (measures.length > MOST_MEASURES) {
    const message = `${source} has ${counted(measures.length, 'measurement')}, and this method can take at most ${MOST_MEASURES}. Name the ones to use, or keep only the most variable.`;
    throw new InputError('too-large', message, { option: 'value' });
  }
  requireSubjects(visits, SUBJECTS_PER_CLASS * Math.max(2, options.k?.[0] ?? 1));
  for (const option of ['continuous', 'counts'] as const) {
    const stray = options[option].find((name) => !measures.includes(name));
    if (stray === undefined) continue;
    const message = `"${stray}" is given a type, but the measurements are ${listed(measures)}. Check the name.`;
    throw new InputError('bad-option', message, { option });
  }
  const twice = options.counts.find((name) => options.continuous.includes(name));
  if (twice !== undefined) {
    const message = `"${twice}" is named both as a count and as continuous. Keep one of the two.`;
    throw new InputError('bad-option', message, { option: 'counts' });
  }
  const reused = options.covariates.find((name) => measures.includes(name));
  if (reused !== undefined) {
    const message = `"${reused}" is a measurement, so it cannot also predict the class. Leave it out of the predictors.`;
    throw new InputError('column-used-twice', message, { option: 'covariates' });
  }
}

export function describeTypes(measures: Measure[]): string {
  const typeOf = ({ type, centre, scale }: Measure) =>
    type === 'binary' ? `yes/no (${centre + scale} is yes)` : TYPE_NAMES[type];
  return listed(
    measures.map((measure) => `"${measure.name}" as ${typeOf(measure)}`),
    MOST_MEASURES,
  );
}

function skewWarnings(visits: Visits, measures: Measure[]): string[] {
  const skewed = measures.filter(({ type, centre, scale }, at) => {
    const cubes = measuredValues(visits, at).map((value) => ((value - centre) / scale) ** 3);
    return type === 'continuous' && Math.abs(mean(cubes)) > MARKED_SKEWNESS;
  });
  if (skewed.length === 0) return [];
  return [
    `There is a long tail in ${listed(skewed.map(({ name }) => `"${name}"`))}, around which classes may form. A logarithm often helps.`,
  ];
}

export function readInput(data: Dataset, options: Options): Input {
  const { covariates, categorical } = options;
  const visits = readVisits(withYesNoAsNumbers(data, options.value), options, {
    covariates,
    categorical,
    severalMeasures: 'any',
  });
  requireUsable(visits, options);
  const measures = visits.measures.map((_, at) => describeMeasure(visits, at, options));
  const design: Design = {
    measures,
    step: typicalStep(visits),
    time: { centre: mean(visits.times), scale: standardDeviation(visits.times) },
    timeRange: extent(visits.times),
    codings: visits.codings,
    whitening: membershipWhitening(visits),
  };
  const degree = options.degree ?? 1;
  if (highestDegree(visits) < degree) {
    const message = `${visits.source}: a measurement was taken at too few different times for a curve of degree ${degree}. Lower the degree, or leave that measurement out.`;
    throw new InputError('too-few-times', message, { option: 'degree' });
  }
  const gaps = visits.values.values.filter(Number.isNaN).length;
  const warnings = [
    ...visits.warnings,
    `Treated ${describeTypes(measures)}. If a type is wrong, name the measurement as continuous or as a count.`,
    ...(gaps > 0
      ? [`Skipped ${counted(gaps, 'missing value')}; the rest of each visit was used.`]
      : []),
    ...skewWarnings(visits, measures),
  ];
  return { visits, design, warnings };
}

/** New subjects' visits, checked against the types that the model was fitted with. */
export function readNewVisits(data: Dataset, options: Options, design: Design): Visits {
  const names = design.measures.map(({ name }) => name);
  const chosen = data.shape === 'matrix' ? { ...options, value: names } : options;
  const visits = readVisits(withYesNoAsNumbers(data, options.value), chosen, {
    codings: design.codings,
    severalMeasures: 'any',
  });
  const isReordered = visits.measures.some(
    (name, at) => names.includes(name) && names[at] !== name,
  );
  if (visits.measures.length !== names.length || isReordered) {
    const message = `The model needs the measurements ${listed(names, MOST_MEASURES)}, in that order. Choose a column for each.`;
    throw new InputError('wrong-measures', message, { option: 'value' });
  }
  design.measures.forEach(({ type, centre, scale }, at) =>
    requireType(visits, at, type, [centre, centre + scale]),
  );
  return visits;
}
