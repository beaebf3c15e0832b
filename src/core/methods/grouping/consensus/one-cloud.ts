// Consensus is high for any cut of a long cloud, so it cannot say by itself that there are no groups.
import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { graphSpectrum, neighbourGraph } from '@core/models/neighbour-graph';
import { drawScores } from '@core/models/rotation-null';
import { kMeans } from '@core/models/kmeans';
import { principalComponents } from '@core/models/principal-components';
import { valleyBetween } from '@core/models/valley';
import type { Random } from '@core/numeric/random';
import { asRow, columnsOf, fromRows, rowRange, transpose, type Matrix } from '@core/numeric/matrix';
import { orthonormalRows } from '@core/numeric/orthonormal';
import { crossProduct, multiply } from '@core/numeric/products';
import { mean, median, standardDeviation, sum } from '@core/numeric/vector';
import { unitLength } from './views';

export interface CloudTest {
  /** By how many standard deviations the graph's links are weaker than the clouds', and its neighbours closer. */
  leads: number[];
  /** The samples leave a gap along one of the leading components. */
  hasValley: boolean;
  isOneCloud: boolean;
}

export const CLOUDS = 20;
/** Several statistics, each with a spread estimated from few draws, need more than the usual 2. */
export const LEAD_NEEDED = 3;
const EIGENVALUES = 7;
/** Keeps the logarithm finite where the graph falls apart. */
const LEAST_LINK = 1e-3;

/** Large groups show as weak links across the graph, and many small ones as close neighbours. */
function lumpiness(scores: Matrix[], byCorrelation: boolean): number[] {
  const graphs = scores.map((own) => neighbourGraph(byCorrelation ? unitLength(own) : own));
  const { values } = graphSpectrum(graphs, EIGENVALUES);
  return [
    -sum(values.map((value) => Math.log(1 + LEAST_LINK - value))),
    -mean(graphs.map(({ logDistance }) => logDistance)),
  ];
}

const VALLEY = { components: 2, level: 0.05 };

/** The graph is slow to see two groups, since a long cloud also has two ends. */
function hasValleyIn(scores: Matrix, random: Random): boolean {
  const leading = principalComponents(scores, VALLEY.components).scores;
  return columnsOf(leading).some((values) => {
    const { labels } = kMeans(transpose(asRow(values)), 2, random);
    const [from, to] = [0, 1].map((side) => median(values.filter((_, at) => labels[at] === side)));
    const placed = Array.from(values, (value) => ({
      position: (value - from) / (to - from),
      weight: 1,
    }));
    return valleyBetween(placed).p <= VALLEY.level;
  });
}

interface Shared {
  /** For each view, directions among the samples × its dimensions. */
  loadings: Matrix[];
  samples: number;
  byCorrelation: boolean;
}

/** Rotating the samples leaves every variance and component as it was, so only the scores turn. */
const drawClouds = defineResampling(
  'consensus/cloud',
  ({ loadings, samples, byCorrelation }: Shared, random) => {
    const turned = drawScores(loadings[0].rows, samples, 'gaussian', random);
    const scores = loadings.map((own) => crossProduct(turned, own));
    return lumpiness(scores, byCorrelation);
  },
  5,
);

export async function testOneCloud(
  scores: Matrix[],
  byCorrelation: boolean,
  context: Context,
): Promise<CloudTest> {
  const samples = scores[0].rows;
  const spanned = orthonormalRows(fromRows(scores.flatMap((own) => columnsOf(own))));
  const basis = rowRange(spanned, 0, Math.min(spanned.rows, samples - 1));
  const loadings = scores.map((own) => multiply(basis, own));
  const clouds = await drawClouds({ loadings, samples, byCorrelation }, CLOUDS, context);
  const leads = lumpiness(scores, byCorrelation).map((observed, at) => {
    const drawn = clouds.map((cloud) => cloud[at]);
    return (observed - mean(drawn)) / Math.max(standardDeviation(drawn), 1e-9);
  });
  const [links, closeness] = leads;
  // Heavy tails alone bring neighbours closer, so that needs the links' support.
  const isLumpy = links >= LEAD_NEEDED || (closeness >= LEAD_NEEDED && links >= LEAD_NEEDED / 2);
  const hasValley = hasValleyIn(scores[0], context.random);
  return { leads, hasValley, isOneCloud: !isLumpy && !hasValley };
}
