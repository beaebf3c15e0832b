import type { Fitted } from '@core/analysis/method';
import type { GroupFit } from '@core/analysis/results';
import type { Searched } from '@core/analysis/search/choice';
import { counted, formatCount, formatPercent, listed } from '@core/data/text';
import { indices } from '@core/numeric/vector';
import { patternShape, type Details, type Grouping, type Model } from './fit';
import type { Input } from './input';
import type { Options } from './options';
import { PART_NAMES } from './parts';

export type Result = Fitted<Options, Input, Searched<GroupFit<Model, Details>>>;

export function sizesOf({ labels, k }: Grouping): number[] {
  return indices(k).map((group) => labels.filter((label) => label === group + 1).length);
}

/** The reported groups have the analyst's names; the others are named by their part. */
export function namesOf({ options, groupName }: Result, { part, k }: Grouping): string[] {
  const prefix = { pattern: 'Pattern', level: 'Level', markers: 'Markers', visits: 'Visits' }[part];
  return indices(k).map((at) =>
    part === options.groupBy ? groupName(at + 1) : `${prefix} ${at + 1}`,
  );
}

export function unitOf({ input }: Result): string {
  return input.scaling ? 'standard deviations' : 'units of the data';
}

const countOf = ({ part, k }: Grouping): string => `${k} by ${PART_NAMES[part]}`;

export function finding({ fit, input }: Result): string {
  const [main, ...others] = fit.details.groupings;
  const { markers, visits } = input.layout;
  const who = `By the ${PART_NAMES[main.part]} of ${counted(markers, 'marker')} over ${counted(visits, 'visit')}, the ${counted(main.labels.length, 'subject')}`;
  const groups =
    main.k === 1
      ? `${who} were not divided into groups.`
      : `${who} were divided into ${main.k} groups, of ${listed(sizesOf(main).map(formatCount), 15)}.`;
  if (others.length === 0) return groups;
  return `${groups} Further groups, which the checks do not cover, number ${listed(others.map(countOf))}.`;
}

const SHARING = {
  none: 'separate coordinates for each group',
  markers: 'marker coordinates common to all groups',
  visits: 'visit coordinates common to all groups',
};

function choiceOf({ part, k, scree }: Grouping): string {
  const how =
    scree.length === 1
      ? 'fixed'
      : `from a scree plot over ${scree[0].k} to ${scree[scree.length - 1].k}`;
  return `${k} by ${PART_NAMES[part]} (${how})`;
}

export function methodsParagraph({ fit, input, options }: Result): string {
  const { groupings } = fit.details;
  const { layout, schedule, scaling } = input;
  const pattern = groupings.find(({ part }) => part === 'pattern');
  return [
    `Tables of ${counted(layout.markers, 'marker')} by ${counted(layout.visits, 'visit')}` +
      `${schedule.byOrder ? ', matched by order,' : ''} from ${counted(input.tables.rows, 'subject')} with complete data ` +
      `were analysed by least-squares bilinear clustering (Schoonees et al. 2022), model ${layout.centring}.`,
    scaling
      ? 'Each marker was standardised over all subjects and visits.'
      : 'Markers were left in their own units.',
    pattern &&
      `Marker-by-visit interactions (patterns) had rank ${patternShape(layout, options).dimensions}, with ${SHARING[options.shared]}` +
        (pattern.total > 0
          ? `; their loss was ${formatPercent(pattern.loss / pattern.total, 1)} of their sum of squares.`
          : '.'),
    `The numbers of groups were ${listed(groupings.map(choiceOf))}.`,
    groupings.some(({ scree }) => scree.length > 2) &&
      'The elbow of a scree plot was the point furthest below its chord.',
    `The groups by ${PART_NAMES[options.groupBy]}, which are those reported, were the best of ${counted(groupings[0].starts, 'random start')}, ` +
      'improved by moving single subjects.',
  ]
    .filter(Boolean)
    .join(' ');
}
