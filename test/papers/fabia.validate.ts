// Flags: --sets=N planted data sets a study; --seeds=N runs on ALL; --only=planted|plain|package|noise|all.
import { readFileSync } from 'node:fs';
import { biclusterSimilarity, consensusScore } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { prepare } from '@core/data/prepare';
import { bytesSource, readData } from '@core/data/read';
import { findColumn } from '@core/data/table';
import fabia from '@core/methods/biclustering/fabia';
import { PAPER_DESIGN, simulateDesign } from '@core/methods/biclustering/fabia/simulate';
import { studentTwoSided } from '@core/numeric/distributions';
import { Random } from '@core/numeric/random';
import { correlation, indices, mean, ranks } from '@core/numeric/vector';
import { matrixData } from '../support/matrix-data';
import { publicCohort } from '../support/public-cohorts';
import { flag, publicData, report } from '../support/targets';

const sets = flag('sets', 20);
const THIRTEEN = { k: [13, 13] };

async function biclustersOf(data, options, seed = 1) {
  return (await fitMethod(fabia, data, options, new Context(new Random(seed)))).fit.biclusters;
}

async function study(name, options, plantedIn = () => 10) {
  const runs = [];
  for (const set of indices(sets)) {
    const design = { ...PAPER_DESIGN, biclusters: plantedIn(set) };
    const { data, truth } = simulateDesign(design, new Random(set + 1, name));
    runs.push({ found: await biclustersOf(data, options), truth: truth.biclusters });
  }
  return runs;
}

const meanConsensus = (runs) => mean(runs.map(({ found, truth }) => consensusScore(found, truth)));

function reportRanking(name, runs) {
  const information = runs.flatMap(({ found }) => found.map(({ strength }) => strength.value));
  const similarity = runs.flatMap(({ found, truth }) =>
    found.map((one) => Math.max(...truth.map((other) => biclusterSimilarity(one, other)))),
  );
  const rho = correlation(ranks(information), ranks(similarity));
  const degrees = information.length - 2;
  const p = studentTwoSided(rho * Math.sqrt(degrees / (1 - rho ** 2)), degrees);
  report(`${name}: Spearman, information against similarity`, rho, { atLeast: 0 });
  report(`${name}: its p-value`, p, { atMost: 0.01 });
}

async function planted() {
  const thirteen = await study('thirteen', THIRTEEN);
  report('13 sought: Jaccard consensus', meanConsensus(thirteen), { atLeast: 0.64 });
  reportRanking('13 sought', thirteen);
  const automatic = await study('automatic', {}, (set) => 3 + (set % 8));
  report('3 to 10 planted, no k: Jaccard consensus', meanConsensus(automatic), { atLeast: 0.75 });
  const right = automatic.filter(({ found, truth }) => found.length === truth.length);
  report('3 to 10 planted, no k: sets with the right number', right.length);
}

async function plain() {
  const penalised = await study('plain', { ...THIRTEEN, algorithm: 'plain' });
  report('plain FABIA, 13 sought: Jaccard consensus', meanConsensus(penalised), { atLeast: 0.44 });
  reportRanking('plain FABIA', penalised);
  const fixed = await study('fabias', { k: [10, 10], algorithm: 'plain', variant: 'fabias' });
  report('plain FABIAS, 10 sought: Jaccard consensus', meanConsensus(fixed), { atLeast: 0.53 });
}

function readTruth(file) {
  const lines = readFileSync(file, 'utf8').trim().split('\n').slice(1);
  const rows = lines.map((line) => line.split(','));
  const members = (number, wanted) =>
    rows.filter(([of, axis]) => of === number && axis === wanted).map(([, , id]) => ({ id }));
  return [...new Set(rows.map(([number]) => number))].map((number) => {
    return { features: members(number, 'gene'), samples: members(number, 'sample') };
  });
}

/** Five sets from the R package's generator. */
async function packageSets() {
  const folder = publicData('fabia-sim');
  if (!folder) return;
  for (const [name, options, atLeast] of [
    ['13 sought', THIRTEEN, 0.64],
    ['no k', {}, 0.75],
  ]) {
    const runs = [];
    for (const set of [1, 2, 3, 4, 5]) {
      const source = bytesSource('set.tsv', readFileSync(`${folder}/set${set}.tsv`));
      const { matrix } = readData(source, { as: 'matrix', choices: {} });
      const found = await biclustersOf({ shape: 'matrix', matrix, clinical: null }, options);
      runs.push({ found, truth: readTruth(`${folder}/set${set}-truth.csv`) });
    }
    report(`the R generator's sets, ${name}: Jaccard consensus`, meanConsensus(runs), { atLeast });
  }
}

async function noise() {
  const random = new Random(1, 'noise');
  const spreadOf3 = () => Math.sqrt(mean(indices(3).map(() => random.normal() ** 2)));
  const kinds = [
    ['normal', () => random.normal(), { atMost: 0 }],
    ['t, 3 degrees of freedom', () => random.normal() / spreadOf3(), {}],
    ['deviation 0.6 to 1.6 by sample', (sample) => random.normal(0, 0.6 + sample / 60), {}],
  ];
  const count = Math.ceil(sets / 4);
  for (const [name, draw, target] of kinds) {
    let total = 0;
    for (let set = 0; set < count; set++) {
      const data = matrixData(indices(500).map(() => indices(60).map(draw)));
      total += (await biclustersOf(data, {})).length;
    }
    report(`noise (${name}): biclusters in ${count} sets`, total, target);
  }
}

async function leukaemia() {
  const cohort = publicCohort('all/');
  if (!cohort) return;
  const { data } = prepare(cohort, { topVariable: 2000 });
  const casesOf = (column, start) => {
    const { cells } = findColumn(cohort.clinical, column);
    return cohort.matrix.sampleIds.filter((_, at) => cells[at].startsWith(start));
  };
  const known = { 'the T lineage': casesOf('BT', 'T'), 'ALL1/AF4': casesOf('mol.biol', 'ALL1') };
  const jaccard = (samples, cases) => {
    const shared = samples.filter(({ id }) => cases.includes(id)).length;
    return shared / (samples.length + cases.length - shared);
  };
  for (const [name, options] of Object.entries({ '10 sought': { k: [10, 10] }, 'no k': {} })) {
    for (let seed = 1; seed <= flag('seeds', 3); seed++) {
      const found = await biclustersOf(data, options, seed);
      for (const [what, cases] of Object.entries(known)) {
        const best = Math.max(...found.map(({ samples }) => jaccard(samples, cases)));
        report(`ALL, ${name}, seed ${seed}: Jaccard with ${what}`, best, { atLeast: 0.8 });
      }
    }
  }
}

const studies = { planted, plain, package: packageSets, noise, all: leukaemia };
for (const name of flag('only', Object.keys(studies).join()).split(',')) await studies[name]();
