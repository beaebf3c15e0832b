import { defineMethod } from '@core/analysis/method';
import { groupsFromProbabilities } from '@core/analysis/results';
import { checks } from './checks';
import { fitPaired } from './fit';
import { readInput, readNewDiaries, type Input } from './input';
import { integrate } from './integrate';
import { options } from './options';
import { suggestOptions } from './periods';
import { problemOf } from './problem';
import { finding, methodsParagraph } from './wording';
import { describeSubject, preview, sections } from './sections';
import { simulate } from './simulate';

/** A series with fewer entries per subject is better served by a simpler curve. */
const DIARY_LENGTH = 10;

function recommend({ design, diaries }: Input): string | null {
  const isDiary = diaries.every(({ ids, times }) => times.length >= DIARY_LENGTH * ids.length);
  if (diaries.length < 2 || !isDiary) return null;
  const kind = design.type === 'binary' ? 'yes/no diaries' : 'diaries';
  return `You have ${kind} from two periods, "${design.names[0]}" and "${design.names[1]}", which this method models together.`;
}

export default defineMethod({
  id: 'paired-trajectories',
  family: 'trajectories',
  title: 'Diaries before and after treatment',
  question:
    'I have yes/no diaries from before and after a treatment. Which groups of patients emerge, and how does earlier behaviour relate to later?',
  whenToUse:
    'For yes/no diaries from before and after a treatment, with dozens of entries per subject and a hundred or more subjects. Counts and continuous entries also work.',
  measured: 'Yes/no diaries from before and after a treatment',
  rank: 25,
  pattern: ['99090009', '90990000', '99990090', '00000000', '05000555', '00500505'],
  references: [
    'Huang H, Li Y, Guan Y. Joint modeling and clustering paired generalized longitudinal trajectories with application to cocaine abuse treatment data. Journal of the American Statistical Association 2014;109:1412–1424.',
  ],
  departures: [
    'The E-step fits a normal distribution to each subject’s scores in each cluster and integrates by quadrature; the likelihood and memberships then come from 100 importance draws. The paper’s Monte Carlo EM, which takes hours, can refine the chosen fit.',
    'Clusters and components are chosen by BIC of the integrated likelihood. The paper’s criterion is shown beside it, and can be used instead.',
    'The mean and components of a period are updated in one Newton step, and EM is extrapolated. It stops on the change in the likelihood.',
    'Mean curves average over a cluster’s subjects, so that they can be compared with the entries. Each component is positive where it is furthest from zero.',
    'Counts (Poisson) and continuous entries are added. A slight ridge keeps curves finite, a cluster needs at least 5 subjects, and more than 400 different times in a period are rounded to 400 steps.',
    'The paper’s simulated curves are not in its text, so the simulation is a stand-in of the same size.',
  ],
  shapes: ['table', 'matrix'],
  groupNoun: 'Cluster',
  options,
  suggestOptions,
  read: readInput,
  recommend,
  preview,
  fit: fitPaired,
  predict(model, data, given) {
    const diaries = readNewDiaries(data, given, model.design);
    const { probabilities } = integrate(problemOf(diaries, model.design, 0), model);
    return {
      groups: groupsFromProbabilities(diaries.ids, probabilities),
      warnings: diaries.warnings,
    };
  },
  unconverged: 'Allow more iterations or draws, or ask for fewer clusters or components.',
  checks,
  finding,
  sections,
  describeSubject,
  methodsParagraph,
  simulate,
});
