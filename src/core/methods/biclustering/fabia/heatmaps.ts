import type { Heatmap } from '@core/analysis/figures';
import type { Scored } from '@core/analysis/results';
import type { Figure } from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { featureLabel } from '@core/families/matrices/samples';
import { featureHeatmap } from '@core/families/matrices/heatmap';
import { matrixOf, rowOf, selectColumns, type Matrix } from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import { order } from '@core/numeric/vector';
import type { FabiaResult } from './result';

const FEATURES_SHOWN = 40;
const FEATURES_IN_OVERVIEW = 120;

/** The rows of the strongest members, those that rise before those that fall. */
function strongestRows({ input }: FabiaResult, members: Scored[], count: number): number[] {
  const shown = members.slice(0, count).sort((a, b) => b.score - a.score);
  return shown.map(({ id }) => input.matrix.featureIds.indexOf(id));
}

function standardisedCells({ input, fit }: FabiaResult, rows: number[], columns: number[]): Matrix {
  const { values } = input.matrix;
  const { centres, scales } = fit.model;
  return matrixOf(rows.length, columns.length, (row, column) => {
    const feature = rows[row];
    return (rowOf(values, feature)[columns[column]] - centres[feature]) / scales[feature];
  });
}

function heatmapOf(
  result: FabiaResult,
  rows: number[],
  columns: number[],
  values: Matrix,
): Heatmap {
  const { matrix } = result.input;
  return {
    ...featureHeatmap(matrix, rows, columns),
    values,
    rowLabels: rows.map((row) => featureLabel(matrix, row)),
    scaleRows: false,
  };
}

export function biclusterHeatmaps(result: FabiaResult): Figure[] {
  return result.fit.biclusters.map(({ features, samples }, at) => {
    const rows = strongestRows(result, features, FEATURES_SHOWN);
    const columns = order(rowOf(result.fit.details.scores, at), 'down');
    const which =
      rows.length < features.length
        ? `The ${rows.length} strongest of the ${counted(features.length, 'feature')}`
        : `The ${counted(features.length, 'feature')}`;
    return {
      type: 'figure',
      id: `bicluster-${at + 1}-heatmap`,
      title: `Bicluster ${at + 1}`,
      caption: `${which} of bicluster ${at + 1}, in all samples ordered by score. Its ${counted(samples.length, 'sample')} are left of the line.`,
      chart: {
        ...heatmapOf(result, rows, columns, standardisedCells(result, rows, columns)),
        columnBreaks: [samples.length],
      },
    };
  });
}

/** The same cells twice: as measured, and as the product of loadings and factors. */
export function reconstructionHeatmaps(result: FabiaResult): Figure[] {
  const { biclusters = [], details } = result.fit;
  const { sampleIds } = result.input.matrix;
  const each = Math.ceil(FEATURES_IN_OVERVIEW / biclusters.length);
  const rows = [...new Set(biclusters.flatMap((one) => strongestRows(result, one.features, each)))];
  const members = biclusters.flatMap(({ samples }) => samples.map(({ id }) => id));
  const columnById = new Map(sampleIds.map((id, column) => [id, column]));
  const columns = [...new Set([...members, ...sampleIds])].flatMap(
    (id) => columnById.get(id) ?? [],
  );
  const fitted = crossProduct(
    selectColumns(details.loadings, rows),
    selectColumns(details.factors, columns),
  );
  return [
    {
      type: 'figure',
      id: 'measured-matrix',
      title: 'As measured',
      caption: `Up to ${counted(each, 'feature')} from each bicluster, strongest bicluster first. A feature or sample in several biclusters is drawn with the first.`,
      chart: heatmapOf(result, rows, columns, standardisedCells(result, rows, columns)),
    },
    {
      type: 'figure',
      id: 'reconstructed-matrix',
      title: 'As the biclusters reproduce it',
      caption: 'The same cells rebuilt from the loadings and factors alone, without the noise.',
      chart: heatmapOf(result, rows, columns, fitted),
    },
  ];
}
