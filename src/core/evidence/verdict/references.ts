export const REFERENCES = {
  stability:
    'Hennig C (2007). Cluster-wise assessment of cluster stability. Computational Statistics & Data Analysis 52:258–271.',
  rotation: 'Langsrud Ø (2005). Rotation tests. Statistics and Computing 15:53–60.',
  bootstrap:
    'McLachlan GJ (1987). On bootstrapping the likelihood ratio test statistic for the number of components in a normal mixture. Applied Statistics 36:318–324.',
  overlap:
    'Biernacki C, Celeux G, Govaert G (2000). Assessing a mixture model for clustering with the integrated completed likelihood. IEEE Transactions on Pattern Analysis and Machine Intelligence 22:719–725.',
  heldOut:
    'Simon RM, Subramanian J, Li M-C, Menezes S (2011). Using cross-validation to evaluate predictive accuracy of survival risk classifiers based on high-dimensional data. Briefings in Bioinformatics 12:203–214.',
};
