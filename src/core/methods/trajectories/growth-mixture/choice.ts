import { groupSizes } from '@core/analysis/results';
import { chooseFit, type SearchPlan, type Tried } from '@core/analysis/search/choice';
import { BY_BIC, type SearchDescription, type Trial } from '@core/analysis/search/description';
import { counted } from '@core/data/text';
import { classificationQuality } from '@core/families/trajectories/tables';
import { residualVariance } from '@core/models/latent-class/structure';
import { basisSize } from '@core/models/splines';
import { structureOf } from './design';
import { RANDOM_EFFECTS } from './form';
import { smallestAllowed, type Options } from './options';
import type { Details, GrowthFit } from './solution';

export type ClassTrial = Trial & { fit: GrowthFit };

export const classCount = (k: number): string => counted(k, 'class', 'classes');

export function planOf(
  counts: number[],
  subjects: number,
  options: Options,
): SearchPlan<ClassTrial> {
  return {
    noun: ['class', 'classes'],
    member: 'subject',
    criterion: BY_BIC,
    counts,
    asked: options.k,
    fewestMembers: smallestAllowed(subjects, options),
    remedy: 'let the classes share their noise',
  };
}

export function trialOf(fit: GrowthFit): ClassTrial {
  const { k, bic, converged, logLikelihood, groups, details } = fit;
  const { tally: starts, parameterCount } = details;
  return {
    k,
    score: bic,
    converged,
    sizes: groupSizes(groups),
    starts,
    logLikelihood,
    parameterCount,
    fit,
  };
}

/** A smaller difference in BIC is less than strong evidence (Kass and Raftery 1995). */
const STRONG_LEAD = 6;

export function describeLead(lead: number): string {
  return `The best model with one class has another structure, and its BIC is ${lead < 0 ? 'lower' : 'higher'} than this fit’s by ${Math.abs(lead).toFixed(1)}.`;
}

function ownWarnings({ details, model: { design, classes } }: GrowthFit): string[] {
  const structure = structureOf(design);
  const isNoiseless = structure.measures.some(
    ({ serial }, at) =>
      serial === 'none' && classes.some((row) => residualVariance(structure, row, at) < 1e-7),
  );
  const { leadOverOnePopulation: lead = Infinity } = details;
  return [
    lead < STRONG_LEAD &&
      `${describeLead(lead)} So one population, whose subjects differ by degree, describes these data about as well${lead < 0 ? ' or better' : ''}.`,
    details.parameters.some(({ error }) => error === null) &&
      'The data do not determine every parameter, so some have no standard error. Fewer classes or a simpler model may help.',
    isNoiseless &&
      'The scatter of visits around each subject’s own curve is estimated as zero, so the likelihood and BIC may mislead. Try a simpler model.',
  ].filter((warning) => warning !== false);
}

function comparisonOf(
  fits: GrowthFit[],
  { trials, chosen }: SearchDescription,
): Details['comparison'] {
  const isLowest = fits.every(({ bic }) => fits.some((one) => one.k === chosen && one.bic <= bic));
  const choice = isLowest ? 'best by BIC' : 'best by BIC of those without a tiny class';
  return fits.map(({ k, logLikelihood, bic, details, converged, groups }, at) => {
    const { tally, parameterCount: parameters } = details;
    const notes = [
      k === chosen && fits.length > 1 && choice,
      trials[at].flaw,
      !converged && 'did not converge',
      k > 1 && `${tally.atBest} of ${counted(tally.tried, 'start')} reached it`,
    ];
    return {
      ...{ k, logLikelihood, bic, parameters },
      ...classificationQuality(groups),
      note: notes.filter(Boolean).join('; '),
      curves: details.curves.map(({ times, mean }) => ({ times, mean })),
      sizes: groupSizes(groups),
    };
  });
}

/** The lowest BIC among the fits without a tiny class, with the other fits as its alternatives. */
export function chooseClasses(plan: SearchPlan<ClassTrial>, tried: Tried<ClassTrial>): GrowthFit {
  const fits = tried.trials.map(({ fit }) => fit);
  return chooseFit(plan, tried, ({ fit }, search) => {
    const { entropy, smallest } = classificationQuality(fit.groups);
    const { basis, measures = [] } = fit.model.design;
    return {
      ...fit,
      warnings: ownWarnings(fit),
      summary: {
        degree: basisSize(basis) - 1,
        kind: measures.map(({ kind }) => kind).join(),
        random: measures.map(({ randomCount }) => RANDOM_EFFECTS[randomCount]).join(),
        serial: measures.map(({ serial }) => serial).join(),
        parameters: fit.details.parameterCount,
        smallestClassSize: smallest,
        ...(entropy !== null && { entropy }),
      },
      details: { ...fit.details, comparison: comparisonOf(fits, search), chosen: search.chosen },
    };
  });
}
