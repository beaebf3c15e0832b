import { validationBlocks } from '@core/evidence/validation/blocks';
import { Z_95 } from '@core/numeric/distributions';
import { describe, expect, it } from 'vitest';
import reference from './prediction-accuracy.json';

describe.each(reference.cases)('predictions for $name', (expected) => {
  const outcome = expected.y
    ? { kind: 'binary', name: 'y', values: Float64Array.from(expected.y), levels: ['0', '1'] }
    : {
        ...{ kind: 'survival', name: 'months', values: Float64Array.from(expected.time) },
        events: Uint8Array.from(expected.status),
      };
  const [, table] = validationBlocks('test', {
    ...{ outcome, horizons: [reference.horizon], hasCovariates: true, notes: [] },
    ...{ model: [reference.model], clinical: [reference.clinical] },
  });
  const figures = (name) => table.rows.find((row) => row.includes(name)).slice(-3);

  it.each([
    ['AUC', expected.auc.model, 1],
    ['Gain in AUC over the clinical model', expected.auc.gain, 1],
    ['Brier score', expected.brier.model, 1],
    ['Fall in the Brier score with the genes', expected.brier.gain, -1],
  ])('%s equals riskRegression’s', (name, [value, error], sign) => {
    const [ours, low] = figures(name);
    expect(ours).toBeCloseTo(sign * value, 8);
    // Standard errors differ a little by convention with tied times, and from DeLong's for a yes or no.
    const allowed = expected.name === 'distinct times' ? 1e-6 : 0.01;
    expect(Math.abs((ours - low) / Z_95 / error - 1)).toBeLessThan(allowed);
  });

  it('the calibration equals R’s', () => {
    figures('Calibration slope').forEach((ours, at) =>
      expect(ours).toBeCloseTo(expected.slope[at], 6),
    );
    expected.ratio?.forEach((value, at) =>
      expect(figures('Observed ÷ predicted events')[at]).toBeCloseTo(value, 8),
    );
  });
});
