import { fitMethod } from '@core/analysis/run';
import { toJson } from '@core/analysis/serialise';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { expect, test } from 'vitest';
import { read } from '../../../../../test/support/files';
import method from '.';
import { QUICK_DESIGN, simulateExperiment } from './simulate';

const HEADER =
  'Sequence|Proteins|Leading razor protein|Raw file|Experiment|Mass|Intensity L|Intensity H|Reverse|Potential contaminant';

/** 40 proteins mixed two to one, of which P0 is eight times as high; "swap" has the labels reversed. */
function evidence(experiments, extraRows = []) {
  const random = new Random(1);
  const rows = experiments.flatMap((experiment) =>
    indices(160).map((at) => {
      const protein = `P${at >> 2}`;
      const pair = [1e6, Math.round(2e6 * 2 ** random.normal(at < 4 ? 3 : 0, 0.2))];
      if (experiment === 'swap') pair.reverse();
      return `PEPTIDE${at}|${protein};Q|${protein}|run|${experiment}|900|${pair.join('|')}||`;
    }),
  );
  const reading = read([HEADER, ...rows, ...extraRows].join('\n').replaceAll('|', '\t'));
  return { reading, data: { shape: 'table', table: reading.table, clinical: null } };
}

test('MaxQuant evidence needs no options, and all that is left out is counted', async () => {
  const { reading, data } = evidence(
    ['a'],
    [
      'AAK||REV__1|run|a|900|5000|9000|+|',
      'CCK|CON__1|CON__1|run|a|900|5000|9||+',
      'DDK|P1|P1|run|a|900|5000|0||',
      'EEK|Once|Once|run|a|900|5000|90000||',
    ],
  );
  expect(reading.format).toBe('maxquant-evidence');
  expect(reading.warnings[0]).toContain(
    'left out 2 flagged rows of 164 rows (1 reverse and 1 potential contaminant)',
  );
  const { input, fit } = await fitMethod(method, data);
  expect(input.warnings.join()).toContain('Left out 1 row with only one of the two intensities');
  expect(fit.estimates).toHaveLength(41);
  expect(fit.estimates[0]).toMatchObject({ name: 'P0', value: expect.closeTo(3, 0) });
  expect(fit.estimates.at(-1)).toMatchObject({ name: 'Once', interval: null });
});

test('several experiments are never pooled unasked, and swapped labels are undone', async () => {
  const { data } = evidence(['a', 'swap']);
  await expect(fitMethod(method, data)).rejects.toMatchObject({ code: 'which-experiments' });
  await expect(fitMethod(method, data, { experiments: ['b'] })).rejects.toMatchObject({
    code: 'no-such-experiment',
  });
  const { fit } = await fitMethod(method, data, { experiments: ['a', 'swap'], swapped: ['swap'] });
  expect(fit.estimates[0]).toMatchObject({ name: 'P0', value: expect.closeTo(3, 0) });
});

test('a negative intensity is refused by its row', async () => {
  const { data } = evidence(['a'], ['DDK|P1|P1|run|a|900|5000|-4||']);
  await expect(fitMethod(method, data)).rejects.toThrow('row 162, column "Intensity H"');
});

const SMALL = { ...QUICK_DESIGN, proteins: 30, scans: 5, gaps: 0.1 };

test.each([
  ['minque', QUICK_DESIGN, { overallModel: 't', callBy: 'bend' }],
  ['bootstrap', SMALL, { resamples: 50 }],
  ['regression', { ...SMALL, scans: 1, meanPeptides: 10 }, { resamples: 50 }],
  ['missing', { ...SMALL, meanPeptides: 2 }, { draws: 1000 }],
  ['replicates', { ...SMALL, scans: 1, replicates: 3 }, { sweeps: 200 }],
])(
  'the %s estimate recovers the ratios and can be presented',
  async (estimator, design, settings) => {
    const { data, options, truth } = simulateExperiment(design, new Random(1));
    const fitted = await fitMethod(method, data, { ...options, ...settings, estimator });
    const errors = fitted.fit.estimates.map(({ name, value }) => ({
      name,
      size: Math.abs(value - truth.estimates[name]),
    }));
    expect(mean(errors.map(({ size }) => size))).toBeLessThan(0.3);
    expect(
      mean(errors.filter(({ name }) => truth.features.includes(name)).map(({ size }) => size)),
    ).toBeLessThan(0.6);
    const result = { ...fitted, data };
    const shown = [
      fitted.fit,
      method.preview(fitted.input),
      method.sections(result),
      method.finding(result),
      method.methodsParagraph(result),
    ];
    expect(toJson(shown)).not.toMatch(/NaN|undefined|Infinity/);
  },
);
