import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import method from '@core/methods/study-tools/hmm';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './hmm.json';

describe('hidden Markov model', () => {
  it.each(['amounts', 'symbols'])("agrees with R's HiddenMarkov on %s", async (type) => {
    const { x, logLikelihood, transitions, parameters, path } = expected[type];
    const table = tableOf('t.csv', [
      textColumn(
        'id',
        x.map(() => 'P1'),
      ),
      numberColumn('x', x),
    ]);
    const k = transitions.length;
    const { fit } = await fitMethod(
      method,
      { shape: 'table', table, clinical: null },
      { subject: 'id', value: ['x'], k: [k, k] },
    );
    const emitted = (at) => fit.details.emissions[0].map((row) => row[at].value);
    expect(fit.logLikelihood).toBeCloseTo(logLikelihood, 3);
    expectClose(
      fit.details.transitions[0][0].flat().map(({ value }) => value),
      transitions.flat(),
      1e-3,
    );
    expectClose(emitted(1), parameters.sd ?? parameters.prob, 1e-3);
    if (parameters.mean) expectClose(emitted(0), parameters.mean, 1e-3);
    expect(Array.from(fit.details.path, (stage) => stage + 1)).toEqual(path);
  });
});
