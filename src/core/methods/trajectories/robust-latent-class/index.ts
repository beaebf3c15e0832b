import { extrapolationWarnings } from '@core/families/trajectories/covariate-classes';
import { defineMethod } from '@core/analysis/method';
import { groupsFromProbabilities } from '@core/analysis/results';
import { previewVisits } from '@core/families/trajectories/figures';
import { suggestVisitOptions } from '@core/data/visits';
import { checks } from './checks';
import { fitLatentClasses } from './fit';
import { readInput, readNewVisits, type Input } from './input';
import { Classifier } from './membership';
import { options } from './options';
import { problemOf } from './problem';
import { finding, methodsParagraph } from './wording';
import { describeSubject, sections } from './sections';
import { simulate } from './simulate';

/** With fewer, the growth mixture takes them, and its likelihood allows for more than this method's moments. */
const RECOMMENDED_MEASURES = { fewest: 9, most: 20 };

function recommend({ design: { measures } }: Input): string | null {
  const { fewest, most } = RECOMMENDED_MEASURES;
  if (measures.length < fewest || measures.length > most) return null;
  return `You have ${measures.length} measurements per visit, and this method finds classes from all of them together.`;
}

export default defineMethod({
  id: 'robust-latent-class',
  family: 'trajectories',
  title: 'Latent classes from several measures',
  question:
    'I have several measures per visit: continuous, counts, yes/no. Do my subjects fall into classes with different courses?',
  whenToUse:
    'For several measures per visit, of any mix of continuous, counts and yes/no. It models only their means, variances and correlation over time; it is not resistant to outliers.',
  measured: 'More than eight measures per visit: continuous, counts, yes/no',
  rank: 10,
  pattern: ['00990009', '09000090', '90000900', '00000000', '55003333', '00550000'],
  references: [
    'Hart KR. Robust Latent Class Analysis for Longitudinal Data. PhD dissertation, Emory University, 2011.',
    'Li B. A deviance function for the quasi-likelihood method. Biometrika 1993;80:741–753.',
  ],
  departures: [
    'The paper’s eight criteria treat visits as independent, and split a class whose subjects keep their own level. All are shown and any can be used, but the default is the integrated classification likelihood of a distribution with the fitted means and covariances, which also allows for correlation between continuous measures. A single yes/no measure never places subjects surely enough for that criterion, so its classes are counted by the BIC of logistic mixtures.',
    'With that default, BIC chooses between the paper’s model (straight lines, AR(1) correlation, a spread for each class) and ones with a bend, with a level and trend for each subject, or with one spread for all classes. BIC, not Q⁺, then also chooses between starts.',
    'The paper compares every class with class 1. With unequal variances that can misplace a subject who lies exactly on another class’s curve, so each subject’s reference is the classes nearest to it. With two classes the result is the same.',
    'The linear deviance is biased when the variances of classes are far apart: between mean counts of 1 and 13 it draws the line at 1.9, not 4.7. Where classes overlap, it also lets the wider one swallow the other. By default, where it fits clearly worse, membership comes from the working distribution instead.',
    'With the paper’s criteria, classes share φ and ρ unless asked otherwise: with their own, the linear deviance often drifts away from the true classes of the paper’s second simulation.',
    'For uneven visits ρ is raised to the gap in units of the median gap, rounded to one of 15 values.',
    'Q⁺ uses unit deviances and counts log φ once per observation, and φ is the weighted mean squared Pearson residual.',
    'Twenty starts, mostly from k-means, are run briefly and the best three to a tolerance of 0.0001, in place of 100 random starts run to 1%. An automatic search stops two classes beyond the best.',
    'A slight ridge keeps the curve finite in a class where a count or yes/no item is always zero, and a class needs at least 5 subjects.',
  ],
  shapes: ['table', 'matrix'],
  groupNoun: 'Class',
  options,
  suggestOptions: suggestVisitOptions,
  read: readInput,
  recommend,
  preview: ({ visits }) => previewVisits(visits),
  fit: fitLatentClasses,
  predict({ design, form, courses, odds }, data, given) {
    const visits = readNewVisits(data, given, design);
    const classifier = new Classifier(
      problemOf(visits, design),
      odds.rows,
      form.membership,
    ).setCourses(courses);
    return {
      groups: groupsFromProbabilities(visits.ids, classifier.probabilities(odds)),
      warnings: [...visits.warnings, ...extrapolationWarnings(visits, design)],
    };
  },
  neededFeatures: ({ design }) => design.measures.map(({ name }) => name),
  checks,
  finding,
  sections,
  describeSubject,
  methodsParagraph,
  simulate,
});
