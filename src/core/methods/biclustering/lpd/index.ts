import { defineMethod } from '@core/analysis/method';
import { fit } from './fit';
import { readInput } from './input';
import { options } from './options';
import { predict } from './result';
import { sections } from './sections';
import { simulateBlends } from './simulate';
import { finding, methodsParagraph } from './wording';

const REFIT_ITERATIONS = 20;

export default defineMethod({
  id: 'lpd',
  family: 'biclustering',
  title: 'Latent process decomposition',
  question: 'Is each sample a blend of a few processes, and which genes tell those apart?',
  whenToUse:
    'When samples may lie between subtypes, and you want the share of each in every sample. It takes logged expression, with or without gaps.',
  rank: 5,
  pattern: ['99864200', '99864200', '00257520', '00257520', '00002589', '00002589'],
  groupNoun: 'Process',
  references: [
    'Rogers S, Girolami M, Campbell C, Breitling R (2005). The latent process decomposition of cDNA microarray data sets. IEEE/ACM Transactions on Computational Biology and Bioinformatics 2:143–156.',
  ],
  departures: [
    'Features are standardised, and the priors are relative to that scale. The prior variance of the means is 1, since the paper’s 0.1, meant for log ratios, would flatten a small group.',
    'Features that follow none of the principal components above noise are set aside, within each fold too. With many of them, held-out likelihood prefers one process to plainly separate groups.',
    'Starts are softened k-means clusters, each run briefly before the best is finished. The paper’s random start is an option; a cross-validation fold always has one k-means start.',
    'The start of the plateau is the smallest number of processes within two paired standard errors of the best held-out likelihood.',
    'The gradient and Hessian for α include the number of samples, which the paper’s appendix omits, and steps are halved until the bound rises.',
    'Processes with under 1% of the membership are removed, and missing values are skipped.',
  ],
  shapes: ['matrix'],
  options,
  read: readInput,
  recommend: ({ gaps }) =>
    gaps > 0 ? 'The matrix has gaps, which this method skips without filling them in.' : null,
  fit,
  predict,
  neededFeatures: (model) => model.featureIds,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given, { k, summary }) => ({
      ...given,
      k: [k, k] as [number, number],
      tune: 'processes' as const,
      variancePrior: Number(summary?.variancePrior ?? given.variancePrior),
      starts: 1,
      iterations: Math.min(given.iterations, REFIT_ITERATIONS),
    }),
  },
  finding,
  sections,
  methodsParagraph,
  simulate(random, size) {
    const { data, options: needed, truth } = simulateBlends(random, size);
    return { data, options: needed, truth };
  },
});
