// Flags: --part=lcmm, spline, joint or scale runs one part; --peer=skip does not run lcmm; --grid=N
// sets the starts of both sides on paquid.
import { fitMethod } from '@core/analysis/run';
import { numbersOf, selectTableRows } from '@core/data/table';
import method from '@core/methods/trajectories/growth-mixture';
import { Random } from '@core/numeric/random';
import { indices, median } from '@core/numeric/vector';
import { publicVisits, simulated } from '../support/growth-mixture';
import { cpuSeconds, flag, hasRPackage, report, runR } from '../support/targets';

const gridSearch = (file) =>
  runR(`suppressMessages(library(lcmm)); d <- read.csv(${JSON.stringify(file)})
    m1 <- hlme(logbili ~ years, random = ~ years, subject = "id", data = d, ng = 1); set.seed(1)
    time <- system.time(m <- gridsearch(hlme(logbili ~ years, random = ~ years, subject = "id",
      data = d, ng = 3, mixture = ~ years), rep = 30, maxiter = 15, minit = m1))
    cat("\\n", time[[1]] + time[[2]], format(m$loglik, digits = 10), "\\n")`);

function hasLcmm() {
  const isWanted = flag('peer', 'run') !== 'skip' && hasRPackage('lcmm');
  if (!isWanted) console.log('skipped: lcmm was not run, so there is no ratio');
  return isWanted;
}

async function againstLcmm() {
  const cohort = publicVisits('pbcseq');
  if (!cohort) return;
  // The first fit in the process, so compilation counts, as do the fits with one and two classes.
  const options = { ...cohort.options, k: [3, 3], starts: 30 };
  const ours = await cpuSeconds(() => fitMethod(method, cohort.data, options));
  report('pbcseq, 3 classes, 30 starts: seconds', ours.seconds);
  report('seconds by the clock', ours.elapsed);
  const later = [];
  while (later.length < 5)
    later.push((await cpuSeconds(() => fitMethod(method, cohort.data, options))).seconds);
  report('seconds once compiled, median of 5', median(later));
  if (!hasLcmm()) return;
  const [seconds, logLikelihood] = gridSearch(cohort.file);
  report("lcmm's gridsearch: seconds", seconds);
  report('times as fast as lcmm', seconds / ours.seconds, { atLeast: 100 });
  report('times as fast by the clock', seconds / ours.elapsed);
  report('times as fast once compiled', seconds / median(later));
  const gain = ours.result.fit.logLikelihood - logLikelihood;
  report("log-likelihood above lcmm's", gain, { atLeast: -0.02 });
}

const LCMM_SPLINE =
  'lcmm(CESD ~ age65, random = ~ age65, subject = "ID", data = d, link = "5-quant-splines"';
const LCMM_JOINT = `Jointlcmm(normMMSE ~ age65 + I(age65^2), random = ~ age65, subject = "ID", data = d,
  survival = Surv(age_init, agedem, dem) ~ 1, hazard = "Weibull"`;

/** The same models with three classes. lcmm needs a follow-up that ends after it begins. */
const ON_PAQUID = {
  spline: {
    options: { value: ['CESD'], kind: 'spline', degree: 1 },
    rows: '!is.na(d$CESD)',
    call: LCMM_SPLINE,
    mixture: '~ age65',
  },
  joint: {
    options: { survival: ['agedem', 'dem'], event: ['1'], entry: 'age_init', hazard: 'weibull' },
    rows: '!is.na(d$normMMSE) & d$agedem > d$age_init',
    call: LCMM_JOINT,
    mixture: '~ age65 + I(age65^2)',
  },
};

async function onPaquid(name) {
  const cohort = publicVisits('paquid');
  if (!cohort) return;
  const { options, rows, call, mixture } = ON_PAQUID[name];
  const starts = flag('grid', 30);
  const { table } = cohort.data;
  const [entries, exits] = ['age_init', 'agedem'].map((column) => numbersOf(table, column));
  const kept = indices(exits.length).filter((row) => name !== 'joint' || exits[row] > entries[row]);
  const data = { ...cohort.data, table: selectTableRows(table, kept) };
  const asked = { ...cohort.options, ...options, k: [3, 3], starts };
  const ours = await cpuSeconds(() => fitMethod(method, data, asked));
  report(`paquid, ${name}, 3 classes, ${starts} starts: seconds`, ours.seconds);
  if (!hasLcmm()) return;
  const [seconds, logLikelihood] = runR(`suppressMessages({library(lcmm); library(survival)})
    d <- read.csv(${JSON.stringify(cohort.file)}); d <- d[${rows}, ]
    m1 <- ${call}, ng = 1); set.seed(1)
    time <- system.time(m <- gridsearch(${call}, ng = 3, mixture = ${mixture}),
      rep = ${starts}, maxiter = 15, minit = m1))
    cat("\\n", time[[1]] + time[[2]], format(m$loglik, digits = 10), "\\n")`);
  report("lcmm's gridsearch: seconds", seconds);
  report('times as fast as lcmm', seconds / ours.seconds, { atLeast: 30 });
  const gain = ours.result.fit.logLikelihood - logLikelihood;
  report("log-likelihood above lcmm's", gain, { atLeast: -0.02 });
}

async function atScale() {
  const times = [];
  for (const subjects of [12_500, 50_000]) {
    const { data, options } = simulated({ subjects, dropout: 0 }, new Random(1));
    const { result, seconds } = await cpuSeconds(() =>
      fitMethod(method, data, { ...options, k: [1, 5] }),
    );
    report(`${subjects} subjects × 8 visits, K = 1–5: seconds`, seconds);
    report('classes chosen', result.fit.k, { atLeast: 3, atMost: 3 });
    times.push(seconds);
  }
  report('time for four times the subjects', times[1] / times[0], { atMost: 5 });
  report('peak memory, MB', process.resourceUsage().maxRSS / 1024, { atMost: 1000 });
}

if (flag('part', 'lcmm') === 'lcmm') await againstLcmm();
for (const name of Object.keys(ON_PAQUID)) if (flag('part', name) === name) await onPaquid(name);
if (flag('part', 'scale') === 'scale') await atScale();
