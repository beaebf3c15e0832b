import method from '@core/methods/trajectories/robust-latent-class';
import { simulateStudy, STUDY_B } from '@core/methods/trajectories/robust-latent-class/simulate';
import { Random } from '@core/numeric/random';
import { reportDefaultFit, reportScaling } from '../support/scaling';

const simulate = (subjects) => simulateStudy(STUDY_B, [subjects / 2, subjects / 2], new Random(1));

await reportDefaultFit('500 subjects × 6 visits × 6 measures', method, simulate(500));
await reportScaling(method, simulate, [250, 500, 1000, 2000], { k: [2, 2], starts: 4 });
