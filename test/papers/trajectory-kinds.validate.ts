// What `run trajectories` finds when only the columns are named.
// Flags: --part=classes, conclusions or coverage runs one part; --design=TEXT only the designs whose
// name matches; --sets=N cohorts of each design, numbered from --first=N.
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/growth-mixture';
import { AUTOMATIC_OPTIONS } from '@core/methods/trajectories/growth-mixture/options';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { reportCoverage, tallyOf } from '../support/coverage';
import { checksOf, runOf } from '../support/runs';
import { cpuSeconds, flag, report } from '../support/targets';
import {
  DECLINERS_WHO_DIE,
  OVERLAPPING_CLASSES,
  PLANTED_CLASSES,
  SINGLE_POPULATIONS,
  UNEVEN_POPULATIONS,
} from '../support/trajectory-designs';

const sets = indices(flag('sets', 20)).map((at) => flag('first', 1) + at);
const chosen = (designs) =>
  Object.entries(designs).filter(([name]) => name.match(flag('design', '')));
const DEATHS = 'decliners who die sooner';

async function eachSet(name, design, work) {
  const { result, seconds } = await cpuSeconds(async () => {
    const results = [];
    for (const set of sets) {
      const { data, options } = design.make(new Random(set, name));
      results.push(await work(data, { ...AUTOMATIC_OPTIONS, ...options }));
    }
    return results;
  });
  return { results: result, time: `${(seconds / sets.length).toFixed(1)} s each` };
}

const fitOf = async (data, options) => (await fitMethod(method, data, options)).fit;

/** The share of the classes whose mean falls by more than half of the decliners' 15 points. */
function declinersShare({ details: { parameters, curves } }) {
  const falls = ({ times, mean: own }) => (own[0] - own.at(-1)) / (times.at(-1) - times[0]) > 1.75;
  const shares = parameters.filter(
    ({ kind, group }) => kind === 'share' && falls(curves[group - 1]),
  );
  return shares.reduce((total, { value }) => total + value, 0);
}

async function classes() {
  for (const [name, design] of chosen({
    ...SINGLE_POPULATIONS,
    ...PLANTED_CLASSES,
    [DEATHS]: DECLINERS_WHO_DIE,
  })) {
    const { results: fits, time } = await eachSet(name, design, fitOf);
    const right = fits.map(({ k }) => +(k === design.k));
    report(
      `${name} (K: ${fits.map(({ k }) => k).join('')}; ${time}): right K, %`,
      100 * mean(right),
      { atLeast: 85 },
    );
    if (name !== DEATHS) continue;
    const errors = fits.map((fit) => 100 * Math.abs(declinersShare(fit) - design.shares[1]));
    report(`${name}: mean absolute error of their share, points`, mean(errors), { atMost: 5 });
  }
}

async function conclusions() {
  const designs = { ...UNEVEN_POPULATIONS, ...PLANTED_CLASSES, overlapping: OVERLAPPING_CLASSES };
  for (const [name, design] of chosen(designs)) {
    const { results, time } = await eachSet(name, design, async (data, options) => {
      const { assessment } = await checksOf(await runOf(method, data, options));
      return assessment.conclusion;
    });
    const share = (conclusion) => 100 * mean(results.map((one) => +(one === conclusion)));
    const label = `${name} (${results.join(' ')}; ${time})`;
    if (design.k === 1) report(`${label}: distinct, %`, share('distinct'), { atMost: 5 });
    else report(`${label}: nothing, %`, share('nothing'), { atMost: 0 });
  }
}

const level = (variance) => ({ 'Variance of the random intercept': variance });
const line = (intercept, slope, group = 1) => ({
  [`Class ${group}: Intercept`]: intercept,
  [`Class ${group}: t`]: slope,
});

/** Each design under its true model. */
const TRUTHS = {
  floor: [
    { kind: 'bounded', random: 'slope' },
    { ...line(3, -0.4), ...level(2.6 ** 2), 'Residual standard deviation': 1.3 },
  ],
  'log-normal': [
    { kind: 'log', random: 'slope' },
    { ...line(1, 0.08), ...level(0.49) },
  ],
  autocorrelated: [
    { kind: 'continuous', random: 'none', serial: 'autoregressive' },
    {
      ...line(20, 0.5),
      'SD of the serial process': 3.7,
      'Decay of its correlation per unit of time': -Math.log(0.88),
    },
  ],
  counts: [
    { kind: 'poisson', random: 'intercept' },
    { ...line(0.9, -0.04), ...level(0.81) },
  ],
  'yes/no with a random intercept': [
    { kind: 'yes-no', random: 'intercept' },
    { ...line(-1, 0.15), ...level(1.8 ** 2) },
  ],
  'three zero-inflated classes': [
    { kind: 'zero-inflated-poisson', random: 'none' },
    { ...line(0, 0), 'Class 1: Share of subjects': 0.5, 'Class 1: Share of excess zeros': 0.3 },
  ],
  [DEATHS]: [
    { kind: 'continuous', random: 'slope', hazard: 'weibull-proportional' },
    {
      ...line(50, -3, 2),
      'Class 2: Share of subjects': 0.3,
      'Class 2: dead = 1: hazard ratio against class 1': 15,
    },
  ],
};

async function coverage() {
  const designs = { ...SINGLE_POPULATIONS, ...PLANTED_CLASSES, [DEATHS]: DECLINERS_WHO_DIE };
  for (const [name, [model, truths]] of chosen(TRUTHS)) {
    const { k } = designs[name];
    const settings = { serial: 'none', ...model, degree: 1, k: [k, k], starts: 3 };
    const { results } = await eachSet(name, designs[name], async (data, options) =>
      tallyOf(await fitOf(data, { ...options, ...settings }), truths),
    );
    reportCoverage(name, results.flat(), { atLeast: 92, atMost: 98 });
  }
}

const PARTS = { classes, conclusions, coverage };
for (const [name, run] of Object.entries(PARTS)) if (flag('part', name) === name) await run();
