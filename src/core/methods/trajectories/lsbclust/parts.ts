import { copyMatrix, matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import type { Options } from './options';

export type Part = Options['groupBy'];
export type Centring = Options['centring'];

/** A subject's table is one row of cells, with a marker's visits side by side. */
export interface Layout {
  markers: number;
  visits: number;
  centring: Centring;
}

export const PART_NAMES: Record<Part, string> = {
  pattern: 'pattern',
  level: 'overall level',
  markers: 'marker profile',
  visits: 'visit profile',
};

/** The paper's Table 2: the parts of each model, and the one that holds the overall level. */
const MODELS: Record<Centring, { parts: Part[]; levelIn: Part }> = {
  1: { parts: ['pattern'], levelIn: 'pattern' },
  2: { parts: ['pattern', 'markers'], levelIn: 'markers' },
  3: { parts: ['pattern', 'level', 'markers'], levelIn: 'level' },
  4: { parts: ['pattern', 'visits'], levelIn: 'visits' },
  5: { parts: ['pattern', 'level', 'visits'], levelIn: 'level' },
  7: { parts: ['pattern', 'markers', 'visits'], levelIn: 'visits' },
  8: { parts: ['pattern', 'markers', 'visits'], levelIn: 'markers' },
  9: { parts: ['pattern', 'level', 'markers', 'visits'], levelIn: 'level' },
};

export function partsOf(centring: Centring): Part[] {
  return MODELS[centring].parts;
}

/** Each centring takes a dimension from the other side of the table. */
export function mostDimensions({ markers, visits, centring }: Layout): number {
  const parts = partsOf(centring);
  return Math.min(markers - +parts.includes('visits'), visits - +parts.includes('markers'));
}

/** How many cells of the table each value of a part stands for: its weight in the loss. */
export function cellsPerValue(part: Part, { markers, visits }: Layout): number {
  return { pattern: 1, level: markers * visits, markers: visits, visits: markers }[part];
}

/** The means of each subject's markers and visits, less the subject's overall mean. */
function marginsOf(tables: Matrix, { markers, visits }: Layout) {
  const level = matrixOf(tables.rows, 1, (subject) => mean(rowOf(tables, subject)));
  const margins = {
    level,
    markers: zeros(tables.rows, markers),
    visits: zeros(tables.rows, visits),
  };
  for (const subject of indices(tables.rows)) {
    const [byMarker, byVisit] = [rowOf(margins.markers, subject), rowOf(margins.visits, subject)];
    rowOf(tables, subject).forEach((value, cell) => {
      const deviation = value - level.values[subject];
      byMarker[Math.floor(cell / visits)] += deviation / visits;
      byVisit[cell % visits] += deviation / markers;
    });
  }
  return margins;
}

/** Subjects × values of one part. A model's parts are orthogonal and add up to the tables. */
export function partOf(tables: Matrix, layout: Layout, part: Part): Matrix {
  const { parts, levelIn } = MODELS[layout.centring];
  const margins = marginsOf(tables, layout);
  if (part === 'level') return margins.level;
  if (part !== 'pattern') {
    const { columns, values } = margins[part];
    if (part === levelIn) {
      values.forEach(
        (value, at) => (values[at] = value + margins.level.values[Math.floor(at / columns)]),
      );
    }
    return margins[part];
  }
  const [hasMarkers, hasVisits] = [parts.includes('markers'), parts.includes('visits')];
  const pattern = copyMatrix(tables);
  for (const subject of indices(tables.rows)) {
    const cells = rowOf(pattern, subject);
    const [byMarker, byVisit] = [rowOf(margins.markers, subject), rowOf(margins.visits, subject)];
    for (let cell = 0; cell < cells.length; cell++) {
      if (levelIn !== 'pattern') cells[cell] -= margins.level.values[subject];
      if (hasMarkers) cells[cell] -= byMarker[Math.floor(cell / layout.visits)];
      if (hasVisits) cells[cell] -= byVisit[cell % layout.visits];
    }
  }
  return pattern;
}
