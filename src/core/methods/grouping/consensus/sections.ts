import type { Clustered } from '@core/families/grouping/search';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
} from '@core/families/grouping/sections';
import type { Flow } from '@core/analysis/figures';
import { flowBetween } from '@core/analysis/blocks/flow';
import { togetherHeatmap } from '@core/analysis/blocks/heatmaps';
import { numberBySize } from '@core/analysis/numbering';
import { membersOf } from '@core/analysis/results';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { counted, formatCount, formatPercent, listed } from '@core/data/text';
import type { Matrix } from '@core/numeric/matrix';
import { indices, linearSpace, mean } from '@core/numeric/vector';
import { drawnConsensus } from './consensus';
import type { Own } from './fit';
import { CLOUDS, LEAD_NEEDED } from './one-cloud';
import type { Options } from './options';
import { COMPONENTS, type Frame } from './views';

type Result = Clustered<Options, Matrix, Frame, Own>;
type Cut = Own['cuts'][number];

const TITLES = { members: 'Samples', group: 'Group', scale: 'Consensus' };

/** From 1 and by size, as the result with that K numbers them. */
function groupsOf({ labels, k }: Cut): number[] {
  const { clusters } = numberBySize(Array.from(labels), k);
  return Array.from(labels, (cluster) => clusters.indexOf(cluster) + 1);
}

function heatmap({ input, fit }: Result, cut: Cut): Block {
  const ids = cut.drawn.map((sample) => input.matrix.sampleIds[sample]);
  const all = groupsOf(cut);
  const groups = cut.drawn.map((sample) => all[sample]);
  const part = ids.length < all.length ? ` ${ids.length} evenly spaced samples are shown.` : '';
  return {
    type: 'figure',
    id: `consensus-${cut.k}`,
    title: `Consensus with ${cut.k} groups`,
    caption: `For each pair of samples, the share of the resamples holding both that clustered them together. Samples are ordered by group, the firmest first. PAC is ${cut.pac.toFixed(2)}.${part}`,
    chart: {
      ...togetherHeatmap(drawnConsensus(cut), { ids, labels: groups }, TITLES),
      // The names and colours of the groups shown belong to their own K.
      ...(cut.k !== fit.k && {
        tracks: [{ name: `Of ${cut.k} groups`, values: groups.map(String) }],
      }),
    },
  };
}

function cdfFigure(cuts: Cut[]): Block {
  return {
    type: 'figure',
    id: 'consensus-cdf',
    title: 'Distribution of the consensus',
    caption:
      'The share of pairs with at most each consensus. A curve that is flat in the middle has few ambiguous pairs; its rise between the two lines is PAC.',
    chart: {
      type: 'plot',
      x: { label: 'Consensus', min: 0, max: 1 },
      y: { label: 'Share of pairs', min: 0, max: 1 },
      layers: [
        ...cuts.map(({ k, cdf }, category) => ({
          ...{ type: 'line' as const, name: `${k} groups`, colour: { category }, step: true },
          ...{ x: linearSpace(0, 1, cdf.length), y: cdf },
        })),
        { type: 'reference', axis: 'x', at: 0.1 },
        { type: 'reference', axis: 'x', at: 0.9 },
      ],
    },
  };
}

function flow({ fit, groupName }: Result, cuts: Cut[]): Flow {
  const ids = fit.groups.ids;
  return flowBetween(
    cuts.map((cut) => ({
      name: `K = ${cut.k}`,
      ids,
      labels: groupsOf(cut),
      labelName: cut.k === fit.k ? groupName : String,
      colourOf: (group: number) => (cut.k === fit.k ? { group } : 'muted'),
    })),
  );
}

function firmnessTable({ fit, groupName }: Result, { firmness }: Cut): Block {
  return {
    type: 'table',
    id: 'group-consensus',
    title: 'Consensus within each group',
    columns: [{ title: 'Group' }, { title: 'Mean consensus', format: 'number', decimals: 2 }],
    rows: indices(fit.k).map((at) => {
      const members = membersOf(fit.groups, at + 1);
      return [
        groupName(at + 1),
        members.length > 1 ? mean(members.map((one) => firmness[one])) : null,
      ];
    }),
    footnotes: [
      `New samples go to the group with the nearest centre. That rule gives ${formatPercent(fit.details.own.placedAlike)} of these samples their own group.`,
    ],
  };
}

function cloudSentence({ cloud }: Own): string {
  if (!cloud) return '';
  const [links, closeness] = cloud.leads.map((lead) => lead.toFixed(1));
  return `The samples ${cloud.isOneCloud ? 'could not be told' : 'differ'} from one Gaussian cloud with the same correlations: they lead ${CLOUDS} such clouds by ${links} standard deviations in weak links and by ${closeness} in close neighbours, and leave ${cloud.hasValley ? 'a' : 'no'} gap along the first two components.`;
}

export function finding(result: Result): string {
  const { own } = result.fit.details;
  return `${clusteringFinding(result)} ${own.cloud?.isOneCloud ? cloudSentence(own) : ''}`.trimEnd();
}

export function sections(result: Result): Section[] {
  const { own } = result.fit.details;
  const { cuts } = own;
  const shown = cuts.find(({ k }) => k === result.fit.k);
  const others = cuts.filter((cut) => cut !== shown);
  const nesting: Block = {
    type: 'figure',
    id: 'consensus-flow',
    title: 'Where the samples go as groups are added',
    caption:
      'Each band is as wide as the number of samples that two groups share. Nested subtypes split cleanly from one K to the next; bands that cross show a division that does not last.',
    chart: flow(result, cuts),
  };
  const blocks = [
    ...(shown ? [heatmap(result, shown), firmnessTable(result, shown)] : []),
    ...(cuts.length > 0 ? [cdfFigure(cuts)] : []),
    ...(cuts.length > 1 ? [nesting] : []),
    paragraph(
      `${cloudSentence(own)} Cuts through a continuum also reach a high consensus, so go by the verdict on whether the groups are separate.`.trimStart(),
      'note',
    ),
  ];
  const rest = { id: 'other-consensus', title: 'Consensus for other K' };
  return [
    ...clusteringSections(result, { title: 'Consensus', blocks }),
    ...(others.length > 0 ? [{ ...rest, blocks: others.map((cut) => heatmap(result, cut)) }] : []),
  ];
}

function clustering({ options, fit }: Result): string {
  const { views, byCorrelation } = fit.model.frame;
  const distance = byCorrelation ? 'one minus the Pearson correlation' : 'Euclidean distance';
  if (options.algorithm === 'spectral') {
    const sizes = listed(views.map(({ features }) => formatCount(features.length)));
    const space = views[0].axes
      ? `up to ${COMPONENTS} principal components of the ${sizes} most variable features, each component divided by the root of its standard deviation${views.length > 1 ? ', with the graphs added up' : ''}`
      : 'the centred features';
    return `spectral clustering of a locally scaled nearest-neighbour graph, by ${byCorrelation ? 'the angle between samples' : distance} in ${space}`;
  }
  const name = {
    hierarchical: `hierarchical clustering with ${options.linkage} linkage`,
    pam: 'partitioning around medoids',
    kmeans: 'k-means',
  }[options.algorithm];
  return `${name}, on ${distance}${options.centre === 'nothing' ? '' : ` of ${options.centre}-centred features`}`;
}

export function methodsParagraph(result: Result): string {
  const { resamples, cloud } = result.fit.details.own;
  const test = cloud
    ? ` The samples were divided only if their neighbour graph had weaker links than those of ${CLOUDS} random rotations of the samples by ${LEAD_NEEDED} standard deviations (or by half as many, with neighbours closer by ${LEAD_NEEDED}), or if they left a gap along one of the first two components.`
    : '';
  return clusteringParagraph(
    result,
    `Samples were grouped by consensus clustering. Each of ${counted(resamples, 'resample')} of ${formatPercent(result.options.sampleShare)} of the samples was divided by ${clustering(result)}, and the consensus matrix was cut by average linkage.${test}`,
  );
}
