import { groupSizes } from '@core/analysis/results';
import { describeChoice } from '@core/analysis/search/section';
import { counted, formatNumber, formatPercent, listed } from '@core/data/text';
import type { Result } from './sections';

export function finding({ fit, input, options }: Result): string {
  const samples = counted(input.matrix.sampleIds.length, 'sample');
  if (fit.k === 1) {
    return options.k?.[1] === 1 || fit.search.chosen !== 1
      ? `The ${samples} are treated as one group, so no gene is selected.`
      : `The ${samples} are best described as one group: no set of genes divides them convincingly.`;
  }
  const sizes = listed(groupSizes(fit.groups).map(String), 12);
  const genes = counted(fit.features?.length ?? 0, 'gene was', 'genes were');
  const selection =
    options.resamples > 0
      ? `${genes} selected in at least ${formatPercent(options.keepAbove)} of resamples.`
      : `${genes} selected, without resampling.`;
  return `The ${samples} were divided into ${fit.k} groups, of ${sizes}. ${selection}`;
}

export function methodsParagraph({ fit, input, options }: Result): string {
  const { search, refitted } = fit.details;
  const family = options.distribution === 't' ? 'Student’s t' : 'normal';
  const scaling =
    options.scaling === 'robust' && options.distribution === 't'
      ? 'the location and scale of a one-group t fit'
      : 'their mean and standard deviation';
  const likelihood = options.bicFrom === 'penalised' ? 'penalised likelihood' : 'likelihood';
  const automatic = options.locationPenalty === null || options.scalePenalty === null;
  const sentences = [
    `Samples were grouped by a mixture of multivariate ${family} distributions with diagonal scales and L1 penalties on locations and log scales (Cozzini, Jasra and Montana), after standardising ${counted(input.matrix.featureIds.length, 'gene')} by ${scaling}.`,
    search &&
      `The model was fitted by EM from ${counted(options.starts, 'start')}, with penalties of ${formatNumber(search.penalties.location)} on locations and ${formatNumber(search.penalties.scale)} on scales${automatic ? `, tuned by the BIC of the ${likelihood}` : ''}.`,
    search &&
      options.resamples > 0 &&
      `Genes were ranked by the share of ${counted(options.resamples, 'half-size bootstrap resample')} that selected them${fit.details.scaledInResamples ? ', with penalties scaled to the resample size' : ''}, and kept at ${formatPercent(options.keepAbove)} or more.`,
    refitted &&
      `The reported groups come from a refit to the ${counted(fit.model.genes.length, 'gene')} kept for any number of groups tried.`,
    describeChoice(fit),
  ];
  return sentences.filter(Boolean).join(' ');
}
