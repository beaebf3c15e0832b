// Flags: --sets=N data sets of the paper's design, --compared=N of them also with one level,
// --draws=N and --error-draws=N for a lighter fit, --linear-sets=N data sets of the linear design.
import { fitMethod } from '@core/analysis/run';
import { fitStudy } from '@core/methods/study-tools/two-level-sem/fit';
import { readStudy } from '@core/methods/study-tools/two-level-sem/input';
import { options } from '@core/methods/study-tools/two-level-sem/options';
import {
  LINEAR_DESIGN,
  PAPER_DESIGN,
  simulateDesign,
} from '@core/methods/study-tools/two-level-sem/simulate';
import { Random } from '@core/numeric/random';
import { mean } from '@core/numeric/vector';
import { flag, report } from '../support/targets';

const method = { options, read: readStudy, fit: fitStudy };
const PAPER_RMS = {
  'loading: craving → craving_2, wave 1': 0.029,
  'loading: distress → distress_2, wave 1': 0.081,
  'effect: severity → craving': 0.044,
  'effect: exposed → craving, wave 1': 0.096,
  'effect: previous craving → craving, wave 2': 0.042,
  'effect: distress → craving, wave 1': 0.091,
  'effect: distress × isolation → craving, wave 1': 0.081,
  'effect: distress × isolation → craving, wave 3': 0.109,
  'stable loading: craving → craving_2': 0.065,
  'stable variance: craving': 0.173,
};

async function replicate(design, sets, settings) {
  const runs = [];
  for (let set = 0; set < sets; set++) {
    const { data, options: given, truth } = simulateDesign(design, new Random(set + 1, 'validate'));
    const { fit } = await fitMethod(method, data, { ...given, ...settings(set) });
    const rows = fit.details.coefficients
      .filter(({ name }) => name in truth.estimates)
      .map((one) => ({ ...one, truth: truth.estimates[one.name] }));
    runs.push({ fit, rows });
    process.stderr.write('.');
  }
  return runs;
}

/** A missing interval counts as a miss. */
function reportCoverage(label, runs) {
  const rows = runs.flatMap((run) => run.rows);
  const covers = ({ interval, truth }) => +(interval?.[0] <= truth && truth <= interval?.[1]);
  const effects = rows.filter(({ role }) => role === 'effect');
  const target = { atLeast: 0.92, atMost: 0.98 };
  report(`${label}: coverage of ${effects.length} effects`, mean(effects.map(covers)), target);
  report(`${label}: coverage of all ${rows.length} estimates`, mean(rows.map(covers)), target);
  report(`${label}: share that converged`, mean(runs.map(({ fit }) => +fit.converged)));
  report(`${label}: share with intervals`, mean(runs.map((run) => +(run.rows[0].error !== null))));
}

const paper = await replicate(PAPER_DESIGN, flag('sets', 100), (set) => ({
  compareLevels: set < flag('compared', 100),
  draws: flag('draws', options.draws.default),
  errorDraws: flag('error-draws', options.errorDraws.default),
}));
report('parameters', paper[0].fit.summary.parameters, { atLeast: 142, atMost: 142 });
for (const [name, rms] of Object.entries(PAPER_RMS)) {
  const rows = paper.map((run) => run.rows.find((row) => row.name === name));
  const errors = rows.map(({ value, truth }) => value - truth);
  report(`${name}: bias`, mean(errors), { atLeast: -0.1, atMost: 0.1 });
  report('  RMS error', Math.sqrt(mean(errors.map((error) => error ** 2))), {
    atMost: +(1.5 * rms).toFixed(4),
  });
  const given = rows.flatMap(({ error }) => error ?? []);
  report(`  mean standard error, given in ${given.length} of ${rows.length}`, mean(given));
}
// A comparison that failed counts against.
const differences = paper
  .slice(0, flag('compared', 100))
  .map(({ fit }) => fit.summary.bicTwoLevelsMinusOne ?? NaN);
report('BIC prefers two levels', mean(differences.map((one) => +(one < 0))), { atLeast: 0.9 });
reportCoverage('paper', paper);
reportCoverage(
  'linear',
  await replicate(LINEAR_DESIGN, flag('linear-sets', 200), () => ({ compareLevels: false })),
);
const defaults = () => ({ compareLevels: false, predictorsOverTime: null, itemMeans: 'by-wave' });
reportCoverage(
  'linear, default settings',
  await replicate(LINEAR_DESIGN, flag('linear-sets', 200), defaults),
);
