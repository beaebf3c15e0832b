// Cohorts of the kinds that clinics take, simulated apart from the model's own code.
import { numberColumn, tableOf } from '@core/data/table';
import { logistic } from '@core/numeric/special';
import { clamp, indices } from '@core/numeric/vector';

const TIMES = indices(6);

/** `subject(random, group)` gives `value(time)`, and maybe the follow-up and further columns. */
function design(subjects, shares, subject, options = {}) {
  const make = (random, size = subjects) => {
    const rows = indices(size).flatMap((id) => {
      const truth = random.categorical(shares);
      const { value, ...others } = subject(random, truth);
      const seen = TIMES.filter((t) => t <= (others.futime ?? Infinity));
      return seen.map((t) => ({ id, t, y: value(t), truth: truth + 1, ...others }));
    });
    const columns = Object.keys(rows[0]).map((name) =>
      numberColumn(
        name,
        rows.map((row) => row[name]),
      ),
    );
    return {
      data: { shape: 'table', table: tableOf('cohort.csv', columns), clinical: null },
      options: { subject: 'id', time: 't', value: ['y'], ...options },
    };
  };
  return { k: shares.length, shares, make };
}

/** A straight line with a random level and slope, passed through `observe`. */
const line =
  ([level, slope], [levelSd, slopeSd], observe) =>
  (random) => {
    const [own, rate] = [random.normal(level, levelSd), random.normal(slope, slopeSd)];
    return { value: (t) => observe(own + rate * t, random) };
  };
const lines = (curves, spreads, observe) => (random, group) =>
  line(curves[group], spreads, observe)(random);

const noisy = (sd) => (mean, random) => random.normal(mean, sd);
const score = (sd, top) => (mean, random) => clamp(Math.round(random.normal(mean, sd)), 0, top);
const yesNo = (logit, random) => +(random.uniform() < logistic(logit));
const count = (log, random) => random.poisson(Math.exp(log));
const inflated = (log, random) => (random.uniform() < 0.3 ? 0 : count(log, random));

const drifting = (next) => (random) => {
  let drift = random.normal(0, 3.7);
  return {
    value: (t) =>
      random.normal(20 + 0.5 * t + (t > 0 ? (drift = next(drift, random)) : drift), 0.7),
  };
};

export const SINGLE_POPULATIONS = {
  floor: design(400, [1], line([3, -0.4], [2.6, 0.3], score(1.3, 10))),
  ceiling: design(400, [1], line([28, -0.5], [3, 0.4], score(1.5, 30))),
  'log-normal': design(
    400,
    [1],
    line([1, 0.08], [0.7, 0.1], (log, random) => Math.exp(random.normal(log, 0.3))),
  ),
  autocorrelated: design(
    400,
    [1],
    drifting((last, random) => random.normal(0.88 * last, 1.76)),
  ),
  'random walk': design(
    400,
    [1],
    drifting((last, random) => random.normal(last, 1.8)),
  ),
  counts: design(400, [1], line([0.9, -0.04], [0.9, 0], count)),
  'yes/no with a random intercept': design(600, [1], line([-1, 0.15], [1.8, 0], yesNo)),
  'yes/no with a random slope': design(600, [1], line([-1, 0.15], [1.5, 0.5], yesNo)),
};

/** These may keep classes, which must then not be called distinct. */
export const UNEVEN_POPULATIONS = {
  'skewed effects': design(400, [1], (random) => {
    const [level, slope] = [
      10 + Math.exp(random.normal(1, 0.7)),
      0.35 * Math.exp(random.normal(0, 0.75)),
    ];
    return { value: (t) => random.normal(level + slope * t, 1) };
  }),
  'varying onset': design(400, [1], (random) => {
    const onset = random.normal(2.5, 1);
    return { value: (t) => random.normal(100 * logistic(1.4 * (t - onset)), 5) };
  }),
};

export const PLANTED_CLASSES = {
  'four yes/no classes': design(
    600,
    [0.55, 0.2, 0.125, 0.125],
    lines(
      [
        [-3, 0],
        [1.7, -0.95],
        [-2, 0.75],
        [1.9, 0],
      ],
      [0, 0],
      yesNo,
    ),
  ),
  'three bounded classes': design(
    400,
    [0.5, 0.3, 0.2],
    lines(
      [
        [0.5, 0],
        [2, 1.3],
        [9, -0.2],
      ],
      [0.8, 0],
      score(1.4, 10),
    ),
  ),
  'three zero-inflated classes': design(
    400,
    [0.5, 0.3, 0.2],
    lines(
      [
        [0, 0],
        [0.5, 0.35],
        [2.4, -0.15],
      ],
      [0, 0],
      inflated,
    ),
  ),
  'three continuous classes': design(
    400,
    [0.5, 0.3, 0.2],
    lines(
      [
        [50, 0],
        [58, -3],
        [36, 3],
      ],
      [3, 0.4],
      noisy(2),
    ),
  ),
};

export const OVERLAPPING_CLASSES = design(
  400,
  [0.6, 0.22, 0.18],
  lines(
    [
      [20, 0],
      [27.5, -1.3],
      [20.5, 1.5],
    ],
    [3, 0.3],
    noisy(2.6),
  ),
);

/** Three in ten decline, and die fifteen times as fast. */
export const DECLINERS_WHO_DIE = design(
  600,
  [0.7, 0.3],
  (random, group) => {
    const death = -Math.log(random.uniform()) / [0.03, 0.45][group];
    const course = line([50, [-0.5, -3][group]], [5.3, 0.5], noisy(3))(random);
    return { ...course, futime: Math.min(death, 5.5), dead: +(death < 5.5) };
  },
  { survival: ['futime', 'dead'], event: ['1'] },
);
