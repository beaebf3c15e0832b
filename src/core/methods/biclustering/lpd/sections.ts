import { traceFigure } from '@core/analysis/blocks/trace-figure';
import { searchSection } from '@core/analysis/search/section';
import { featureLabel } from '@core/families/matrices/samples';
import { groupHeatmap } from '@core/families/matrices/group-sections';
import {
  paragraph,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { rowOf } from '@core/numeric/matrix';
import { indices, order } from '@core/numeric/vector';
import { blendFigure, densityFigures, heldOutFigures, profileFigures } from './figures';
import { pairsOf, separation } from './processes';
import type { Described } from './result';

const RANKED_PER_PAIR = 10;

function blendTable({ fit, input, groupName }: Described): ResultTable {
  const { blends } = fit.details;
  const ids = fit.groups?.ids ?? input.matrix.featureIds;
  return {
    type: 'table',
    id: 'blend-shares',
    title: 'The share of each process',
    columns: [
      fit.groups ? { title: 'Sample', format: 'id' } : { title: 'Feature' },
      ...indices(fit.k).map((at): TableColumn => ({ title: groupName(at + 1), format: 'percent' })),
    ],
    rows: ids.map((id, item) => [id, ...rowOf(blends, item)]),
    footnotes: ['These are shares of a blend, not probabilities of belonging to a group.'],
  };
}

function rankingTable({ fit: { k, model, details }, input, groupName }: Described): ResultTable {
  const rows = pairsOf(k).flatMap(([one, other]) => {
    const scores = details.rows.map((_, feature) => separation(model, feature, one, other));
    return order(scores, 'down')
      .slice(0, RANKED_PER_PAIR)
      .map((feature) => {
        const means = rowOf(model.means, feature);
        return [
          `${groupName(one + 1)} and ${groupName(other + 1)}`,
          featureLabel(input.matrix, details.rows[feature]),
          scores[feature],
          groupName(1 + (means[one] > means[other] ? one : other)),
        ];
      });
  });
  return {
    type: 'table',
    id: 'ranked-features',
    title: 'The features that separate each pair of processes',
    columns: [
      { title: 'Pair' },
      { title: 'Feature' },
      { title: 'Z', format: 'number', decimals: 2 },
      { title: 'Higher in' },
    ],
    rows,
    footnotes: [
      'Z is the difference in means over the root of the summed variances. It ranks features and is not a significance test.',
    ],
  };
}

export function sections(result: Described): Section[] {
  const { fit, input } = result;
  const own = [...heldOutFigures(result), traceFigure(fit.details.trace)];
  const fitting = searchSection(fit, own, { section: 'fitting', figure: 'held-out-likelihood' });
  if (fit.k === 1) {
    const note = paragraph('With one process there are no blends to show.', 'note');
    return [{ ...fitting, blocks: [note, ...fitting.blocks] }];
  }
  const described = fit.groups
    ? [...densityFigures(result), ...groupHeatmap(input.matrix, fit.groups), rankingTable(result)]
    : profileFigures(result);
  return [
    { id: 'blends', title: 'Blends', blocks: [blendFigure(result), blendTable(result)] },
    { id: 'processes', title: 'Processes', blocks: described },
    fitting,
  ];
}
