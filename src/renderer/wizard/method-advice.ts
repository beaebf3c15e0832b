import { openSuggestions } from '@core/data/option-values';
import type { OptionValues } from '@core/data/options';
import type { MethodAdvice } from '@main/host/api';
import { methodById, type CatalogueMethod } from '../state/store';

export interface Candidate extends Omit<MethodAdvice, 'method'> {
  method: CatalogueMethod;
  /** Why it cannot apply, when no answer on this step would help. */
  obstacle?: string;
}

/** What the analyst says was measured outweighs what the data suggest, if its method can apply. */
function followAnswer(candidates: Candidate[], measured: string | null): Candidate[] {
  const answer = candidates.find(({ method }) => method.id === measured);
  if (!answer || answer.obstacle) return candidates;
  return candidates.map((candidate) =>
    candidate === answer
      ? { ...candidate, recommended: true }
      : { ...candidate, recommended: false, reason: null },
  );
}

/** The recommended method first, then by rank, with those that cannot apply last. */
export function candidatesOf(advice: MethodAdvice[], measured: string | null): Candidate[] {
  const candidates = advice.flatMap((entry): Candidate[] => {
    const method = methodById(entry.method);
    if (!method) return [];
    const remedy = entry.problem?.remedy;
    const answerable = remedy !== undefined && remedy.option in method.options;
    return [{ ...entry, method, obstacle: answerable ? undefined : entry.problem?.message }];
  });
  const tier = ({ recommended, obstacle }: Candidate) => (recommended ? 0 : obstacle ? 2 : 1);
  return followAnswer(candidates, measured).sort(
    (first, second) => tier(first) - tier(second) || first.method.rank - second.method.rank,
  );
}

export function suggestedAnswers(candidate: Candidate, answers: OptionValues): OptionValues {
  return openSuggestions(candidate.method.options, candidate.suggested, answers);
}
