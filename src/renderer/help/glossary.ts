export const GLOSSARY: Record<string, string> = {
  'Adjusted p-value':
    'A p-value raised to allow for the number of tests made (Benjamini–Hochberg). Of those below 0.05, about 5% at most are expected to be false leads.',
  'Adjusted Rand index':
    'How well two groupings of the same samples agree: 1 when they are the same, about 0 for chance.',
  AIC: 'Akaike information criterion: like BIC, but it charges less for complexity, and so tends to choose more groups. Lower is better.',
  Batch:
    'Samples that were processed together. Differences between batches are technical, and can pass for subtypes.',
  BIC: 'Bayesian information criterion: a score that rewards fit and penalises complexity. Lower is better. It compares models of the same data only.',
  Bicluster:
    'A set of features that behave alike in a set of samples. Biclusters can overlap, and need not cover every sample.',
  Biplot:
    'One picture of both the rows and the columns of a table. A point that lies far along a line is high in what the line stands for.',
  Bootstrap: 'Repeating a fit on resampled or simulated data, to see how much its estimates vary.',
  'Burn-in': 'A sampler’s first sweeps, which still depend on its first guess and are thrown away.',
  Censored:
    'Follow-up ended before the event was seen, so the time to the event is only known to be longer.',
  'Chain and sweep':
    'A sampler explores the plausible answers step by step. One run of it is a chain, and one step through all the unknowns is a sweep. A trace plots a chain’s course.',
  'Competing event':
    'Something that prevents the event of interest, as a transplant prevents death from the original organ’s failure.',
  Component:
    'A pattern across features or times, of which each sample holds more or less. In a mixture, one of the groups.',
  Concordance:
    'How often, of two patients, the one predicted to do worse had the event first. 0.5 is chance and 1 is perfect.',
  'Confidence interval':
    'The range of values that the data are compatible with. Such ranges hold the true value in 95% of studies.',
  Converged: 'The fit stopped because it no longer improved, and not because it ran out of steps.',
  'Covariance form':
    'The shapes that a Gaussian mixture’s groups may take. Its three letters stand for volume, shape and direction: E is equal in all groups, V varies, and I is round or along the axes.',
  Covariate: 'Something known of each patient, such as age, that the model allows for.',
  'Credible interval':
    'The range that holds the true value with 95% probability, given the data, the model and its prior assumptions.',
  'Cross-entropy':
    'How badly a model describes the data, in nats (natural-log units) for each sample. Lower is better.',
  'Degrees of freedom':
    'In a t distribution, how rare extreme values are. Below about 5 they are common; above 30 it is close to a bell curve.',
  Dendrogram:
    'A tree that joins the most alike samples or features first. The height of a join shows how different its two branches are.',
  Descriptive:
    'A figure that comes from the data that made the groups. It describes them, but is no evidence that they are real.',
  Dispersion:
    'How much a measurement varies about its class’s curve, beyond what its mean implies.',
  'Effective sample size':
    'How many independent, equally weighted values a sampler’s draws, or a set of weighted samples, are worth.',
  Elbow:
    'The bend in a curve after which more groups help little. Data without groups can show one too.',
  Enrichment:
    'A gene set has more members among the result’s genes than chance would give, compared with all the genes analysed.',
  Entropy:
    'How clearly patients fall into one class or another, from 0 to 1. Above about 0.8 is clear. It does not show that the classes are real.',
  'EQIC, CEQC and BEQC':
    'Scores for the number of classes, built on a quasi-likelihood, which needs only means and variances. They differ in what they charge for complexity and for unclear membership. Lower is better.',
  'F-score':
    'How well labels match the true ones, from 0 to 1, counting both those missed and those wrongly given.',
  Feature: 'Anything measured in every sample: a gene, a probe, a protein or a metabolite.',
  'Fine–Gray regression':
    'A model of how many have an event by each time, when other events can rule it out. Its ratio is above 1 when more have it.',
  'Firth’s correction':
    'Keeps a ratio finite when a group has no events, or only events. Its interval is then wide and lopsided.',
  GMT: 'A text file of gene sets, one to a line.',
  'Hazard ratio':
    'How many times as high the rate of the event is in one group as in another. 1 is no difference.',
  'Held-out':
    'Patients who took no part in a fit, and so can test it fairly. Cross-validation holds out each patient in turn.',
  ICL: 'Integrated completed likelihood: BIC with a further charge for groups that overlap. Lower is better.',
  Imputation: 'Filling in a missing value with an estimate.',
  'Jaccard index':
    'The members that two sets share, as a fraction of the members in either: 1 for the same set, 0 for no overlap.',
  K: 'The number of groups, classes, subtypes or biclusters.',
  'Kaplan–Meier curve': 'The estimated share of patients still free of the event, over time.',
  Kernel: 'A measure of how alike two samples are, which lets a method follow curved patterns.',
  Lag: 'The time between two measurements of one patient.',
  Landmark:
    'A time before which visits decide the groups, and after which survival is counted. It stops a long life from deciding the group.',
  Latent: 'Not measured, but inferred from what was: a class, or a patient’s underlying curve.',
  Layer:
    'A set of patients in whom a set of features follows the same curves, in certain time windows.',
  Linkage:
    'How a tree measures the distance between two groups: by their nearest members (single), their furthest (complete), the mean (average) or the spread that joining them adds (Ward).',
  'Loading and factor':
    'How strongly a feature (loading) or a sample (factor) takes part in a bicluster or component.',
  'Log-CPM':
    'The logarithm of counts per million reads, which makes samples sequenced to different depths comparable.',
  'Log-likelihood':
    'How well a model accounts for the data. Higher is better, but more groups nearly always raise it.',
  Map: 'A picture in which alike samples lie close together. It makes no groups, and is no evidence for any.',
  Metagene:
    'A pattern of genes that are expressed together. NMF describes each sample as a sum of a few.',
  Mixture:
    'A model in which each sample comes from one of several groups, each with its own distribution.',
  'Null reference':
    'Data made to resemble yours but to have no groups. A result must stand out from what these give.',
  'Odds ratio':
    'How many times as high the odds are for one more unit of a predictor. 1 is no difference.',
  PCA: 'Principal component analysis: a picture of the samples along the directions in which they differ most.',
  Penalty:
    'How hard a method is pushed to use few features. A larger penalty gives a shorter list.',
  Perplexity: 'In t-SNE, roughly how many neighbours each sample is compared with.',
  'Platform table': 'A table that says which gene each probe of an array measures.',
  'Posterior probability':
    'The probability that a patient belongs to a group, given their data and the model.',
  Process:
    'In latent process decomposition, a pattern of expression. Each sample is a blend of processes.',
  'R-hat':
    'Whether a sampler’s chains agree. 1 is full agreement; above 1.05, run more sweeps before relying on the result.',
  'Random effect':
    'A patient’s own departure from their class’s curve, in level (intercept) or in rate of change (slope).',
  Recipe: 'The files, settings, seed and version that reproduce a result exactly.',
  Residual: 'What is left of a value once the model’s prediction is taken away.',
  Seed: 'The number that fixes a method’s random choices, so that a run can be repeated exactly.',
  'Silhouette width':
    'How much closer a sample is to its own group than to the next, from −1 to 1. Near 0, it lies between them.',
  'Singular value':
    'The strength of one pattern in a matrix. The rank is the number of such patterns.',
  Stability: 'How often a group is found again when the analysis is repeated on part of the data.',
  Standardised:
    'Shifted to a mean of 0 and scaled to a standard deviation of 1, so that features can be compared.',
  Start:
    'One fit from one first guess. Many starts that reach the same best answer suggest that no better one was missed.',
  Trajectory: 'The course of a measurement over time.',
  'UMAP and t-SNE':
    'Maps that keep neighbours together. The sizes of islands, and the gaps between them, mean little.',
  Uniqueness:
    'In factor analysis, the share of a feature’s variance that the factors leave unexplained.',
  Whitened: 'Rescaled so that the noise is equally large, and unrelated, in every direction.',
};
