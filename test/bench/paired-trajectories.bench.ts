import method from '@core/methods/trajectories/paired-trajectories';
import { simulateDiaries, STAND_IN } from '@core/methods/trajectories/paired-trajectories/simulate';
import { Random } from '@core/numeric/random';
import { reportDefaultFit, reportScaling } from '../support/scaling';

const simulate = (subjects) => simulateDiaries(STAND_IN, { subjects, days: 80 }, new Random(1));
const settings = {
  k: [2, 2],
  firstComponents: [2, 2],
  secondComponents: [1, 1],
  starts: 4,
  resamples: 0,
};

await reportDefaultFit('200 subjects × 160 days', method, simulate(200));
await reportScaling(method, simulate, [100, 200, 400, 800], settings);
