// Consensus is high for any cut of a long cloud, so it cannot say by itself that there are no groups.
import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { graphSpectrum, neighbourGraph } from '@core/models/neighbour-graph';
import { drawScores } from '@core/models/rotation-null';
import { columnsOf, fromRows, rowRange, type Matrix } from '@core/numeric/matrix';
import { orthonormalRows } from '@core/numeric/orthonormal';
import { crossProduct, multiply } from '@core/numeric/products';
import { mean, standardDeviation, sum } from '@core/numeric/vector';
import { unitLength } from './views';

export interface CloudTest {
  /** How many standard deviations the data lie beyond the clouds: in weak links, and in close neighbours. */
  leads: number[];
  isOneCloud: boolean;
}

export const CLOUDS = 20;
/** Two statistics, each with a spread estimated from few draws, need more than the usual 2. */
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
  return { leads, isOneCloud: Math.max(...leads) < LEAD_NEEDED };
}
