import { defineMethod } from '@core/analysis/method';
import { suggestSequenceOptions } from '@core/data/sequences';
import { counted, formatNumber } from '@core/data/text';
import { beatsShuffles, fitBlocks } from './fit';
import { ESTIMATORS, options } from './options';
import { readTransitions } from './input';
import { SHUFFLES } from './search';
import { blockSections, type Result } from './sections';
import { QUICK_DESIGN, simulateHistories } from './simulate';

function finding({ fit, input }: Result): string {
  const codes = counted(input.codes.length, 'code');
  if (fit.k === 0) {
    return `There is too little evidence to group the ${codes}. Try a lower rank, pooling rare codes, or the held-out estimator.`;
  }
  if (fit.k === 1) {
    return `The ${codes} were not divided into kinds that behave differently. Longer histories or broader codes may show some.`;
  }
  const { density, llci } = fit.details.estimates;
  // With one number tried, the held-out likelihood could only repeat it.
  const heldOut = fit.details.tried.length > 1 ? ` and held-out likelihood ${llci}` : '';
  return (
    `The ${codes} fall into ${fit.k} kinds, by what precedes and follows them in ${counted(input.from.length, 'transition')}. ` +
    `The order of the codes shows ${beatsShuffles(fit.details) ? 'more' : 'no more'} structure than shuffled data. ` +
    `If the codes of a kind are taken as equally common, the density rule finds ${density || 'too little evidence'}${heldOut}.`
  );
}

function describeChoice({ fit, options: { estimator } }: Result): string {
  const { tried, estimates } = fit.details;
  if (tried.length === 1) return 'was fixed';
  if (estimates[estimator] !== fit.k) {
    return `was set by the analyst, whereas this estimator gave ${estimates[estimator]}: ${ESTIMATORS[estimator]}`;
  }
  const rule = `, as the smallest of ${tried[0]} to ${tried.at(-1)} within two standard errors of the best on the second half of the transitions`;
  return `was chosen by this estimator: ${ESTIMATORS[estimator]}${estimator === 'adjusted' ? rule : ''}`;
}

function methodsParagraph(result: Result): string {
  const { fit, input, options: used } = result;
  const { thresholds, rank, byDensity } = fit.details;
  const grouping = byDensity
    ? `Codes outside the dense neighbourhoods ${used.leaveOutliers ? 'were left unassigned' : 'joined the nearest centre'}.`
    : `Codes were grouped by k-means on their singular coordinates and then reassigned to raise the likelihood (best of ${counted(used.starts, 'start')}), ` +
      `with the codes of a kind ${used.estimator === 'adjusted' ? 'keeping their own frequencies' : 'equally frequent'}.`;
  return (
    `A block Markov chain (van Vuren et al., 2024) was fitted to ${counted(input.from.length, 'transition')} between ${counted(input.codes.length, 'code')}` +
    `${used.subject && !used.countMatrix ? ', none counted across two subjects or a missing code' : ''}${used.skipRepeats ? ', ignoring repeats of a code' : ''}. ` +
    `The number of kinds (${fit.k}) ${describeChoice(result)}. ${grouping} The density rule used rank ${rank}, γ = ${formatNumber(thresholds.singular)}, ` +
    `h = ${formatNumber(thresholds.radius)} and ρ = ${formatNumber(thresholds.fewest)}. Serial dependence was compared with ${SHUFFLES} shuffles of the transitions’ destinations.`
  );
}

export default defineMethod({
  id: 'block-markov',
  family: 'study-tools',
  title: 'Kinds of code (block Markov chain)',
  question:
    'Which diagnosis or treatment codes behave alike in patients’ histories, and how many kinds are there?',
  whenToUse:
    'For long histories of many different codes, with one row per event. It groups the codes, not the patients.',
  rank: 40,
  pattern: ['887100', '788010', '877001', '010887', '100788', '001878'],
  references: [
    'van Vuren T, Cronk T, Sanders J (2024). Estimating the number of clusters of a Block Markov Chain. Preprint, 29 July 2024.',
  ],
  departures: [
    'The default estimator lets each code keep its own frequency and takes the fewest kinds within two standard errors of the best held-out likelihood. The paper’s model makes the codes of a kind equally frequent, which clinical codes never are. Its six estimators are all reported, and any can be selected.',
    'The paper only cites its spectral and improvement algorithms. Here they are k-means on the rank-k embedding and moves of single codes that raise the likelihood, with half a count added to each pair of kinds.',
    'CAIC uses the usual penalty, ln ℓ + 1; the paper prints ln ℓ − 1.',
    'Singular values come from subspace iteration and the eigenvalue gap from the leading 40 Arnoldi values, in place of full decompositions. The search for the rank stops at about 100.',
    'The minimum in I(α, p) is over distinct kinds.',
  ],
  shapes: ['table'],
  groupNoun: 'Kind',
  options,
  suggestOptions: suggestSequenceOptions,
  read: readTransitions,
  fit: fitBlocks,
  checks: {
    kind: 'none',
    reason:
      'This tool groups codes, not patients. Go by the comparison with shuffled data, the held-out gain and the agreement of the estimators, under “Number of kinds”.',
  },
  finding,
  sections: blockSections,
  methodsParagraph,
  simulate: (random, size) => simulateHistories(random, size === 'quick' ? QUICK_DESIGN : {}),
});
