import { strongestFirst, type Bicluster, type GroupFit, type Scored } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { counted } from '@core/data/text';
import { selectRows, type Matrix } from '@core/numeric/matrix';
import { dot, extent, indices, norm, sum } from '@core/numeric/vector';
import { assignGroups, groupCentres, scoreMatrix, seenInLayers, unseenWarnings } from './groups';
import { curveOf, type Design, type Input } from './input';
import {
  chooseCount,
  extractLayers,
  featuresIn,
  MOST_AUTOMATIC_LAYERS,
  nonZero,
  type Layer,
  type LayerModel,
} from './layers';
import type { Options } from './options';

export interface Model extends Design {
  timeRange: [number, number];
  layers: LayerModel[];
  /** Groups × layers; null when the groups were not refined. */
  centres: Matrix | null;
}

export interface Details {
  /** All that were taken out. The result holds the first k. */
  layers: Layer[];
}

/** A feature's score is the length of its curve, with the sign of the curve's mean. */
function biclusterOf(layer: Layer, input: Input): Bicluster {
  const features = featuresIn(layer, input).map((at) => {
    const curve = curveOf(layer.loadings, input.features[at]);
    return {
      id: input.features[at].name,
      score: (sum(curve) < 0 ? -1 : 1) * norm(curve),
    };
  });
  const samples = nonZero(layer.scores).map((at) => ({
    id: input.visits.ids[at],
    score: layer.scores[at],
  }));
  return {
    features: strongestFirst(features),
    samples: strongestFirst(samples),
    strength: { label: 'Variation explained (%)', value: 100 * layer.explained },
  };
}

function selectedFeatures(layers: Layer[], { features }: Design): Scored[] {
  const scored = features.map((feature) => {
    const squares = layers.map(({ scale, loadings }) => {
      const curve = curveOf(loadings, feature);
      return scale ** 2 * dot(curve, curve);
    });
    return { id: feature.name, score: Math.sqrt(sum(squares)) };
  });
  return strongestFirst(scored.filter(({ score }) => score > 0));
}

function warningsOf(layers: Layer[], found: number, { k, windows }: Options): string[] {
  const advice = windows
    ? ' A faint pattern may show if you turn off the search for time windows.'
    : '';
  return [
    found === 0 && `No layer stood out from the noise.${advice}`,
    found > 0 &&
      found < (k?.[0] ?? 0) &&
      `Only ${counted(found, 'layer')} stood out from the noise, fewer than you asked for.`,
    !k &&
      layers.length === MOST_AUTOMATIC_LAYERS &&
      `The search stopped at ${MOST_AUTOMATIC_LAYERS} layers, and there may be more. Ask for a wider range to see them.`,
  ].filter((warning) => warning !== false);
}

export async function fitTriSfsvd(
  input: Input,
  options: Options,
  context: Context,
): Promise<GroupFit<Model, Details>> {
  const all = extractLayers(input, options, context.stage('Taking out layers', 0, 0.95).progress);
  const { grid, features, visits } = input;
  const fitWith = (k: number): GroupFit<Model, Details> => {
    const layers = all.slice(0, k);
    const scores = layers.map((layer) => layer.scores);
    const isSeen = seenInLayers(input.values, layers);
    const seen = indices(isSeen.length).filter((subject) => isSeen[subject]);
    const centres =
      options.refine && k > 0
        ? groupCentres(selectRows(scoreMatrix(scores), seen), options, context.random.fork(k))
        : null;
    const groups = assignGroups(visits.ids, scores, centres, isSeen);
    const kept = layers.map(({ scale, loadings, subjectLevel, scoreLength }) => ({
      scale,
      loadings,
      subjectLevel,
      scoreLength,
    }));
    return {
      k,
      converged: layers.every(({ converged }) => converged),
      ...(k > 0 && { bic: layers[k - 1].bic }),
      warnings: [...warningsOf(layers, all.length, options), ...unseenWarnings(isSeen)],
      groups,
      biclusters: layers.map((layer) => biclusterOf(layer, input)),
      features: selectedFeatures(layers, input),
      summary: {
        subjectGroups: groups.probabilities.columns,
        explained: sum(layers.map(({ explained }) => explained)),
      },
      model: { grid, features, timeRange: extent(visits.times), layers: kept, centres },
      details: { layers: all },
    };
  };
  const chosen = chooseCount(all, options);
  const others = all
    .map((_, at) => at + 1)
    .filter((k) => k !== chosen && k >= (options.k?.[0] ?? 1));
  return { ...fitWith(chosen), alternatives: others.map(fitWith) };
}
