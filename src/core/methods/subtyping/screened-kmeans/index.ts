import { defineMethod } from '@core/analysis/method';
import { readCohort } from '@core/families/subtyping/cohort';
import { subtypePredictions } from '@core/families/subtyping/new-samples';
import { subtypeFinding } from '@core/families/subtyping/sections';
import { QUICK_DESIGN, simulateSubtypes } from '@core/families/subtyping/simulate';
import { OGCLUST_PAPER } from '@core/families/subtyping/wording';
import { nearestCentres } from '@core/models/kmeans';
import { matrixOf, transpose, type Matrix } from '@core/numeric/matrix';
import { fitScreenedKMeans, options, type Model } from './fit';
import { methodsParagraph, sections } from './sections';

function classify({ centres }: Model, signature: Matrix): Matrix {
  const labels = nearestCentres(transpose(signature), centres);
  return matrixOf(labels.length, centres.rows, (sample, subtype) => +(labels[sample] === subtype));
}

export default defineMethod({
  id: 'screened-kmeans',
  family: 'subtyping',
  title: 'Screening, then k-means',
  question: 'Do the genes most related to my outcome divide the samples into subtypes?',
  whenToUse:
    'A simple, widely used comparison for outcome-guided clustering. It misses genes that mark a subtype with a middling outcome, and gives no probabilities.',
  rank: 2,
  pattern: ['999991111', '999991111', '111119999', '111119999', '000000000', '222228888'],
  groupNoun: 'Subtype',
  shapes: ['matrix'],
  references: [
    'Bair E, Tibshirani R (2004). Semi-supervised methods to predict patient survival from gene expression data. PLoS Biology 2(4), e108.',
    OGCLUST_PAPER,
  ],
  departures: [
    'Genes are standardised, and screened against the outcome after adjusting it for the covariates. For survival, the screen uses the residuals of a log-logistic model and not a Cox score.',
    'The number of subtypes is cross-validated along with the number of genes, and covariates have the same effect in every subtype.',
  ],
  options,
  read: readCohort,
  fit: fitScreenedKMeans,
  ...subtypePredictions(classify),
  checks: { kind: 'held-out' },
  finding: subtypeFinding,
  sections,
  methodsParagraph,
  simulate(random, size) {
    if (size === 'paper') return simulateSubtypes(random);
    const simulation = simulateSubtypes(random, QUICK_DESIGN);
    // One block of markers belongs to the middle subtype, which no screen for a trend can see.
    const { markers } = QUICK_DESIGN;
    const features = simulation.truth.features?.slice(markers);
    return { ...simulation, truth: { ...simulation.truth, features } };
  },
});
