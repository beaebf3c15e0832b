import { adjustedRandIndex } from '@core/analysis/agreement';
import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { methodById } from '@core/methods/registry';
import { nearestNeighbours } from '@core/models/neighbours';
import { euclideanDistances } from '@core/numeric/distances';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { cohortsWithKnownClasses } from '../support/known-classes';
import { cpuSeconds, flag, report } from '../support/targets';

const MAPS =
  'pca,kernel-pca,ica,projection-pursuit,factor-analysis,mds,isomap,lle,tsne,umap,som,gtm';
const cohorts = cohortsWithKnownClasses();

for (const id of flag('methods', MAPS).split(',').filter(Boolean)) {
  for (const { name, data, labels } of cohorts) {
    const { result, seconds } = await cpuSeconds(() => fitMethod(methodById(id), data));
    const { map, k, converged } = result.fit;
    const nearest = nearestNeighbours(euclideanDistances(map.coordinates), 1);
    const how = `${k} axes, ${seconds.toFixed(1)} s${converged ? '' : ', not converged'}`;
    report(
      `${id} on ${name} (${how}): nearest on the map is of the same class`,
      mean(nearest.map(([other], at) => +(labels[other] === labels[at]))),
    );
  }
}

const nmf = methodById('nmf');
const planted = [];
for (const seed of indices(flag('sets', 5))) {
  const { data, truth } = simulateGroups(new Random(seed, 'planted'), 'paper', {
    values: 'positive',
  });
  planted.push(
    adjustedRandIndex((await fitMethod(nmf, data)).fit.groups.labels, truth.groups.labels),
  );
}
report('nmf on three planted groups: lowest ARI', Math.min(...planted), { atLeast: 0.9 });
for (const { name, data, labels } of cohorts) {
  const signed = data.matrix.values.values.some((value) => value < 0);
  const { result, seconds } = await cpuSeconds(() => fitMethod(nmf, data, { signed }));
  const { k, groups } = result.fit;
  report(
    `nmf on ${name} (K = ${k}, ${seconds.toFixed(1)} s): ARI`,
    adjustedRandIndex(groups.labels, labels),
  );
}
