// Three overlapping classes (entropy about 0.66), with predictors and outcomes whose truth is known.
import { numberColumn, tableOf } from '@core/data/table';
import { logistic } from '@core/numeric/special';
import { indices } from '@core/numeric/vector';

const CLASSES = [
  { share: 0.55, level: 20, slope: 0, z: 0, chance: 0.25, hazard: 1, logOdds: 0 },
  { share: 0.25, level: 28, slope: -1.3, z: 1, chance: 0.5, hazard: 2, logOdds: 0.6 },
  { share: 0.2, level: 20, slope: 1.5, z: 1, chance: 0.6, hazard: 0.5, logOdds: -0.5 },
];

export const asTable = (columns) => ({
  shape: 'table',
  clinical: null,
  table: tableOf(
    'cohort.csv',
    Object.entries(columns).map(([name, values]) => numberColumn(name, values)),
  ),
});

const fromVisits = (visits) =>
  asTable(
    Object.fromEntries(
      Object.keys(visits[0]).map((name) => [name, visits.map((one) => one[name])]),
    ),
  );

export const COLUMNS = { subject: 'id', time: 't', value: ['y'] };

export const RELATED = {
  classPredictors: ['x'],
  classOutcomes: ['z', 'cost', 'ill'],
  classSurvival: ['months', 'died'],
  classEvent: ['1'],
};

export function overlappingClasses(random, subjects = 400) {
  const visits = indices(subjects).flatMap((id) => {
    const own = CLASSES[random.categorical(CLASSES.map(({ share }) => share))];
    const [level, slope] = [random.normal(own.level, 3), random.normal(own.slope, 0.3)];
    const death = 20 * (-Math.log(random.uniform()) / own.hazard) ** (1 / 1.3);
    const end = 10 + 30 * random.uniform();
    const steady = {
      // Normal with one variance in every class, which makes the class multinomial logistic in it.
      x: random.normal(own.logOdds),
      z: random.normal(own.z),
      cost: own.z + Math.exp(random.normal(0, 0.8)),
      ill: +(random.uniform() < own.chance),
      months: Math.min(death, end),
      died: +(death < end),
    };
    return indices(6).map((t) => ({ id, t, y: random.normal(level + slope * t, 2.6), ...steady }));
  });
  return fromVisits(visits);
}

const odds = (chance) => chance / (1 - chance);

/** By the names of a fit's estimates. Of classes 2 and 3, the one that falls is the true second. */
export function trueContrasts({ curves }) {
  const rise = ({ mean }) => mean.at(-1) - mean[0];
  const matched = rise(curves[1]) < rise(curves[2]) ? [1, 2] : [2, 1];
  return Object.fromEntries(
    matched.flatMap((truth, at) => {
      const { z, chance, hazard, logOdds } = CLASSES[truth];
      return Object.entries({
        'odds ratio by x': Math.exp(logOdds),
        'difference in z': z,
        'difference in cost': z,
        'odds ratio in ill = 1': odds(chance) / odds(CLASSES[0].chance),
        'hazard ratio in months': hazard,
      }).map(([what, value]) => [`Class ${at + 2} against class 1: ${what}`, value]);
    }),
  );
}

/** Each class's log odds at the first visit and their change by the visit, with a random intercept. */
export function yesNoCohort(random, { subjects, classes, spread, slopeSpread = 0 }) {
  const visits = indices(subjects).flatMap((id) => {
    const [, level, slope] = classes[random.categorical(classes.map(([share]) => share))];
    const [own, trend] = [random.normal(level, spread), random.normal(0, slopeSpread)];
    return indices(6).map((t) => ({
      id,
      t,
      y: +(random.uniform() < logistic(own + slope * t + trend * (t - 2.5))),
    }));
  });
  return fromVisits(visits);
}

export const FOUR_YES_NO = {
  subjects: 600,
  spread: 0,
  classes: [
    [0.55, -3, 0],
    [0.2, 1.5, -0.9],
    [0.13, -2, 0.75],
    [0.12, 1.8, 0],
  ],
};
