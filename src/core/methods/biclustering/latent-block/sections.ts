import { searchSection } from '@core/analysis/search/section';
import { featureLabel } from '@core/families/matrices/samples';
import type { ResultTable, Section, TableColumn } from '@core/analysis/sections';
import { traceFigure } from '@core/analysis/blocks/trace-figure';
import { covariateNames } from '@core/data/covariates';
import { largestColumns, rowOf } from '@core/numeric/matrix';
import { order } from '@core/numeric/vector';
import { CLEAR_CONTRAST, contrastsOf } from './blocks';
import { densitiesOf, isContinuous, type BlockDensity, type Kind } from './families';
import { bicFigures, bootstrapFigures, certaintyFigure } from './figures';
import { checkerboardFigure, slopeFigure } from './figures';
import type { Described } from './fit';
import { featureSlopes } from './slopes';

type Reading = (density: BlockDensity, shape: number) => number;

const numberColumn = (title: string): TableColumn => ({ title, format: 'number' });

/** The columns that describe a block, by title. */
function readingsOf(kind: Kind): Record<string, Reading> {
  if (isContinuous(kind)) {
    return {
      'Mean (scaled)': ({ mean }) => mean,
      'SD (scaled)': ({ variance }) => Math.sqrt(variance),
    };
  }
  if (kind === 'binary') return { 'Probability of yes': ({ mean }) => mean };
  return {
    'Poisson rate': ({ mean }, exposed) => mean / exposed,
    'Share of extra zeros': (_, exposed) => 1 - exposed,
  };
}

function blockTable({ fit: { model, details, k }, groupName }: Described): ResultTable {
  const readings = readingsOf(model.kind);
  const contrasts = contrastsOf(model.kind, { ...model, z: details.z }).values;
  const [samples, features] = [details.z, model.w].map(largestColumns);
  const sizeOf = (labels: number[], group: number) => labels.filter((own) => own === group).length;
  return {
    type: 'table',
    id: 'blocks',
    title: 'The blocks',
    columns: [
      { title: 'Feature group', format: 'integer' },
      { title: 'Features', format: 'integer' },
      { title: 'Sample group' },
      { title: 'Samples', format: 'integer' },
      ...[...Object.keys(readings), 'Contrast'].map((title) => ({
        ...numberColumn(title),
        decimals: 3,
      })),
    ],
    rows: densitiesOf(model.kind, model).map((density, block) => {
      const [featureGroup, sampleGroup] = [Math.floor(block / k), block % k];
      return [
        featureGroup + 1,
        sizeOf(features, featureGroup),
        groupName(sampleGroup + 1),
        sizeOf(samples, sampleGroup),
        ...Object.values(readings).map((read) => read(density, model.shapes.values[block])),
        contrasts[block],
      ];
    }),
    footnotes: [
      `Values are for an average feature, sample and covariates. Contrast is the distance, in standard deviations, from the same features’ median level; from ${CLEAR_CONTRAST} a block joins a bicluster. A bicluster’s features have negative scores where they are lowered.`,
    ],
  };
}

function featureTable({ fit: { model }, input }: Described): ResultTable {
  const labels = largestColumns(model.w);
  const slopes = featureSlopes(model);
  return {
    type: 'table',
    id: 'feature-groups',
    title: 'The group of each feature',
    columns: [
      { title: 'Feature' },
      { title: 'Feature group', format: 'integer' },
      { title: 'Probability', format: 'percent' },
      ...covariateNames(model.codings).map((name) => numberColumn(`Slope on ${name}`)),
    ],
    rows: order(labels).map((feature) => [
      featureLabel(input.matrix, feature),
      labels[feature] + 1,
      rowOf(model.w, feature)[labels[feature]],
      ...rowOf(slopes, feature),
    ]),
  };
}

export function sections(result: Described): Section[] {
  const { model, details } = result.fit;
  const slopes = model.codings.length > 0 ? [slopeFigure(result)] : [];
  return [
    {
      id: 'checkerboard',
      title: 'Checkerboard',
      blocks: [checkerboardFigure(result), blockTable(result)],
    },
    { id: 'feature-groups', title: 'Feature groups', blocks: [...slopes, featureTable(result)] },
    searchSection(result.fit, bicFigures(result)),
    {
      id: 'fitting',
      title: 'The fit',
      blocks: [certaintyFigure(result), ...bootstrapFigures(result), traceFigure(details.trace)],
    },
  ];
}
