// The choices that make a model, and which of them the data are to settle.
import { distinctTimes, type Visits } from '@core/data/visits';
import { coursesOf } from '@core/data/visits/measure-types';
import type { Serial } from '@core/models/latent-class/structure';
import type { Endings } from './endings';
import { isUnbounded, type Kind } from './kinds';
import type { Measurement } from './measurements';
import type { Options } from './options';

/** What the menu depends on, of the method's input. */
interface Input {
  visits: Visits;
  measurements: Measurement[];
  endings: Endings | null;
  random: NonNullable<Options['random']>;
}

/** In order of their number of random effects. */
export const RANDOM_EFFECTS = ['none', 'intercept', 'slope', 'curve'] as const;

export interface CurveForm {
  kind: 'polynomial' | 'spline';
  degree: number;
}

export interface MeasureForm {
  kind: Kind;
  randomCount: number;
  serial: Serial;
}

export type HazardForm = NonNullable<Options['hazard']>;

/** A model, but for its number of classes. */
export interface Form {
  curve: CurveForm;
  measures: MeasureForm[];
  hazard: HazardForm | null;
}

/** The values that each choice may take, the simplest first. */
export interface Menu {
  curves: CurveForm[];
  measures: { kinds: Kind[]; randomCounts: number[]; serials: Serial[] }[];
  hazards: HazardForm[];
}

const curvesOf = (kind: CurveForm['kind'], degrees: number[]) =>
  degrees.map((degree) => ({ kind, degree }));

function curveMenu({ visits, random }: Input, { curve, degree }: Options): CurveForm[] {
  if (degree !== null)
    return curvesOf(curve === 'auto' ? (degree > 3 ? 'spline' : 'polynomial') : curve, [degree]);
  const all =
    curve === 'spline'
      ? curvesOf('spline', [1, 2, 3, 4, 5])
      : [
          ...curvesOf('polynomial', [1, 2, 3]),
          ...curvesOf('spline', curve === 'auto' ? [4, 5] : []),
        ];
  const times = distinctTimes(visits.times).length;
  return all.slice(random === 'curve' ? 1 : 0).filter((one, at) => at === 0 || one.degree < times);
}

export function menuOf(input: Input, options: Options): Menu {
  const { visits, measurements, endings, random } = input;
  const measures = measurements.map(({ kinds }, measure) => {
    const counts = random === 'auto' || options.serial === 'auto' ? coursesOf(visits, measure) : [];
    const bears = (least: number) =>
      counts.filter(({ length }) => length >= least).length >= Math.min(20, 0.1 * counts.length);
    const serials: Serial[] = bears(3) ? ['none', 'brownian', 'autoregressive'] : ['none'];
    return {
      kinds,
      randomCounts:
        random === 'auto'
          ? [0, 1, 2, 3].filter((count) => count < 2 || bears(count + 1))
          : [RANDOM_EFFECTS.indexOf(random)],
      serials: options.serial === 'auto' ? serials : [options.serial],
    };
  });
  const hazards: HazardForm[] = options.hazard
    ? [options.hazard]
    : ['weibull-proportional', 'weibull', 'piecewise-proportional', 'piecewise'];
  return { curves: curveMenu(input, options), measures, hazards: endings ? hazards : [] };
}

/** Whether anything but the curve is left to the data. */
export function hasOpenStructure({ measures, hazards }: Menu): boolean {
  const lists = measures.flatMap(({ kinds, randomCounts, serials }) => [
    kinds,
    randomCounts,
    serials,
  ]);
  return [hazards, ...lists].some(({ length }) => length > 1);
}

/** Drops what the curve or the kind cannot bear. */
function possible({ curve, measures, hazard }: Form): Form {
  return {
    curve,
    measures: measures.map(({ kind, randomCount, serial }) => ({
      kind,
      randomCount: Math.min(randomCount, curve.degree + 1),
      serial: isUnbounded(kind) ? serial : 'none',
    })),
    hazard,
  };
}

/** Where the choosing starts: the simplest of everything, but with a random intercept and slope. */
export function firstForm({ curves, measures, hazards }: Menu): Form {
  return possible({
    curve: curves[0],
    measures: measures.map(({ kinds, randomCounts, serials }) => ({
      kind: kinds[0],
      randomCount: randomCounts.findLast((count) => count <= 2) ?? randomCounts[0],
      serial: serials[0],
    })),
    hazard: hazards.at(0) ?? null,
  });
}

export const keyOf = (form: Form): string => JSON.stringify(possible(form));

/** One function for each choice, giving the forms that differ from `form` in it. */
export function choicesOf(menu: Menu): ((form: Form) => Form[])[] {
  const ofMeasure = (measure: number, changes: Partial<MeasureForm>[]) => (form: Form) =>
    changes.map((change) => {
      const measures = form.measures.with(measure, { ...form.measures[measure], ...change });
      return { ...form, measures };
    });
  const choices = [
    ...menu.measures.map(({ kinds }, at) =>
      ofMeasure(
        at,
        kinds.map((kind) => ({ kind })),
      ),
    ),
    (form: Form) => menu.curves.map((curve) => ({ ...form, curve })),
    ...menu.measures.flatMap(({ serials, randomCounts }, at) => [
      ofMeasure(
        at,
        serials.map((serial) => ({ serial })),
      ),
      ofMeasure(
        at,
        randomCounts.map((randomCount) => ({ randomCount })),
      ),
    ]),
    (form: Form) => menu.hazards.map((hazard) => ({ ...form, hazard })),
  ];
  return choices.map((vary) => (form) => vary(form).map(possible));
}
