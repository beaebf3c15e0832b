import { fitMethod } from '@core/analysis/run';
import { cpuSeconds, report } from './targets';

/** A default fit at the paper's size: a minute on two cores is 120 seconds of processor time. */
export async function reportDefaultFit(name, method, { data, options }) {
  const { result, seconds } = await cpuSeconds(() => fitMethod(method, data, options));
  report(`${name}, defaults: processor seconds`, seconds, { atMost: 120 });
  report('groups chosen', result.fit.k);
}

/** Times one fixed analysis as the subjects double, after a first run that compiles it. */
export async function reportScaling(method, simulate, sizes, settings) {
  const times = [];
  for (const subjects of [sizes[0], ...sizes]) {
    const { data, options } = simulate(subjects);
    times.push(
      (await cpuSeconds(() => fitMethod(method, data, { ...options, ...settings }))).seconds,
    );
  }
  sizes.forEach((subjects, at) => report(`${subjects} subjects: processor seconds`, times[at + 1]));
  const exponent = Math.log(times.at(-1) / times[1]) / Math.log(sizes.at(-1) / sizes[0]);
  report('time grows as subjects to the power', exponent, { atMost: 1.15 });
}
