// Flags: --part=maxima, search or recovery runs one part; --sets=N seeds, or cohorts of each kind,
// numbered from --first=N; --wide=N starts in the wide search.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { findColumn, selectTableRows } from '@core/data/table';
import method from '@core/methods/trajectories/growth-mixture';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { publicVisits, simulated } from '../support/growth-mixture';
import { flag, report } from '../support/targets';

const sets = indices(flag('sets', 10)).map((at) => flag('first', 1) + at);
const cohorts = { paquid: publicVisits('paquid'), pbcseq: publicVisits('pbcseq') };

/** The best log-likelihoods that lcmm 2.2.1 reached with 1 to 4 classes, from any start. */
const LCMM = {
  paquid: [-8987.057, -8953.971, -8941.972, -8935.483],
  pbcseq: [-1525.931, -1498.35, -1474.932, -1467.969],
};

async function logLikelihoods({ data, options }, extra, seed) {
  const context = new Context(new Random(seed));
  const { fit } = await fitMethod(method, data, { ...options, ...extra }, context);
  return fit.details.comparison.map((row) => row.logLikelihood);
}

async function againstLcmm() {
  for (const [name, cohort] of Object.entries(cohorts)) {
    if (!cohort) continue;
    const bySeed = [];
    for (const seed of sets) bySeed.push(await logLikelihoods(cohort, { k: [1, 4] }, seed));
    LCMM[name].forEach((best, at) => {
      const worst = Math.min(...bySeed.map((ours) => ours[at]));
      const label = `${name}, K = ${at + 1}: worst of ${sets.length} seeds, ${worst.toFixed(3)}, less lcmm's best`;
      report(label, worst - best, { atLeast: -0.02 });
    });
  }
}

/** Draws some of a public cohort's subjects, or null when the cohort is not there. */
const subsample =
  (cohort, size, extra = {}) =>
  (random) => {
    if (!cohort) return null;
    const { table } = cohort.data;
    const { cells } = findColumn(table, cohort.options.subject);
    const kept = new Set(random.shuffle([...new Set(cells)]).slice(0, size));
    const rows = indices(cells.length).filter((row) => kept.has(cells[row]));
    return {
      data: { ...cohort.data, table: selectTableRows(table, rows) },
      options: { ...cohort.options, ...extra },
    };
  };

const RARE = [
  { share: 0.9, curve: [50, -1] },
  { share: 0.07, curve: [50, -3] },
  { share: 0.02, curve: [65, -1] },
  { share: 0.01, curve: [40, 3] },
];

const HARD_TO_SEARCH = {
  'pbcseq, 40 subjects': subsample(cohorts.pbcseq, 40),
  'pbcseq, 120 subjects': subsample(cohorts.pbcseq, 120),
  'pbcseq, 80 subjects, no random effects': subsample(cohorts.pbcseq, 80, { random: 'none' }),
  'paquid, 60 subjects': subsample(cohorts.paquid, 60),
  'paquid, 150 subjects': subsample(cohorts.paquid, 150),
  'paquid, 80 subjects, random intercept': subsample(cohorts.paquid, 80, { random: 'intercept' }),
  'rare classes, 150 subjects': (random) => simulated({ subjects: 150, classes: RARE }, random),
  'overlapping classes, 60 subjects': (random) =>
    simulated({ subjects: 60, levelSd: 7, slopeSd: 1.2, dropout: 0.15 }, random),
};

async function againstWideSearch() {
  const starts = flag('wide', 1000);
  let [compared, missed] = [0, 0];
  for (const [name, make] of Object.entries(HARD_TO_SEARCH)) {
    for (const set of sets) {
      const cohort = make(new Random(set, name));
      if (!cohort) continue;
      const usual = await logLikelihoods(cohort, { k: [2, 5] }, 1);
      const wide = await logLikelihoods(cohort, { k: [2, 5], starts }, 2);
      const gaps = usual.map((value, at) => wide[at] - value);
      const shown = gaps.map((gap) => gap.toFixed(2)).join(', ');
      console.log(`${name}, set ${set}: ${starts} starts gain ${shown} at K = 2 to 5`);
      compared += gaps.length;
      missed += gaps.filter((gap) => gap > 0.02).length;
    }
  }
  report(`of ${compared} default fits, over 0.02 below the wide search`, missed, { atMost: 0 });
}

const equalShares = (...curves) => curves.map((curve) => ({ share: 1 / curves.length, curve }));

const PLAINLY_SEPARATED = {
  'one class': equalShares([50, -1]),
  'two bends that cancel on average': equalShares([45, 7, -1], [55, -7, 1]),
  'three curves': equalShares([50, 0, 0], [66, -1, -0.6], [32, 5, -0.2]),
  'four lines': equalShares([30, 0], [50, 3], [50, -3], [75, 0]),
};

/** Only the columns are given: the curve, the random effects and K are left to the defaults. */
async function recovery() {
  for (const [name, classes] of Object.entries(PLAINLY_SEPARATED)) {
    const agreements = [];
    let rightK = 0;
    for (const set of sets) {
      const cohort = { subjects: 200, dropout: 0.02, classes };
      const { data, options, truth } = simulated(cohort, new Random(set, name));
      const { fit } = await fitMethod(method, data, { ...options, degree: null });
      const planted = fit.groups.ids.map((id) => truth.groups.labels[truth.groups.ids.indexOf(id)]);
      agreements.push(adjustedRandIndex(fit.groups.labels, planted));
      if (fit.k === classes.length) rightK++;
    }
    report(`${name}: sets with the right K`, rightK, { atLeast: sets.length });
    if (classes.length > 1)
      report(`${name}: lowest adjusted Rand index`, Math.min(...agreements), { atLeast: 0.9 });
  }
}

const PARTS = { maxima: againstLcmm, search: againstWideSearch, recovery };
for (const [name, run] of Object.entries(PARTS)) if (flag('part', name) === name) await run();
