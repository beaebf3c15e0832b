import { CHAIN_DIAGNOSTICS_PAPER } from '@core/analysis/blocks/chain-sections';
import { defineMethod } from '@core/analysis/method';
import { previewVisits } from '@core/families/trajectories/figures';
import { suggestVisitOptions } from '@core/data/visits';
import { checks } from './checks';
import { fitEnrichedMixture } from './fit';
import { readInput } from './input';
import { options } from './options';
import { predictSubjects } from './predict';
import { finding, methodsParagraph } from './wording';
import { describeSubject, sections } from './sections';
import { simulate } from './simulate';

export default defineMethod({
  id: 'enriched-dp',
  family: 'trajectories',
  title: 'Enriched Dirichlet process mixture',
  question:
    'From sparse health-record values, which patients cluster together, and what is each one’s likely value at a chosen date?',
  whenToUse:
    'You have sparse health-record values, to cluster and to predict at a chosen date. One visit is enough, and patients with none are predicted from their covariates.',
  measured: 'Sparse health-record values, to cluster and to predict at a chosen date',
  rank: 40,
  pattern: ['00090004', '09000004', '00000904', '50050004', '00500004', '30003004'],
  references: [
    'Zeldow B, Flory J, Stephens-Shields A, Raebel M, Roy J. Outcome identification in electronic health records using predictions from an enriched Dirichlet process mixture.',
    'Neal RM. Markov chain sampling methods for Dirichlet process mixture models. Journal of Computational and Graphical Statistics 2000;9:249–265.',
    'Rubin DB. Multiple Imputation for Nonresponse in Surveys. Wiley; 2004.',
    CHAIN_DIAGNOSTICS_PAPER,
  ],
  departures: [
    'The paper gives no prior values. Ours are for standardised data, and those of the noise and intercept variances are scaled to the changes between visits.',
    'Several updates in the paper’s appendix are wrong as printed, and were derived afresh. Spline and covariate coefficients are drawn together, and random intercepts are integrated out.',
    'Candidate clusters are kept from one subject to the next, new subclusters use the exact integrated density, and whole subclusters can move between clusters. These speed up mixing and leave the posterior unchanged.',
    'Several chains start from 2 to 10 clusters, where the paper runs one chain from two.',
    'Clusters of under 1% of the subjects, or under three, are not counted in choosing the number of groups. Set the smallest cluster to 1 to count them all.',
    'Ward’s method is run on at most 600 subjects. Everyone is then put in the group that their clusters most often match, and a group that this empties is dropped.',
    'Beyond the observed times, curves continue as straight lines.',
    'The single mixed model is Bayesian, where the paper uses lme4. Incidence is pooled for one measurement at a time.',
  ],
  shapes: ['table', 'matrix'],
  options,
  suggestOptions: suggestVisitOptions,
  read: readInput,
  preview: ({ visits }) => previewVisits(visits),
  fit: fitEnrichedMixture,
  predict: predictSubjects,
  unconverged: null,
  checks,
  finding,
  sections,
  describeSubject,
  methodsParagraph,
  simulate,
});
