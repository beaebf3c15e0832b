import { fitMethod } from '@core/analysis/run';
import { simulatedPanel } from '@core/families/trajectories/simulated-panel';
import method from '@core/methods/trajectories/lsbclust';
import { diagnose } from '@core/methods/trajectories/lsbclust/diagnostics';
import { partOf } from '@core/methods/trajectories/lsbclust/parts';
import { distanceCorrelation } from '@core/models/distance-correlation';
import { Random } from '@core/numeric/random';
import { dot, indices, sum } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import reference from './lsbclust.json';

const SHARED = { none: 'none', rows: 'markers', columns: 'visits' };
const { data, options } = simulatedPanel({
  ids: indices(24).map((subject) => `P${10 + subject}`),
  measures: ['a', 'b', 'c', 'd', 'e'],
  times: indices(4),
  valueAt: (subject, marker, visit) => reference.tables[subject * 20 + marker * 4 + visit],
});

it.each(reference.fits)(
  'agrees with lsbclust for model $centring with $fixed fixed',
  async (theirs) => {
    const shared = SHARED[theirs.fixed];
    const settings = {
      centring: theirs.centring,
      shared,
      k: [3, 3],
      starts: 20,
      standardise: 'no',
      otherGroupings: false,
    };
    const { input, fit } = await fitMethod(method, data, { ...options, ...settings });
    expect(fit.summary.patternLoss).toBeLessThanOrEqual(theirs.loss + 1e-9);

    const patterns = partOf(input.tables, input.layout, 'pattern');
    const ours = diagnose(patterns, theirs.labels, 3, {
      markers: 5,
      visits: 4,
      dimensions: 2,
      shared,
    });
    expectClose(
      sum(ours.subjects.map(({ loss }) => loss)) / dot(patterns.values, patterns.values),
      theirs.loss,
      1e-8,
    );
    expectClose(ours.markers.flat().slice(0, theirs.markerFit.length), theirs.markerFit, 1e-8);
    expectClose(ours.visits.flat().slice(0, theirs.visitFit.length), theirs.visitFit, 1e-8);
  },
);

it('gives the distance correlation of the energy package', () => {
  const { values, member, correlation } = reference.distance;
  expectClose(distanceCorrelation(values, member, 2, new Random(1)).value, correlation, 1e-9);
});
