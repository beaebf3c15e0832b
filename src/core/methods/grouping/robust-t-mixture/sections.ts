import type { Heatmap } from '@core/analysis/figures';
import type { Fitted } from '@core/analysis/method';
import { type GroupFit, groupSizes } from '@core/analysis/results';
import type { Searched } from '@core/analysis/search/choice';
import { searchSection } from '@core/analysis/search/section';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { counted, formatNumber } from '@core/data/text';
import { featureHeatmap } from '@core/families/matrices/heatmap';
import { featureLabel } from '@core/families/matrices/samples';
import { argMax, indices, mean, median, order } from '@core/numeric/vector';
import type { Options } from './options';
import type { Details, Input, Model } from './result';
import { MOST_DEGREES } from './student';

export type Result = Fitted<Options, Input, Searched<GroupFit<Model, Details>>>;

const MOST_HEATMAP_GENES = 200;
const MOST_LISTED_GENES = 500;

const labelsOf = ({ fit }: Result): number[] => fit.groups.labels;

function groupMeans(result: Result, row: number): number[] {
  const { columns, values } = result.input.matrix.values;
  const labels = labelsOf(result);
  const cells = values.subarray(row * columns, (row + 1) * columns);
  return indices(result.fit.k).map((group) =>
    mean(cells.filter((_, at) => labels[at] === group + 1)),
  );
}

function heatmapOf(result: Result, rows: number[]): Heatmap {
  const { matrix } = result.input;
  const labels = labelsOf(result);
  const samples = order(labels);
  const genes = order(rows.map((row) => argMax(groupMeans(result, row)))).map((at) => rows[at]);
  return { ...featureHeatmap(matrix, genes, samples, labels), rowTitle: 'Genes' };
}

function genesSection(result: Result): Section {
  const { fit, options, groupName } = result;
  const { ranked } = fit.details;
  const section = { id: 'ranked-genes', title: 'Ranked genes' };
  if (ranked.length === 0) return { ...section, blocks: [paragraph('No gene was selected.')] };
  const shown = ranked.filter((gene) => gene.kept).slice(0, MOST_HEATMAP_GENES);
  const listedGenes = ranked.slice(0, MOST_LISTED_GENES);
  const blocks: Block[] = [];
  if (shown.length > 0) {
    blocks.push({
      type: 'figure',
      id: 'kept-genes',
      title: 'The kept genes, by group',
      caption: `The ${counted(shown.length, 'highest-ranked kept gene')}, standardised, with samples ordered by group. The genes were chosen for separating these groups, so the picture describes them and is not evidence for them.`,
      chart: heatmapOf(
        result,
        shown.map((gene) => gene.row),
      ),
    });
  }
  if (options.resamples > 0) {
    blocks.push({
      type: 'figure',
      id: 'selection-probabilities',
      title: 'How often each gene was selected',
      caption: `The share of ${counted(options.resamples, 'half-size resample')} in which each gene was selected. Genes on or above the line are kept.`,
      chart: {
        type: 'plot',
        x: { label: 'Rank of gene', integer: true },
        y: { label: 'Share of resamples', min: 0, max: 1 },
        layers: [
          { type: 'line', x: ranked.map((_, at) => at + 1), y: ranked.map(({ share }) => share) },
          { type: 'reference', axis: 'y', at: options.keepAbove },
        ],
      },
    });
  }
  blocks.push({
    type: 'table',
    id: 'gene-ranking',
    title: 'Genes in order of how reliably they were selected',
    columns: [
      { title: 'Gene' },
      { title: 'Kept' },
      ...['Selected', 'For its level', 'For its spread'].map((title) => {
        return { title, format: 'percent' as const, decimals: 0 };
      }),
      ...indices(fit.k).map((group) => {
        return { title: `Mean in ${groupName(group + 1)}`, format: 'number' as const };
      }),
    ],
    rows: listedGenes.map(({ row, kept, share, levelShare, spreadShare }) => [
      featureLabel(result.input.matrix, row),
      kept ? 'Yes' : 'No',
      share,
      levelShare,
      spreadShare,
      ...groupMeans(result, row),
    ]),
    footnotes: [
      `${listedGenes.length} of the ${counted(ranked.length, 'gene')} ever selected. Ties are ordered by the size of the differences between groups.`,
      ...(options.resamples === 0
        ? ['There was no resampling, so the shares come from one fit.']
        : []),
    ],
  });
  return { ...section, blocks };
}

function tailsSection(result: Result): Section {
  const { fit, input, groupName } = result;
  const { weights } = fit.details;
  const labels = labelsOf(result);
  const rising = order(weights);
  const lowWeight = median(weights) / 2;
  const low = rising.filter((sample) => weights[sample] < lowWeight);
  const sizes = groupSizes(fit.groups);
  const blocks: Block[] = [
    {
      type: 'table',
      id: 'degrees-of-freedom',
      title: 'How heavy each group’s tails are',
      columns: [
        { title: 'Group' },
        { title: 'Samples', format: 'integer' },
        { title: 'Degrees of freedom', format: 'number' },
        { title: 'Samples under half the median weight', format: 'integer' },
      ],
      rows: fit.model.mixture.degrees.map((degrees, group) => [
        groupName(group + 1),
        sizes[group],
        degrees,
        low.filter((sample) => labels[sample] === group + 1).length,
      ]),
      footnotes: [
        `Fewer degrees of freedom mean more extreme samples; ${MOST_DEGREES}, the limit, is close to normal.`,
      ],
    },
    {
      type: 'figure',
      id: 'sample-weights',
      title: 'The say that each sample had',
      caption:
        'Each sample’s weight in its own group, with a line at half the median. A weight far below the others marks a sample that is noisy or extreme across the modelled genes. Without penalties the weights average 1; penalties can raise them all. A single bad value is not discounted on its own.',
      chart: {
        type: 'plot',
        x: { label: 'Samples, by rising weight', integer: true },
        y: { label: 'Weight', min: 0 },
        layers: [
          ...indices(fit.k).map((group) => {
            const ranks = indices(rising.length).filter((at) => labels[rising[at]] === group + 1);
            return {
              type: 'points' as const,
              name: groupName(group + 1),
              colour: { group: group + 1 },
              x: ranks.map((at) => at + 1),
              y: ranks.map((at) => weights[rising[at]]),
              ids: ranks.map((at) => input.matrix.sampleIds[rising[at]]),
            };
          }),
          { type: 'reference', axis: 'y', at: lowWeight },
        ],
      },
    },
  ];
  return { id: 'extreme-samples', title: 'Extreme samples', blocks };
}

function penaltyFigure({ fit }: Result): Block[] {
  const { search } = fit.details;
  if (!search || search.grid.length < 2) return [];
  const { grid, penalties } = search;
  const layers = [...new Set(grid.map(({ scale }) => scale))].map((scale, category) => {
    const points = grid.filter((point) => point.scale === scale);
    points.sort((first, second) => first.location - second.location);
    return {
      type: 'line' as const,
      name: `Spread penalty ${formatNumber(scale)}`,
      colour: { category },
      markers: true,
      x: points.map(({ location }) => location),
      y: points.map(({ bic }) => bic),
    };
  });
  const caption = `BIC on all genes for each pair of penalties; lower is better. The chosen penalties were ${formatNumber(penalties.location)} on level and ${formatNumber(penalties.scale)} on spread.`;
  const x = { label: 'Penalty on differences in level' };
  const chart = { type: 'plot' as const, x, y: { label: 'BIC' }, layers };
  return [{ type: 'figure', id: 'penalty-grid', title: 'Choosing the penalties', caption, chart }];
}

export function sections(result: Result): Section[] {
  const tails = result.options.distribution === 't' ? [tailsSection(result)] : [];
  const ids = { section: 'model-choice', figure: 'bic-by-groups', table: 'fits-by-groups' };
  return [genesSection(result), ...tails, searchSection(result.fit, penaltyFigure(result), ids)];
}
