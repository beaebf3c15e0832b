import {
  chooseGroups,
  groupCounts,
  requireRoomForGroups,
  type ClusterFit,
  type Solution,
} from '@core/families/grouping/search';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import type { Overview } from '@core/families/matrices/space';
import { defineResampling } from '@core/analysis/resampling';
import type { Criterion } from '@core/analysis/search/description';
import type { Context } from '@core/analysis/tasks';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { clusterMeans, compactPoints, nearestCentres } from '@core/models/kmeans';
import { graphSpectrum, neighbourGraph } from '@core/models/neighbour-graph';
import { centredSamples, principalComponents } from '@core/models/principal-components';
import { euclideanDistances, squaredDistances } from '@core/numeric/distances';
import { hardMemberships } from '@core/numeric/labels';
import {
  columnsOf,
  divideMatrix,
  fromRows,
  rowsOf,
  transpose,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { mean, sum, variance } from '@core/numeric/vector';
import { cutConsensus, pairConsensus, timesDrawn, type Consensus } from './consensus';
import { testOneCloud, type CloudTest } from './one-cloud';
import type { Options } from './options';
import { partition, type Partitioning } from './partitions';
import {
  componentFrame,
  plainFrame,
  pointsIn,
  scoresIn,
  unitLength,
  usesCorrelation,
  type Frame,
} from './views';

/** What all values of K share, so that each can show the others. */
export interface Sweep {
  resamples: number;
  /** Null when one group was not among the numbers to choose from. */
  cloud: CloudTest | null;
  /** For each K above 1. */
  cuts: (Consensus & { k: number; labels: Int32Array })[];
}

export interface Own extends Sweep {
  /** The share of these samples that lie nearest to their own group's centre. */
  placedAlike: number;
}

export type ConsensusFit = ClusterFit<Matrix, Frame, Own>;

const FEWEST_SAMPLES = 10;
/** The consensus of every pair is held at once. */
const MOST_SAMPLES = 6000;
const FEWEST_TO_CORRELATE = 3;
const MOST_AUTOMATIC_GROUPS = 10;
/** A neighbour graph cannot resolve smaller groups. */
const SAMPLES_PER_GROUP = 4;
const LARGE_STUDY = 500;

const BY_EIGENGAP: Criterion = {
  name: 'Eigengap',
  better: 'higher',
  closeWithin: 0.005,
  note: 'The eigengap is how much harder it is to cut the graph of nearest neighbours into one more group. PAC is the share of pairs that are neither nearly always nor nearly never together; it tends to fall as groups are added, even without any.',
};
const BY_PAC: Criterion = {
  name: 'PAC',
  better: 'lower',
  closeWithin: 0.005,
  note: 'PAC is the share of pairs that are neither nearly always nor nearly never together. It tends to fall as groups are added, even without any.',
};

const drawnCount = ({ sampleIds }: FeatureMatrix, { sampleShare }: Options): number =>
  Math.floor(sampleShare * sampleIds.length);

export function read(data: Dataset, options: Options): Samples {
  const limits = { fewestSamples: FEWEST_SAMPLES, mostSamples: MOST_SAMPLES };
  const input = requireRoomForGroups(readSamples(data, limits), options.k);
  const { matrix } = input;
  if (options.k && options.k[0] >= drawnCount(matrix, options)) {
    throw new InputError(
      'too-many-groups',
      `Each resample of ${matrix.name} has ${counted(drawnCount(matrix, options), 'sample')}, too few for ${options.k[0]} groups. Ask for fewer groups.`,
      { option: 'k' },
    );
  }
  if (usesCorrelation(matrix, options) && matrix.values.rows < FEWEST_TO_CORRELATE) {
    throw new InputError(
      'too-few-to-correlate',
      `Correlating the samples of ${matrix.name} needs at least ${FEWEST_TO_CORRELATE} features. Choose another distance.`,
      { option: 'distance' },
    );
  }
  return input;
}

function countsFor(matrix: FeatureMatrix, options: Options): number[] {
  const affordable = Math.floor(matrix.sampleIds.length / SAMPLES_PER_GROUP);
  const range = options.k ?? [1, Math.min(MOST_AUTOMATIC_GROUPS, affordable)];
  return groupCounts(matrix, range, 1).filter((k) => k < drawnCount(matrix, options));
}

const resample = defineResampling(
  'consensus/resample',
  (shared: Partitioning & { drawn: number }, random) =>
    partition(shared, random.subset(shared.spaces[0].rows, shared.drawn), random),
  5,
);

function spaceFor(points: Matrix, { algorithm }: Options, { byCorrelation }: Frame): Matrix {
  if (algorithm === 'spectral') return points;
  if (algorithm === 'kmeans') return compactPoints(points);
  // Between points of unit length, half the squared distance is one minus the correlation.
  return byCorrelation ? divideMatrix(squaredDistances(points), 2) : euclideanDistances(points);
}

/** The views side by side. */
export function joined(views: Matrix[]): Matrix {
  return views.length === 1
    ? views[0]
    : transpose(fromRows(views.flatMap((view) => columnsOf(view))));
}

function overviewOf({ values }: FeatureMatrix, frame: Frame): Overview {
  const [{ features, axes }] = frame.views;
  const views = [{ features, axes: axes && unitLength(axes) }];
  const [scores] = scoresIn({ ...frame, views }, values);
  const found = principalComponents(centredSamples(transpose(scores)), 2);
  const total = sum(rowsOf(values).map(variance));
  return { scores: found.scores, shares: Array.from(found.variances, (own) => own / total) };
}

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ConsensusFit> {
  const { algorithm, linkage } = options;
  const size = matrix.sampleIds.length;
  const tried = countsFor(matrix, options);
  const counts = tried.filter((k) => k > 1);
  const isSpectral = algorithm === 'spectral';
  const frame = (isSpectral ? componentFrame : plainFrame)(matrix, options);
  const views = pointsIn(frame, matrix.values);

  const cloud =
    tried[0] === 1 && counts.length > 0
      ? await testOneCloud(
          scoresIn(isSpectral ? frame : componentFrame(matrix, options), matrix.values),
          frame.byCorrelation,
          context.stage('Comparing with one cloud', 0.05, 0.25),
        )
      : null;

  const spaces = views.map((view) => spaceFor(view, options, frame));
  const resamples = await resample(
    { spaces, algorithm, linkage, counts, drawn: drawnCount(matrix, options) },
    counts.length === 0 ? 0 : (options.resamples ?? (size > LARGE_STUDY ? 30 : 100)),
    context.stage('Clustering resamples', 0.25, 0.9),
  );
  const drawn = timesDrawn(size, resamples);
  const cuts = counts.map((k, at) => {
    return { k, ...cutConsensus(pairConsensus(size, resamples, at, drawn), k) };
  });

  const points = joined(views);
  const spectrum = isSpectral
    ? graphSpectrum(views.map(neighbourGraph), tried[tried.length - 1] + 1).values
    : null;
  const solutions = tried.map((k): Solution<Matrix, Own> => {
    const cut = cuts.find((one) => one.k === k);
    const { labels = new Int32Array(size), pac = 0 } = cut ?? {};
    const centres = clusterMeans(points, labels, zeros(k, points.columns));
    const placed = nearestCentres(points, centres);
    const placedAlike = mean(placed.map((cluster, at) => +(cluster === labels[at])));
    return {
      memberships: hardMemberships(labels, k),
      score: spectrum ? spectrum[k - 1] - spectrum[k] : pac,
      ...(spectrum && { figures: { PAC: cut ? pac : null } }),
      ...(cut && { extra: { consensus: cut.firmness }, summary: { pac } }),
      converged: true,
      parameters: centres,
      own: { resamples: resamples.length, cloud, cuts, placedAlike },
    };
  });
  return chooseGroups(
    {
      ...{ matrix, frame, asked: options.k, reduction: '', overview: overviewOf(matrix, frame) },
      criterion: isSpectral ? BY_EIGENGAP : BY_PAC,
      ...(cloud && { isOneGroup: cloud.isOneCloud }),
    },
    solutions,
  );
}
