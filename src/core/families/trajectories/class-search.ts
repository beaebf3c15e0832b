// The shared search over K, as the methods that put subjects into classes use it.
import { groupSizes, type Groups } from '@core/analysis/results';
import type { Searched } from '@core/analysis/search/choice';
import { bicOf, CLASSES, type Trial } from '@core/analysis/search/description';
import { searchSection } from '@core/analysis/search/section';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { classificationQuality, type ComparisonRow } from './tables';

/** The start of a `SearchPlan`. */
export const FOR_CLASSES = { noun: CLASSES, member: 'subject' };

/** What a trial shows of its membership probabilities, after the method's own `figures`. */
export function classFigures(
  groups: Groups,
  figures: Trial['figures'] = {},
): Required<Pick<Trial, 'sizes' | 'figures'>> {
  const { entropy, meanPosterior } = classificationQuality(groups);
  return {
    sizes: groupSizes(groups),
    figures: { ...figures, Entropy: entropy, 'Lowest mean probability': meanPosterior },
  };
}

/** What reviewers ask for beside BIC. The adjusted BIC is Sclove's, and ICL is by the entropy. */
export function informationCriteria(
  { k, logLikelihood, parameters, bic, entropy }: ComparisonRow,
  subjects: number,
): Record<string, number> {
  return {
    AIC: 2 * (parameters - logLikelihood),
    'Adjusted BIC': bicOf(logLikelihood, parameters, (subjects + 2) / 24),
    ICL: bic + 2 * (1 - (entropy ?? 1)) * subjects * Math.log(k),
  };
}

export function classSearchSection(fit: Searched<{ k: number }>, own: Block[] = []): Section {
  const key = paragraph(
    'Entropy runs from 0 to 1, where 1 means that every subject’s class is certain. The lowest mean probability is that of membership in the least certain class; above 0.7 is usually asked for.',
    'note',
  );
  const ids = { section: 'number-of-classes', figure: 'bic-by-k', table: 'comparison-by-k' };
  return searchSection(fit, [key, ...own], ids);
}
