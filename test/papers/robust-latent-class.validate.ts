// Flags: --part=estimates, studies, irregular, yesNo or real runs one part; --sets=N runs fewer data sets.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { groupSizes } from '@core/analysis/results';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/robust-latent-class';
import {
  simulateStudy,
  STUDY_A,
  STUDY_B,
} from '@core/methods/trajectories/robust-latent-class/simulate';
import { Z_95 } from '@core/numeric/distributions';
import { Random } from '@core/numeric/random';
import { indices, mean, standardDeviation } from '@core/numeric/vector';
import { COLUMNS, FOUR_YES_NO, yesNoCohort } from '../support/class-relations';
import { publicVisits } from '../support/growth-mixture';
import { mixedCohort } from '../support/mixed-cohorts';
import { flag, report } from '../support/targets';

const PAPER = { criterion: 'ceq-bic-cv', spread: 'separate' };
const setsOf = (full) => indices(Math.min(full, flag('sets', full)));
const fitOf = async ({ data, options }, settings) =>
  (await fitMethod(method, data, { ...options, ...settings })).fit;
const study = (features, sizes, set) =>
  simulateStudy(features, sizes, new Random(set + 1, 'validate'));

/** With two classes of 250, chance agreement is one half whatever was found. */
function agreementOf(fit, { truth }) {
  const same = mean(fit.groups.labels.map((label, at) => +(label === truth.groups.labels[at])));
  return { kappa: Math.abs(2 * same - 1), isSwapped: same < 0.5 };
}

async function estimates() {
  const [kappas, covered, errors] = [[], [], [[], []]];
  for (const set of setsOf(100)) {
    const simulation = study(STUDY_A, [250, 250], set);
    const fit = await fitOf(simulation, { ...PAPER, k: [2, 2], starts: 2 });
    const { kappa, isSwapped } = agreementOf(fit, simulation);
    kappas.push(kappa);
    fit.details.courses.forEach((own, measure) =>
      own.forEach(({ coefficients }, group) =>
        coefficients.forEach(({ value, error }, term) => {
          const miss = value - STUDY_A[measure].lines[isSwapped ? 1 - group : group][term];
          errors[term].push(miss);
          covered.push(+(Math.abs(miss) < Z_95 * error));
        }),
      ),
    );
  }
  report(`A: mean kappa, ${kappas.length} data sets`, mean(kappas), { atLeast: 0.995 });
  report('A: SD of intercepts', standardDeviation(errors[0]), { atLeast: 0.201, atMost: 0.335 });
  report('A: SD of slopes', standardDeviation(errors[1]), { atLeast: 0.127, atMost: 0.211 });
  report('A: coverage of 95% sandwich intervals', mean(covered), { atLeast: 0.92, atMost: 0.98 });
}

async function studies() {
  const designs = [
    { name: 'A, two classes', features: STUDY_A, sizes: [250, 250], sets: 10, atLeast: 0.9 },
    { name: 'A, one class', features: STUDY_A, sizes: [500], sets: 10, atLeast: 0.9 },
    { name: 'B', features: STUDY_B, sizes: [250, 250], sets: 20, atLeast: 0.5 },
  ];
  for (const { name, features, sizes, sets, atLeast } of designs) {
    for (const criterion of flag('criteria', 'ceq-bic-cv,icl').split(',')) {
      const [right, kappas] = [[], []];
      for (const set of setsOf(sets)) {
        const simulation = study(features, sizes, set);
        const fit = await fitOf(simulation, {
          criterion,
          k: [1, 3],
          starts: flag('starts', 20),
          spread: flag('spread', null),
          errors: 'none',
        });
        right.push(+(fit.k === sizes.length));
        const two = [fit, ...fit.alternatives].find(({ k }) => k === 2);
        if (sizes.length === 2) kappas.push(agreementOf(two, simulation).kappa);
      }
      report(
        `${name}, ${criterion}: share with the true count, ${right.length} data sets`,
        mean(right),
        { atLeast },
      );
      if (features === STUDY_B) report('mean kappa', mean(kappas), { atLeast: 0.95 });
    }
  }
}

async function irregular() {
  const cohorts = [
    { classes: 1, value: ['score', 'marker'], shared: 0.8 },
    { classes: 2, value: ['score', 'marker'], shared: 0.8 },
    { classes: 3, value: ['score'] },
    { classes: 3, value: ['events'] },
    { classes: 4, value: ['score', 'events', 'symptom'] },
  ];
  for (const cohort of cohorts) {
    const [right, byPaper, agreement] = [[], [], []];
    for (const set of setsOf(10)) {
      const simulation = mixedCohort(
        { subjects: 150, ...cohort },
        new Random(set + 1, 'irregular'),
      );
      const fit = await fitOf(simulation, {});
      right.push(+(fit.k === cohort.classes));
      agreement.push(adjustedRandIndex(fit.groups.labels, simulation.truth.groups.labels));
      byPaper.push(
        +((await fitOf(simulation, { ...PAPER, starts: 4, errors: 'none' })).k === cohort.classes),
      );
    }
    report(
      `${cohort.classes} classes in ${cohort.value}: true count, ${right.length} data sets`,
      mean(right),
      { atLeast: 0.9 },
    );
    report('mean ARI', mean(agreement), { atLeast: 0.9 });
    report('true count by the paper’s model and criterion', mean(byPaper));
  }
}

async function yesNo() {
  const one = { subjects: 500, classes: [[1, -1, 0.3]] };
  const designs = {
    'four classes': FOUR_YES_NO,
    'one class': { ...one, spread: 0 },
    'one class, with a random intercept': { ...one, spread: 2 },
    'one class, with a random intercept and slope': { ...one, spread: 1.5, slopeSpread: 0.5 },
  };
  for (const [name, design] of Object.entries(designs)) {
    const counts = [];
    for (const set of setsOf(20)) {
      const data = yesNoCohort(new Random(set), design);
      const settings = { errors: 'none', starts: flag('starts', 20) };
      counts.push((await fitOf({ data, options: COLUMNS }, settings)).k);
    }
    const right = counts.map((k) => +(k === design.classes.length));
    report(`yes/no, ${name}: share with the true count (${counts})`, mean(right), {
      atLeast: 0.85,
    });
  }
}

async function real() {
  const cohorts = {
    pbcseq: {
      subject: 'id',
      time: 'years',
      value: ['logbili', 'albumin', 'ascites', 'hepato', 'spiders'],
    },
    paquid: {
      subject: 'ID',
      time: 'age',
      value: ['normMMSE', 'BVRT', 'IST', 'CESD'],
      covariates: ['CEP'],
    },
  };
  for (const [name, options] of Object.entries(cohorts)) {
    const cohort = publicVisits(name);
    if (!cohort) continue;
    const fit = await fitOf({ data: cohort.data, options }, {});
    report(`${name}: classes`, fit.k);
    console.log(groupSizes(fit.groups), fit.summary, fit.warnings);
  }
}

for (const [name, part] of Object.entries({ estimates, studies, irregular, yesNo, real }))
  if (flag('part', name) === name) await part();
