import { projectSamples } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import { groupsFromProbabilities } from '@core/analysis/results';
import { InputError } from '@core/data/errors';
import { posteriorOf } from '@core/models/weighted-mixture';
import { estimateIntegral } from './estimate';
import { estimateFinding, estimateMethods, estimateSections } from './estimate-sections';
import { groupFinding, groupMethods, groupSections } from './group-sections';
import { findGroups } from './groups';
import { read } from './input';
import { options } from './options';
import { type Model, isGrouping, type Estimate, type Grouping } from './result';
import { simulate } from './simulate';

export default defineMethod({
  id: 'cic',
  family: 'grouping',
  title: 'Groups in weighted samples',
  question: 'How many groups are there, when some samples stand for more people than others?',
  whenToUse:
    'When samples have sampling weights, as in a survey. It can also estimate the chance of a rare event from a formula.',
  rank: 63,
  pattern: ['920000000', '295000300', '030000930', '000000390', '000720000', '000270000'],
  references: [
    'Choe Y, Chen Y-C, Terry N. Information criterion for Boltzmann approximation problems. Manuscript.',
  ],
  departures: [
    'The paper approximates a formula. Grouping a table of weighted samples is an adaptation, for which its penalty is not proved.',
    'For a table, the default takes the fewest groups that no larger number beats by 1.645 standard errors, with the effective sample size in the penalty. The lowest criterion is reported, and is an option.',
    'For a table, many features are reduced to principal components, two starts in three come from k-means, the best start runs to convergence, and a group needs twice the dimensions plus three samples.',
    'Starting means are drawn among points with a positive weight. The paper’s condition involves a log density, which is often negative.',
    'The sampler’s EM stops on a gain below 0.5% of one plus the cross-entropy per unit weight. The paper’s 1% rule fails when the cross-entropy is near zero.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit: ({ samples }, given, context): Promise<Grouping | Estimate> =>
    samples ? findGroups(samples, given, context) : estimateIntegral(given, context),
  predict({ projection, components }: Model, data) {
    if (!projection) {
      const message = 'This model approximates a formula, so it has no groups to give to samples.';
      throw new InputError('no-prediction', message);
    }
    const { ids, points } = projectSamples(projection, data);
    const { memberships } = posteriorOf(points, components);
    return { groups: groupsFromProbabilities(ids, memberships), warnings: [] };
  },
  checks: { kind: 'gaussian-null' },
  finding: ({ fit }) => (isGrouping(fit) ? groupFinding(fit) : estimateFinding(fit.details)),
  sections: ({ fit, ...rest }) =>
    isGrouping(fit) ? groupSections({ ...rest, fit }) : estimateSections(fit),
  methodsParagraph: ({ fit, options: given }) =>
    isGrouping(fit) ? groupMethods(given, fit) : estimateMethods(given, fit.details),
  simulate,
});
