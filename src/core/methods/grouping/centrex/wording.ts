import { groupsFinding } from '@core/families/matrices/group-sections';
import { counted, formatNumber } from '@core/data/text';
import type { Result } from './result';

export function finding({ fit, input }: Result): string {
  const { sensitivity, reduction } = fit.details;
  const near = sensitivity.filter(({ multiple }) => multiple >= 0.9 && multiple <= 1.1);
  const holds = near.every(({ k }) => k === fit.k);
  const noise = `The noise was ${input.noise ? 'taken as known' : 'estimated from the data'}, and the number of groups ${holds ? 'holds' : 'changes'} within 10% of that level.`;
  return `${groupsFinding(fit.groups)} ${noise} ${reduction}`.trim();
}

function noiseSentence({ fit, options }: Result): string {
  const { pilotGroups } = fit.details;
  if (pilotGroups !== null) {
    return `The covariance within groups was estimated from a Gaussian mixture with one shared covariance and ${counted(pilotGroups, 'component')}${options.k && options.k[0] === options.k[1] ? '' : ', chosen by BIC'}.`;
  }
  if (options.replicates)
    return `Each feature’s noise was estimated from replicates ("${options.replicates}").`;
  if (options.noise) return `The noise was taken to have a standard deviation of ${options.noise}.`;
  return `The noise was given as ${options.featureNoise.length > 0 ? 'a standard deviation for each feature' : 'a covariance matrix'}.`;
}

export function methodsParagraph(result: Result): string {
  const { fit, options, input } = result;
  const { multiple } = fit.model;
  const test = options.siteTest === 'paper' ? 'the published fusion test' : 'a Wald test';
  const algorithm = input.sites
    ? `DeCENTREx (Dupraz, Pastor and Socheleau) over ${counted(input.sites.length, 'site')}, in ${counted(options.rounds, 'round')} with ${counted(Math.min(options.peers, input.sites.length - 1), 'peer')} each, matching centres by ${test}`
    : `CENTREx (Dupraz, Pastor and Socheleau) with a tolerance of ${options.tolerance}`;
  return [
    fit.details.reduction,
    noiseSentence(result),
    multiple === 1
      ? ''
      : `Its standard deviation was multiplied by ${formatNumber(multiple)} to obtain this number of groups.`,
    `Centres were found by ${algorithm}, at a test level of ${options.alpha}.`,
    `A centre needed ${counted(fit.details.smallest, 'sample')}, and each sample was assigned to the nearest of the ${counted(fit.k, 'centre')} kept.`,
  ]
    .filter(Boolean)
    .join(' ');
}
