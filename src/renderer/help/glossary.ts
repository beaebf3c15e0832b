export const GLOSSARY: Record<string, string> = {
  'Adjusted p-value':
    'A p-value raised to allow for the number of tests made (Benjamini–Hochberg). Of those below 0.05, about 5% at most are expected to be false leads.',
  'Adjusted Rand index':
    'How well two groupings of the same samples agree: 1 when they are the same, about 0 for chance.',
  Batch:
    'Samples that were processed together. Differences between batches are technical, and can pass for subtypes.',
  BIC: 'Bayesian information criterion: a score that rewards fit and penalises complexity. Lower is better. It compares models of the same data only.',
  Bicluster:
    'A set of features that behave alike in a set of samples. Biclusters can overlap, and need not cover every sample.',
  Censored:
    'Follow-up ended before the event was seen, so the time to the event is only known to be longer.',
  'Competing event':
    'Something that prevents the event of interest, as a transplant prevents death from the original organ’s failure.',
  Concordance:
    'How often, of two patients, the one predicted to do worse had the event first. 0.5 is chance and 1 is perfect.',
  'Confidence interval':
    'The range of values that the data are compatible with. Such ranges hold the true value in 95% of studies.',
  Converged: 'The fit stopped because it no longer improved, and not because it ran out of steps.',
  Covariate: 'Something known of each patient, such as age, that the model allows for.',
  Descriptive:
    'A figure that comes from the data that made the groups. It describes them, but is no evidence that they are real.',
  Enrichment:
    'A gene set has more members among the result’s genes than chance would give, compared with all the genes analysed.',
  Entropy:
    'How clearly patients fall into one class or another, from 0 to 1. Above about 0.8 is clear. It does not show that the classes are real.',
  Feature: 'Anything measured in every sample: a gene, a probe, a protein or a metabolite.',
  GMT: 'A text file of gene sets, one to a line.',
  'Hazard ratio':
    'How many times as high the rate of the event is in one group as in another. 1 is no difference.',
  'Held-out':
    'Patients who took no part in a fit, and so can test it fairly. Cross-validation holds out each patient in turn.',
  Imputation: 'Filling in a missing value with an estimate.',
  'Jaccard index':
    'The members that two sets share, as a fraction of the members in either: 1 for the same set, 0 for no overlap.',
  K: 'The number of groups, classes, subtypes or biclusters.',
  'Kaplan–Meier curve': 'The estimated share of patients still free of the event, over time.',
  Landmark:
    'A time before which visits decide the groups, and after which survival is counted. It stops a long life from deciding the group.',
  'Loading and factor':
    'How strongly a feature (loading) or a sample (factor) takes part in a bicluster or component.',
  'Log-CPM':
    'The logarithm of counts per million reads, which makes samples sequenced to different depths comparable.',
  'Null reference':
    'Data made to resemble yours but to have no groups. A result must stand out from what these give.',
  PCA: 'Principal component analysis: a picture of the samples along the directions in which they differ most.',
  Penalty:
    'How hard a method is pushed to use few features. A larger penalty gives a shorter list.',
  'Platform table': 'A table that says which gene each probe of an array measures.',
  'Posterior probability':
    'The probability that a patient belongs to a group, given their data and the model.',
  'Random effect':
    'A patient’s own departure from their class’s curve, in level (intercept) or in rate of change (slope).',
  Recipe: 'The files, settings, seed and version that reproduce a result exactly.',
  Seed: 'The number that fixes a method’s random choices, so that a run can be repeated exactly.',
  Stability: 'How often a group is found again when the analysis is repeated on part of the data.',
  Start:
    'One fit from one first guess. Many starts that reach the same best answer suggest that no better one was missed.',
  Trajectory: 'The course of a measurement over time.',
};
