import { groupsFinding } from '@core/families/matrices/group-sections';
import { CANNOT_TELL } from '@core/analysis/results';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import { bisect } from '@core/numeric/optimise/scalar';
import { incompleteBeta } from '@core/numeric/special';
import type { Details } from './fit';
import { DEFAULT_LEVELS } from './options';
import type { Result } from './sections';

function accuracySentence({ log, unasked }: Details): string {
  if (unasked) {
    return `Of the samples that were not asked about, ${formatPercent(unasked.accuracy, 1)} got the label that the column gives them.`;
  }
  const checked = log.filter(({ answer, expected }) => expected !== null && answer !== CANNOT_TELL);
  if (checked.length === 0) return 'Their accuracy is unknown without spot checks.';
  const right = checked.filter(({ answer, expected }) => answer === expected).length;
  // Clopper and Pearson's one-sided limit.
  const tail = (share: number) => incompleteBeta(share, right, checked.length - right + 1) - 0.05;
  const least = right === 0 ? 0 : bisect(tail, 0, 1);
  return `${right} of ${counted(checked.length, 'spot check')} agreed, so with 95% confidence at least ${formatPercent(least)} of the automatic labels are right.`;
}

export function finding({ fit: { groups, details } }: Result): string {
  const count = (origin: string) => details.origins.filter((own) => own === origin).length;
  const split = groups ? groupsFinding(groups) : '';
  if (count('answered') === 0) return `${split} No sample has been labelled yet.`;
  return (
    `${split} From ${counted(count('answered'), 'answer')}, ${counted(count('confident'), 'sample')} took ` +
    `the label of a dense cluster and ${counted(count('uncertain'), 'sample')} got an uncertain one. ` +
    accuracySentence(details)
  );
}

export function methodsParagraph({ fit, options }: Result): string {
  const { reduction, log, levels } = fit.details;
  const [from, to] = [levels[0].n, levels[levels.length - 1].n];
  const source = options.labels
    ? `looked up in the column "${options.labels}"`
    : 'given by the analyst';
  const reachedFinest = to === (options.levels ?? DEFAULT_LEVELS)[1];
  const highest = Math.max(...levels.map(({ threshold }) => threshold));
  return [
    'Samples were labelled by cautious active clustering (Cloninger and Mhaskar).',
    reduction,
    `Centred values were divided by a bandwidth of ${formatNumber(fit.model.bandwidth)}, and dense regions were found with the Hermite kernel at levels ${from} to ${to},`,
    `with a threshold of ${options.threshold} of the highest score (raised to at most ${formatNumber(highest)} where answers conflicted) and a separation of ${options.separation} divided by the level.`,
    options.explore && reachedFinest && log.length > 0
      ? 'At the finest level, the largest neighbourhoods without an answer were queried as well.'
      : '',
    `Labels for ${counted(log.length, 'sample')} were ${source}; each was extended to its cluster, and the other samples were classified by the witness function at level ${fit.model.witness.level}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
