import { defineMethod } from '@core/analysis/method';
import { fit } from './fit';
import { readInput } from './input';
import { options } from './options';
import { predict } from './predict';
import { sections } from './sections';
import { simulate } from './simulate';
import { finding, methodsParagraph } from './wording';

const LIGHT_SEARCH = { scan: false, starts: 5, tolerance: 0.01, iterations: 30 };

export default defineMethod({
  id: 'convex-bicluster',
  family: 'biclustering',
  title: 'Convex biclustering',
  question: 'What clean pattern of high and low blocks lies under my noisy table?',
  whenToUse:
    'For on/off blocks in noisy or gappy data: yes/no calls, scores or expression. It knows only two levels, and works even when only the samples form groups.',
  rank: 4,
  pattern: ['99900099', '90900999', '99900099', '00099900', '09099000', '00099999', '00099909'],
  references: [
    'Lim SH, Chen Y, Xu H (2015). A convex optimization framework for bi-clustering. Proceedings of the 32nd International Conference on Machine Learning, JMLR W&CP 37.',
  ],
  departures: [
    'The step size is doubled or halved when the two relative residuals of the stopping rule differ threefold, which converges sooner on expression data than the paper’s rule. It is fixed after 300 iterations.',
    'Missing values have weight zero, and no weight exceeds 6 in size.',
    'Unless a number of groups is given, none are formed when the leading singular value of the centred weights does not exceed that of 39 shuffles within features.',
    'The usual penalty is lowered, if need be, to midway between the observed and shuffled singular values, so that it does not erase a real pattern.',
    'The paper gives no rule for the numbers of clusters. They are chosen by mean silhouette width in the denoised matrix, on at most 40 singular directions and 1,000 members.',
    'The rates of yes/no data, when not given, are estimated from a low-rank approximation.',
    'A block is called high or low only when its mean is in the outer quarter of the range, not by a bare majority. The high blocks of one feature cluster form one bicluster, provided that its median feature is higher there with a t statistic of at least 2.5.',
    'New samples are assigned to the group whose denoised profile makes their values likeliest; the paper has no prediction.',
  ],
  shapes: ['matrix'],
  unitMatters:
    'Values of −1 and 1 are read as signs of equal weight, and any other two as no and yes, whose rates are estimated.',
  options,
  read: readInput,
  recommend: ({ pair }) =>
    pair.length > 0
      ? 'The matrix has two values, and this method recovers on/off blocks from noisy calls.'
      : null,
  fit,
  predict,
  neededFeatures: (model) => model.featureIds,
  checks: {
    kind: 'gaussian-null',
    refitOptions(given, { summary }) {
      const clusters = Math.max(1, Number(summary?.featureClusters));
      const featureClusters: [number, number] = [clusters, clusters];
      return { ...given, ...LIGHT_SEARCH, featureClusters };
    },
  },
  finding,
  sections,
  methodsParagraph,
  simulate,
});
