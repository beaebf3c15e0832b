import { groupSizes } from '@core/analysis/results';
import { classificationQuality } from '@core/families/trajectories/tables';
import { counted, listed } from '@core/data/text';
import { basisSize } from '@core/models/splines';
import type { Options } from './options';
import { residualVariance } from './parameters';
import type { GrowthFit } from './solution';

const FEWEST_MEMBERS = 5;
/** A smaller difference in BIC is odds of less than about 3 to 1. */
const CLOSE_BIC = 2;

export const classCount = (k: number): string => counted(k, 'class', 'classes');

/** A class with fewer subjects than this is tiny. */
export function smallestAllowed(subjects: number, options: Options): number {
  return Math.max(FEWEST_MEMBERS, Math.ceil((subjects * options.smallestClass) / 100));
}

const smallestOf = (fit: GrowthFit) => Math.min(...groupSizes(fit.groups));

function ownWarnings(fit: GrowthFit, isTiny: boolean): string[] {
  const { tally, parameters } = fit.details;
  const { design, classes } = fit.model;
  const smallest = smallestOf(fit);
  return [
    !fit.converged &&
      'The fit did not converge. Allow more iterations, or ask for fewer classes or a simpler curve.',
    fit.k > 1 &&
      tally.atBest < 2 &&
      `The best fit with ${classCount(fit.k)} was found only once, so a better one may exist. Run it again with more starts.`,
    smallest === 0 &&
      'One class is the most probable class of no subject. The data do not support this many classes.',
    smallest > 0 &&
      isTiny &&
      `The smallest class has only ${counted(smallest, 'subject')}. It may hold outliers or errors in the data, and its curve and intervals are unreliable.`,
    parameters.some(({ error }) => error === null) &&
      'The data do not determine every parameter, so some have no standard error. Fewer classes or a simpler model may help.',
    classes.some((row) => residualVariance(design.structure, row) < 1e-7) &&
      'The scatter of visits around each subject’s own curve is estimated as zero, so the likelihood and BIC may mislead. Try a simpler model.',
  ].filter((warning) => warning !== false);
}

function choiceWarnings(fits: GrowthFit[], chosen: GrowthFit, fewest: number): string[] {
  if (fits.length === 1) return [];
  const passedOver = fits.filter((fit) => fit.bic < chosen.bic).map(({ k }) => String(k));
  const rivals = fits
    .filter((fit) => fit !== chosen && fit.bic >= chosen.bic && fit.bic < chosen.bic + CLOSE_BIC)
    .map(({ k }) => classCount(k));
  return [
    rivals.length > 0 &&
      `BIC hardly tells ${classCount(chosen.k)} from ${listed(rivals)}: the difference is under ${CLOSE_BIC}. Compare the fits before you settle on a number.`,
    passedOver.length > 0 &&
      `BIC is lower with ${listed(passedOver)} classes, but ${passedOver.length > 1 ? 'each of those fits' : 'that fit'} has a tiny class ` +
        `(fewer than ${fewest} subjects) and was passed over.`,
    chosen === fits.at(-1) &&
      `The best number of classes, ${chosen.k}, is the largest that was fitted, at the edge of the range. Try a wider range. A BIC that keeps falling can also mean that the measurement is skewed.`,
    chosen === fits[0] &&
      chosen.k > 1 &&
      `The best number of classes, ${chosen.k}, is the smallest that was tried, at the edge of the range. Try a range that begins at 1.`,
  ].filter((warning) => warning !== false);
}

/** The lowest BIC among the fits without a tiny class, with the other fits as its alternatives. */
export function chooseFit(fits: GrowthFit[], failed: number[], options: Options): GrowthFit {
  const fewest = smallestAllowed(fits[0].groups.ids.length, options);
  const isTiny = (fit: GrowthFit) => fit.k > 1 && smallestOf(fit) < fewest;
  const eligible = fits.every(isTiny) ? fits : fits.filter((fit) => !isTiny(fit));
  const chosen = eligible.reduce((best, fit) => (fit.bic < best.bic ? fit : best));
  const isLowest = fits.every(({ bic }) => bic >= chosen.bic);
  const choice = isLowest ? 'best by BIC' : 'best by BIC of those without a tiny class';
  const comparison = fits.map((fit) => {
    const { k, logLikelihood, bic, details, converged } = fit;
    const notes = [
      fit === chosen && fits.length > 1 && choice,
      isTiny(fit) && 'has a tiny class',
      !converged && 'did not converge',
      k > 1 && `${details.tally.atBest} of ${counted(details.tally.tried, 'start')} reached it`,
    ];
    const curves = details.curves.map(({ times, mean }) => ({ times, mean }));
    const note = notes.filter(Boolean).join('; ');
    return {
      k,
      logLikelihood,
      bic,
      parameters: details.parameterCount,
      ...classificationQuality(fit.groups),
      note,
      curves,
      sizes: groupSizes(fit.groups),
    };
  });
  const failures = failed.map(
    (k) =>
      `No start gave a usable fit with ${classCount(k)}: a class collapsed onto a few visits each time.`,
  );
  const completed = fits.map((fit, at) => {
    const { tally } = fit.details;
    const { entropy, smallest, parameters } = comparison[at];
    return {
      ...fit,
      warnings: [
        ...ownWarnings(fit, isTiny(fit)),
        ...(fit === chosen ? choiceWarnings(fits, chosen, fewest) : []),
        ...failures,
      ],
      summary: {
        starts: tally.tried,
        startsAtBest: tally.atBest,
        startsFailed: tally.failed,
        degree: basisSize(fit.model.design.basis) - 1,
        parameters,
        smallestClassSize: smallest,
        ...(entropy !== null && { entropy }),
      },
      details: { ...fit.details, comparison, chosen: chosen.k },
    };
  });
  const at = fits.indexOf(chosen);
  return { ...completed[at], alternatives: completed.toSpliced(at, 1) };
}
