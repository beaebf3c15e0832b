// The paper gives no locations or degrees of freedom, so these designs stand in for its own.
// Flags: --sets=N (with K given), --searches=N (with K chosen, or 2,000 noise genes), --only=PART[,PART].
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { prepare } from '@core/data/prepare';
import { findColumn } from '@core/data/table';
import method from '@core/methods/grouping/robust-t-mixture';
import { PAPER_DESIGN, simulateDesign } from '@core/methods/grouping/robust-t-mixture/simulate';
import { Random } from '@core/numeric/random';
import { mean } from '@core/numeric/vector';
import { publicCohort } from '../support/public-cohorts';
import { cpuSeconds, flag, report } from '../support/targets';

async function study(name, changes, options, replicates) {
  const design = { ...PAPER_DESIGN, ...changes };
  const runs = [];
  for (let replicate = 1; replicate <= replicates; replicate++) {
    const { data, truth } = simulateDesign(design, new Random(replicate, name));
    const { result, seconds } = await cpuSeconds(() => fitMethod(method, data, options));
    const { k, groups, details } = result.fit;
    const isTrue = ({ row }) => row < design.informative;
    runs.push({
      ari: adjustedRandIndex(groups.labels, truth.groups.labels),
      inTop: details.ranked.slice(0, design.informative).filter(isTrue).length,
      keptNoise: details.ranked.filter((gene) => gene.kept && !isTrue(gene)).length,
      rightK: +(k === (design.shift === 0 ? 1 : design.groups)),
      seconds,
    });
  }
  return Object.fromEntries(
    Object.keys(runs[0]).map((key) => [key, mean(runs.map((run) => run[key]))]),
  );
}

const replicates = flag('sets', 20);
const searches = flag('searches', 20);
const two = { k: [2, 2] };

async function twoGroups() {
  const light = await study('light', {}, two, replicates);
  report('ν = 50: mean ARI', light.ari, { atLeast: 0.95 });
  report('ν = 50: true genes in the top 20', light.inTop, { atLeast: 18 });
  report('ν = 50: noise genes kept', light.keptNoise);

  const heavy = await study('heavy', { degrees: 3 }, two, replicates);
  const normal = await study(
    'heavy',
    { degrees: 3 },
    { ...two, distribution: 'gaussian' },
    replicates,
  );
  report('ν = 3: mean ARI, t', heavy.ari);
  report('ν = 3: mean ARI, normal', normal.ari);
  report('ν = 3: gain in ARI over the normal mixture', heavy.ari - normal.ari, { atLeast: 0.15 });
  report('ν = 3: noise genes kept', heavy.keptNoise);
}

async function manyGenes() {
  const wide = await study('wide', { degrees: 3, noise: 2000 }, two, searches);
  report('ν = 3, 2,000 noise genes: mean ARI', wide.ari);
  report('ν = 3, 2,000 noise genes: true genes in the top 20', wide.inTop);
}

async function choiceOfK() {
  const plain = { samples: 120, informative: 60, noise: 140, groups: 3, shift: 1.5, degrees: 1e4 };
  for (const [name, changes, atLeast] of [
    ['three plain groups', plain, 0.95],
    ['three groups, ν = 50', { groups: 3 }],
    ['three groups, ν = 3', { groups: 3, degrees: 3 }],
    ['no groups, ν = 3', { shift: 0, degrees: 3 }],
  ]) {
    const found = await study(name, changes, {}, searches);
    report(`${name}: share with the right K`, found.rightK, { atLeast });
    if (changes.shift !== 0)
      report(`${name}: mean ARI`, found.ari, atLeast ? { atLeast: 0.9 } : {});
    report(`${name}: noise genes kept`, found.keptNoise);
    report(`${name}: CPU seconds`, found.seconds);
  }
}

async function leukaemias() {
  const cohorts = [
    ['golub', publicCohort('golub/', 'expression.tsv'), 'class', {}],
    ['ALL, 1,000 most variable', publicCohort('all/'), 'BT', { topVariable: 1000 }],
  ];
  for (const [name, cohort, column, preparation] of cohorts) {
    if (!cohort) continue;
    // B1 to B4 are all B, and T1 to T4 all T.
    const classes = findColumn(cohort.clinical, column).cells.map((cell) => cell.replace(/\d/, ''));
    const truth = classes.map((label) => (label === classes[0] ? 1 : 2));
    const { fit } = await fitMethod(method, prepare(cohort, preparation).data);
    report(`${name}: K chosen`, fit.k);
    for (const { k, groups, features } of [fit, ...fit.alternatives].filter(({ k }) => k > 1)) {
      report(
        `${name}, K = ${k}, ${features.length} genes kept: ARI`,
        adjustedRandIndex(groups.labels, truth),
      );
    }
  }
}

const PARTS = { twoGroups, manyGenes, choiceOfK, leukaemias };
for (const part of flag('only', Object.keys(PARTS).join()).split(',')) await PARTS[part]();
