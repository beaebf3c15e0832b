import { describeChoice } from '@core/analysis/search/section';
import { defineMethod } from '@core/analysis/method';
import { forEachStep, suggestSequenceOptions } from '@core/data/sequences';
import { counted, formatPercent, listed } from '@core/data/text';
import { mean } from '@core/numeric/vector';
import { decodeHistories, fitStages } from './fit';
import { options } from './options';
import { readHistories, readNewHistories, selectHistories } from './input';
import { stageSections, subjectSection, type Result } from './sections';
import { QUICK_DESIGN, simulateStages } from './simulate';
import { drawWithoutStages, fitWithoutStages } from './without-stages';

const REFIT_STARTS = 4;

function finding({ fit, input }: Result): string {
  const cohort = `${counted(input.times.length, 'visit')} of ${counted(input.ids.length, 'subject')}`;
  if (fit.k === 1) {
    return `The ${cohort} were not divided into stages. More visits or further recorded columns may show some.`;
  }
  const { path, certainty } = fit.details;
  const { stages, processes } = fit.model.shape;
  const changes: number[] = [];
  forEachStep(input.offsets, (later) => changes.push(+(path[later] !== path[later - 1])));
  const parts =
    processes > 1 ? `, the combinations of ${processes} processes with ${stages} levels each` : '';
  return (
    `The ${cohort} are described by ${fit.k} hidden stages${parts}. On the likeliest paths the stage changes at ` +
    `${formatPercent(mean(changes))} of steps, and a visit’s stage has a mean probability of ${formatPercent(mean(certainty))} under the model.`
  );
}

function methodsParagraph({ fit, input, options: used }: Result): string {
  const { stages, processes } = fit.model.shape;
  const columns = input.measures.map(
    ({ name, symbols }) => `${name} (${symbols ? 'categorical' : 'normal'})`,
  );
  return [
    `A hidden Markov model with ${counted(stages, 'stage')} was fitted to ${listed(columns, 20)} at ${counted(input.times.length, 'visit')} of ${counted(input.ids.length, 'subject')}, taking each step between a subject’s visits as alike, columns as independent given the stage, and missing values as missing at random.`,
    processes > 1
      ? `It was factorial, with ${processes} independent processes of that many stages whose effects add.`
      : '',
    used.covariates.length > 0
      ? `Transition probabilities depended on ${listed(used.covariates)} at the earlier visit.`
      : '',
    `The likelihood was maximised by the Baum–Welch algorithm from ${counted(used.starts, 'start')}, the most promising of which were continued with Anderson acceleration.`,
    describeChoice({ k: stages, search: fit.search }),
    'BIC took the number of visits as the sample size.',
    'Paths were decoded by the Viterbi algorithm. Intervals are Wald intervals from the observed information, on the logit scale for probabilities.',
  ]
    .filter(Boolean)
    .join(' ');
}

export default defineMethod({
  id: 'hmm',
  family: 'study-tools',
  title: 'Hidden stages (hidden Markov model)',
  question: 'Which hidden stages do patients pass through?',
  whenToUse:
    'For symbols or amounts recorded at regular visits, when patients may move between stages that cannot be seen directly.',
  rank: 41,
  pattern: ['115599', '111155', '559999', '151559', '111111', '555599'],
  references: [
    'Rabiner LR (1989). A tutorial on hidden Markov models and selected applications in speech recognition. Proceedings of the IEEE 77(2), 257–286.',
    'Bengio Y, Frasconi P (1996). Input-output HMMs for sequence processing. IEEE Transactions on Neural Networks 7(5), 1231–1249.',
    'Ghahramani Z, Jordan MI (1997). Factorial hidden Markov models. Machine Learning 29, 245–273.',
  ],
  departures: [
    'In the input–output form the inputs are categories, and change the transitions but not what is recorded in a stage.',
    'The factorial form is fitted exactly on the combined stages, so it is limited to 27 of them. For symbols, the processes’ effects add on the logit scale.',
    'A stage’s standard deviation is at least 2% of the column’s, since the likelihood is otherwise unbounded.',
  ],
  shapes: ['table'],
  groupNoun: 'Stage',
  options,
  suggestOptions: suggestSequenceOptions,
  read: readHistories,
  fit: fitStages,
  predict(model, data, used) {
    const histories = readNewHistories(data, used, model.shape);
    const { groups, files } = decodeHistories(model, histories);
    return { groups, files, warnings: histories.warnings };
  },
  unconverged: 'Allow more iterations, or ask for fewer stages.',
  checks: {
    kind: 'model-null',
    nullDescription:
      'data simulated without stages, in which amounts drift smoothly and symbols are shuffled',
    refitOptions(used, fit) {
      const stages = Math.round(fit.k ** (1 / used.processes));
      return { ...used, k: [stages, stages], starts: Math.min(used.starts, REFIT_STARTS) };
    },
    subset: selectHistories,
    fitNull: async (input) => fitWithoutStages(input),
    drawNull: drawWithoutStages,
  },
  finding,
  sections: stageSections,
  describeSubject: subjectSection,
  methodsParagraph,
  simulate: (random, size) => simulateStages(random, size === 'quick' ? QUICK_DESIGN : {}),
});
