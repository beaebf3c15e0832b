import type { FeatureMatrix } from '@core/data/dataset';
import { option, type Typed } from '@core/data/options';
import { counted, formatPercent } from '@core/data/text';
import { nearestNeighbours } from '@core/models/neighbours';
import { euclideanDistances } from '@core/numeric/distances';
import { columnOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { correlation, indices, mean, ranks } from '@core/numeric/vector';
import type { Plot } from '@core/analysis/figures';
import type { SampleMap, MapFit } from '@core/analysis/results';
import { paragraph, type Block, type Figure, type Section } from '@core/analysis/sections';
import type { ReductionLimits } from '../matrices/space';

/** How well a map keeps the distances that it was made from. */
export interface Fidelity {
  neighbours: number;
  /** The mean share of a sample's nearest neighbours that are nearest on the map too. */
  kept: number;
  /** Spearman's, between the distances of a sample of pairs. */
  correlation: number;
  inData: number[];
  onMap: number[];
}

export interface MapDetails {
  fidelity: Fidelity;
  /** A sentence on any reduction of the features; empty without one. */
  reduction: string;
}

export const MAP_CHECKS = {
  kind: 'none',
  reason:
    'A map claims no groups, so there is no verdict. Islands and gaps can appear in a map of noise: to test whether the samples form groups, run a clustering method.',
} as const;

/** Noise in many dimensions blurs who is near whom. */
export const MAP_REDUCTION: ReductionLimits = { keepUpTo: 50, fewest: 5, most: 50 };

export const axesOption: Typed<'range', [number, number] | null> = option.range({
  label: 'Number of axes',
  help: 'How many axes the map has; two when empty.',
  min: 1,
  max: 10,
});

export function neighboursOption(count: number): Typed<'number', number> {
  return option.number({
    label: 'Neighbours',
    help: 'How many of its nearest samples each sample is compared with. Few show fine detail; many show the overall shape.',
    level: 'basic',
    default: count,
    integer: true,
    min: 2,
    max: 10_000,
  });
}

/** The automatic number, held within any range that was given. */
export function countWithin(range: [number, number] | null, automatic: number): number {
  return range ? Math.min(range[1], Math.max(range[0], automatic)) : automatic;
}

export function mapOf(ids: string[], coordinates: Matrix, axis: string): SampleMap {
  return { ids, axes: indices(coordinates.columns).map((at) => `${axis}${at + 1}`), coordinates };
}

export function shortfallWarnings(wanted: [number, number] | null, found: number): string[] {
  if (!wanted || found >= wanted[0]) return [];
  return [
    `These data give only ${counted(found, 'axis', 'axes')}, not the ${wanted[0]} asked for.`,
  ];
}

const NEIGHBOURS = 10;
const PAIRS_SHOWN = 1000;
const MOST_COMPARED = 1500;

export function fidelityOf(distances: Matrix, coordinates: Matrix): Fidelity {
  const { rows } = distances;
  const mapped = euclideanDistances(coordinates);
  const neighbours = Math.max(1, Math.min(NEIGHBOURS, Math.floor(rows / 4)));
  const near = nearestNeighbours(mapped, neighbours);
  const shares = nearestNeighbours(distances, neighbours).map(
    (own, point) => own.filter((other) => near[point].includes(other)).length / neighbours,
  );
  const random = new Random(0, 'pairs');
  const drawn = indices(PAIRS_SHOWN).map(() => [random.integer(rows), random.integer(rows)]);
  const cells = [
    ...new Set(
      drawn.filter(([a, b]) => a !== b).map(([a, b]) => Math.min(a, b) * rows + Math.max(a, b)),
    ),
  ];
  const [inData, onMap] = [distances, mapped].map(({ values }) => cells.map((at) => values[at]));
  return {
    neighbours,
    kept: mean(shares),
    correlation: correlation(ranks(inData), ranks(onMap)) || 0,
    inData,
    onMap,
  };
}

/** From centred points, of which a large set is sampled. */
export function pointFidelity(points: Matrix, coordinates: Matrix): Fidelity {
  const rows = new Random(0, 'compared').subset(points.rows, Math.min(points.rows, MOST_COMPARED));
  return fidelityOf(euclideanDistances(selectRows(points, rows)), selectRows(coordinates, rows));
}

/** The members of a fit that every map fills in the same way. */
export function mapFit(
  { sampleIds }: FeatureMatrix,
  coordinates: Matrix,
  axis: string,
  { kept, correlation }: Fidelity,
): Pick<MapFit, 'k' | 'map' | 'summary'> {
  const summary = { neighboursKept: kept, distanceCorrelation: correlation };
  return { k: coordinates.columns, map: mapOf(sampleIds, coordinates, axis), summary };
}

function axesPlot({ ids, coordinates }: SampleMap, labels: string[], x: number, y: number): Plot {
  const flat = coordinates.columns === 1;
  const heights = flat ? ids.map((_, at) => at + 1) : columnOf(coordinates, y);
  return {
    type: 'plot',
    x: { label: labels[x] },
    y: { label: flat ? 'Order in the file' : labels[y] },
    toScale: !flat,
    layers: [{ type: 'points', x: columnOf(coordinates, x), y: heights, ids }],
  };
}

/** The first two axes and, where there are more, the next two. */
export function mapFigures(map: SampleMap, reading: string, labels = map.axes): Figure[] {
  const last = Math.min(map.axes.length, 4) - 1;
  const views = [
    { id: 'sample-map', title: 'Map of the samples', pair: [0, 1] },
    { id: 'further-axes', title: 'The samples on further axes', pair: [last - 1, last] },
  ];
  return views.slice(0, last > 1 ? 2 : 1).map(({ id, title, pair: [x, y] }) => {
    const caption = `Each point is a sample. ${reading}`;
    return { type: 'figure', id, title, caption, chart: axesPlot(map, labels, x, y) };
  });
}

interface Mapped {
  fit: MapFit<unknown, MapDetails>;
}

export function mapFinding({ fit: { map, k, details } }: Mapped): string {
  const { neighbours, kept, correlation } = details.fidelity;
  const basis = details.reduction
    ? ' Both figures refer to the principal components that were mapped, not to all the features.'
    : '';
  return (
    `The map places ${counted(map.ids.length, 'sample')} on ${counted(k, 'axis', 'axes')}. ` +
    `It keeps ${formatPercent(kept)} of each sample's ${counted(neighbours, 'nearest neighbour')}, and its ` +
    `distances have a rank correlation of ${correlation.toFixed(2)} with those in the data.${basis}`
  );
}

/** `reading` says what can and cannot be read from this kind of map. */
export function mapSections(
  { fit: { map, details } }: Mapped,
  reading: string,
  more: Block[] = [],
): Section[] {
  const { fidelity, reduction } = details;
  const note = reduction ? [paragraph(reduction, 'note')] : [];
  const distances: Figure = {
    type: 'figure',
    id: 'distance-fidelity',
    title: 'How faithful the map is',
    caption: `Each point is one of ${counted(fidelity.inData.length, 'pair')} of samples, drawn at random. In a faithful map they follow a rising line.`,
    chart: {
      type: 'plot',
      x: { label: 'Distance in the data', min: 0 },
      y: { label: 'Distance on the map', min: 0 },
      layers: [{ type: 'points', x: fidelity.inData, y: fidelity.onMap }],
    },
  };
  return [
    {
      id: 'map',
      title: 'Map',
      blocks: [...mapFigures(map, reading), ...note, ...more],
    },
    { id: 'fidelity', title: 'Fidelity', blocks: [distances] },
  ];
}

/** Joins the sentences of a Methods paragraph, of which some may be empty. */
export function sentences(...parts: string[]): string {
  return parts.filter(Boolean).join(' ');
}
