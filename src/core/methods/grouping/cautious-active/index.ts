import { defineMethod } from '@core/analysis/method';
import { fit, predict } from './fit';
import { read } from './input';
import { options } from './options';
import { sections } from './sections';
import { simulate } from './simulate';
import { finding, methodsParagraph } from './wording';

export default defineMethod({
  id: 'cautious-active',
  family: 'grouping',
  title: 'Label a few, classify the rest',
  question: 'Which few samples should I label so that the rest can be labelled for me?',
  whenToUse:
    'When you can tell what a sample is by reviewing it, but cannot review them all. It asks about a few, and flags those that stay uncertain.',
  rank: 60,
  pattern: ['055000000', '595500220', '055002222', '000002922', '010000220', '000010000'],
  references: ['Cloninger A, Mhaskar HN. Cautious active clustering. Manuscript.'],
  departures: [
    'The kernel uses the true angle between two points and, in two dimensions, only the first term of the paper’s D. As printed, both disagree with the kernel’s definition.',
    'With more than 5 features, it works on at most 5 principal components, and the linking radius never falls below 1.5 times the median distance to the third neighbour.',
    'At the finest level, spare questions go to the largest neighbourhoods without an answer (an option), since touching classes form one cluster.',
    'The threshold starts afresh at each level, and is raised only inside a cluster whose answers conflict. Clusters with no dense member are asked about too, so that a small class is not overlooked; their labels stay uncertain.',
    'A sample beyond the kernel’s reach takes the label of the nearest labelled sample, with a margin of 0. The margin between the two best witness values replaces the permutation test.',
    'Density is scored against at most 1,500 samples. A saved model holds the positions of up to 500 samples of each class, without ids.',
    'New samples are classified by the witness function alone, so a fitted sample at the edge of its cluster can get another label from the saved model.',
    'Before any answer, the result is the unlabelled clustering that lasts over the most levels. The verdict tests that clustering, without the answers.',
  ],
  shapes: ['matrix'],
  options,
  interview: {
    samples: 'answeredSamples',
    answers: 'answers',
    mostQuestions: 'mostQuestions',
    spotChecks: 'audits',
  },
  read,
  fit,
  predict,
  neededFeatures: (model) => model.projection.featureIds,
  unconverged: null,
  checks: {
    kind: 'gaussian-null',
    // Answers mean nothing in simulated data, so keeping them would flatter the real data.
    refitOptions: (given) => ({ ...given, labels: null, answeredSamples: [], answers: [] }),
  },
  finding,
  sections,
  methodsParagraph,
  simulate,
});
