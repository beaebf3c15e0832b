// Flags: --part=relations or --part=test runs one half; --sets=N sets the number of data sets.
import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import method from '@core/methods/trajectories/growth-mixture';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { COLUMNS, overlappingClasses, RELATED, trueContrasts } from '../support/class-relations';
import { reportCoverage, tallyOf } from '../support/coverage';
import { simulated } from '../support/growth-mixture';
import { flag, report } from '../support/targets';

async function relations() {
  const options = { ...COLUMNS, ...RELATED, k: [3, 3], degree: 1, starts: 10 };
  const fits = [];
  for (const set of indices(flag('sets', 300)))
    fits.push((await fitMethod(method, overlappingClasses(new Random(set)), options)).fit);
  report(
    `mean entropy, ${fits.length} data sets`,
    mean(fits.map(({ summary }) => summary.entropy)),
  );
  const kinds = new Set(Object.keys(trueContrasts(fits[0])).map((name) => name.split(': ')[1]));
  for (const kind of kinds) {
    const truthsOf = (fit) =>
      Object.entries(trueContrasts(fit)).filter(([name]) => name.endsWith(kind));
    const tally = fits.flatMap((fit) => tallyOf(fit, Object.fromEntries(truthsOf(fit))));
    reportCoverage(kind, tally, { atLeast: 92, atMost: 98 });
    const scale = kind.startsWith('difference') ? Number : Math.log;
    const shares = fits.flatMap((fit) =>
      truthsOf(fit).flatMap(([name, truth]) => {
        const found = fit.estimates.find((estimate) => estimate.name === name);
        return found ? scale(found.value) / scale(truth) : [];
      }),
    );
    report('  mean estimate over the truth (ratios as logs)', mean(shares), {
      atLeast: 0.9,
      atMost: 1.1,
    });
  }
  const uncorrected = fits.flatMap(({ details }) => {
    const [first, ...others] = details.relations.find(({ name }) => name === 'z').assigned;
    return others.map((own) => own - first);
  });
  report('uncorrected difference in z (truth 1)', mean(uncorrected));
}

async function bootstrapTest() {
  const small = [];
  for (const set of indices(flag('sets', 100))) {
    const classes = [{ share: 1, curve: [50, -1] }];
    const { data, options } = simulated({ subjects: 100, classes }, new Random(set));
    const asked = { ...options, k: [2, 2], starts: 10, classTest: true, classTestDraws: 19 };
    const { fit } = await fitMethod(method, data, asked, new Context(new Random(set, 'fit')));
    small.push(+(fit.summary.bootstrapP2 <= 0.05));
  }
  report(`one population, ${small.length} data sets: p ≤ 0.05, %`, 100 * mean(small), {
    atMost: 10,
  });
}

if (flag('part', 'relations') === 'relations') await relations();
if (flag('part', 'test') === 'test') await bootstrapTest();
