import { readFileSync } from 'node:fs';
import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import { Z_95 } from '@core/numeric/distributions';
import { Random } from '@core/numeric/random';
import { indices, mean, standardDeviation } from '@core/numeric/vector';
import { describe, expect, it, vi } from 'vitest';
import method from '.';
import { CONDITIONAL } from './equations';
import { calibrationShortfall, fitEstimator, fitNaive } from './estimators';
import { Profile } from './profile';
import { bootstrapCutoff, percentileInterval } from './resamples';
import { sampleOf } from './sample';
import { simulateDesign } from './simulate';
import { solveAll } from './solutions';
import { fullSandwich, knownErrorSandwich } from './standard-errors';

const LIGHT = { resamples: 39, starts: 1 };

function prepare({ data, options }) {
  const cohort = method.read(data, resolveOptions(method.options, options));
  const sample = sampleOf(cohort);
  return { cohort, sample, naive: fitNaive(sample), scale: cohort.predictors[0].scale };
}

const draw = (design, seed) => prepare(simulateDesign(design, new Random(seed, 'intervals')));

describe('a biomarker with no effect', () => {
  const rows = readFileSync('test/fixtures/biomarker-no-effect.csv', 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const table = tableOf('biomarker-no-effect.csv', [
    textColumn(
      'disease',
      rows.map((row) => row[1]),
    ),
    numberColumn(
      'biomarker',
      rows.map((row) => Number(row[2])),
    ),
  ]);
  const data = { shape: 'table', table, clinical: null };
  const options = { outcome: 'disease', value: ['biomarker'], errorVariance: 0.5, ...LIGHT };

  it.each(['percentile', 'bootstrap-profile', 'profile', 'wald'])(
    'has intervals that all hold 1, with %s',
    async (interval) => {
      const { fit } = await fitMethod(method, data, { ...options, interval });
      const ratios = fit.estimates.filter(({ name }) => name.includes('odds ratio'));
      expect(ratios).toHaveLength(6);
      expect(fit.details.solutions.combined.intervalKind).toBe(interval);
      // Correction cannot add information, so each holds the uncorrected 0.88 to 1.28.
      for (const {
        name,
        interval: [low, high],
      } of ratios) {
        expect(low, name).toBeLessThan(0.89);
        expect(high, name).toBeGreaterThan(1.27);
        expect(high / low, name).toBeLessThan(2.5);
      }
    },
  );
});

describe('intervals of the corrected slope', () => {
  it.each([0, 0.2, 2])('are given and cover a slope of %d', async (slope) => {
    const covered = { profile: [], wald: [], huangWang: [] };
    for (const seed of indices(60)) {
      const { cohort, naive, scale } = draw({ people: 150, errorVariance: 0.25, slope }, seed);
      const settings = { interval: 'profile', resamples: 0 };
      const solved = await solveAll(cohort, naive, settings, new Context(new Random(seed)));
      const shown = {
        ...solved.allIntervals[0],
        huangWang: solved.solutions.huangWang?.intervals[0],
      };
      for (const [kind, own] of Object.entries(covered))
        own.push(+(shown[kind]?.[0] <= slope * scale && slope * scale <= shown[kind][1]));
    }
    // Three standard errors under 95%; the full study is in test/papers.
    for (const [kind, own] of Object.entries(covered))
      expect(mean(own), kind).toBeGreaterThan(0.865);
  });

  it('end where the profile reaches its cutoff, and never at a failed search', () => {
    const { sample, naive } = draw({ people: 300, errorVariance: 0.5 }, 1);
    const profile = new Profile(sample);
    const peak = profile.peak(naive);
    const ends = profile.interval(peak, 1, Z_95 ** 2);
    for (const end of ends)
      expect(-2 * profile.at(peak.coefficients.with(1, end), 1).value).toBeCloseTo(3.84, 1);
    vi.spyOn(profile, 'at').mockReturnValue(null);
    expect(profile.interval(peak, 1, Z_95 ** 2)).toEqual([-Infinity, Infinity]);
  });

  it('count resamples without a sound root or a profile as failed', () => {
    const resamplesWith = (failures) =>
      indices(39).map((at) => ({
        fits: { combined: [0, at], conditional: at < failures ? null : [0, at] },
        ratios: [Infinity, at < failures ? Infinity : at],
      }));
    expect(percentileInterval(resamplesWith(3), 'combined', 1)).toEqual([0, 38]);
    expect(percentileInterval(resamplesWith(4), 'combined', 1)).toBeNull();
    expect([0, 1, 2].map((count) => bootstrapCutoff(resamplesWith(count), 1))).toEqual([
      37,
      38,
      null,
    ]);
  });

  it('give way to the profile, and say why, when the error swamps a steep slope', async () => {
    const design = { people: 200, errorVariance: 1, slope: 3 };
    const outcomes = [];
    for (const seed of indices(8)) {
      const { data, options } = simulateDesign(design, new Random(seed));
      const { fit, input } = await fitMethod(method, data, { ...options, ...LIGHT });
      const { intervalKind, intervals } = fit.details.solutions.combined;
      const isSaid = /withheld: over a tenth of the resamples/.test(fit.warnings.join(' '));
      expect(isSaid).toBe(intervalKind === 'profile');
      outcomes.push({
        isSaid,
        reaches: intervals[0][1] > design.slope * input.predictors[0].scale,
      });
    }
    // The percentile interval alone reaches such a slope in under half of data sets.
    expect(outcomes.filter(({ isSaid }) => isSaid).length).toBeGreaterThan(4);
    expect(outcomes.filter(({ reaches }) => reaches).length).toBeGreaterThan(6);
  });

  it('allow for an error variance estimated from few repeats', () => {
    const fits = indices(100).map((seed) => {
      const design = { people: 1000, errorVariance: 0.3, slope: 1.5, repeats: 2 };
      const { data, options } = simulateDesign(design, new Random(seed));
      const { name, numbers } = data.table.columns.pop();
      data.table.columns.push(numberColumn(name, numbers.slice().fill(NaN, 40)));
      const { cohort, sample, naive, scale } = prepare({ data, options });
      const root = fitEstimator('conditional', sample, naive);
      const errors = [
        fullSandwich(CONDITIONAL, cohort, root),
        knownErrorSandwich(CONDITIONAL, sample, root),
      ];
      return errors.map((error) => (root[1] - design.slope * scale) / error[1]);
    });
    const [full, known] = [0, 1].map((at) => standardDeviation(fits.map((scores) => scores[at])));
    expect(Math.abs(full - 1)).toBeLessThan(0.2);
    expect(known).toBeGreaterThan(1.2 * full);
  });

  it('undo the shortfall of regression calibration', () => {
    const { sample, naive, scale } = draw({ people: 20_000, errorVariance: 0.5, slope: 2 }, 1);
    const fit = fitEstimator('calibration', sample, naive);
    expect(fit[1] / scale).toBeLessThan(1.75);
    expect((fit[1] / scale) * calibrationShortfall(sample, fit)).toBeCloseTo(2, 0.6);
  });
});
