import type { Matrix } from '@core/numeric/matrix';
import { argMin, dot, indices, median, normalise, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { curveOf, type Design, type Input } from './input';
import { Loadings, type FeatureState } from './loadings';
import type { Options } from './options';
import { criterion, entryLevels, levelAt } from './penalties';
import { Residual } from './residual';
import { chooseSubjectShare, shrunkenScores } from './scores';

export const MOST_AUTOMATIC_LAYERS = 10;
/** A layer is negligible below both shares: of what earlier layers explain, and of what they leave. */
export const NEGLIGIBLE = { ofExplained: 0.05, ofLeft: 0.02 };
const TOLERANCE = { betweenTunings: 1e-3, final: 1e-7 };
const STEPS_BETWEEN_TUNINGS = 20;
const EXHAUSTED = 1e-12;

/** What scoring a new subject needs. The layer is scale × scores × loadings. */
export interface LayerModel {
  scale: number;
  /** The stacked curves, of unit length. */
  loadings: Float64Array;
  /** Half the penalty on subjects, and the length of the shrunken scores. */
  subjectLevel: number;
  scoreLength: number;
}

export interface Layer extends LayerModel {
  /** Of unit length. */
  scores: Float64Array;
  /** The share of the data's sum of squares that it removes. */
  explained: number;
  /** Of the layers up to this one. */
  bic: number;
  converged: boolean;
  /** For times and smoothing, medians over the layer's features. */
  penalties: { subjects: number; features: number; times: number; smoothing: number };
}

export const nonZero = (values: Float64Array): number[] =>
  indices(values.length).filter((at) => values[at] !== 0);

export function featuresIn({ loadings }: LayerModel, { features }: Design): number[] {
  return indices(features.length).filter((at) =>
    curveOf(loadings, features[at]).some((value) => value !== 0),
  );
}

/** At all their times, inside the layer's windows or not. */
export function rowsOfFeaturesIn(layer: LayerModel, design: Design): number[] {
  return featuresIn(layer, design).flatMap((at) => {
    const { firstRow, points } = design.features[at];
    return points.map((_, point) => firstRow + point);
  });
}

/** The paper's Algorithm B.1, with the estimates left to settle between tunings. Null if empty. */
function alternate(residual: Residual, design: Design, options: Options) {
  const start = residual.startingScores(options.subjectPenalty !== 0);
  if (!start) return null;
  const totals = residual.totals();
  const curves = new Loadings(design, residual, options);
  const state = {
    scores: start,
    loadings: residual.byRow(start).products,
    share: NaN,
    subjectLevel: 0,
    scoreLength: 1,
  };
  normalise(state.loadings);

  /** Returns how far the scores moved. */
  const updateScores = (tune: boolean): number => {
    const sums = residual.bySubject(state.loadings);
    if (tune) state.share = chooseSubjectShare(sums, totals, options);
    state.subjectLevel = levelAt(state.share, entryLevels(sums, options.adaptivePower));
    const scores = shrunkenScores(sums, state.subjectLevel, options.adaptivePower);
    state.scoreLength = normalise(scores);
    const moved = normalise(scores.map((score, at) => score - state.scores[at]));
    state.scores = scores;
    return moved;
  };
  const settle = (steps: number, tolerance: number): boolean => {
    for (let step = 0; step < steps && state.scoreLength > 0; step++) {
      curves.update(residual.byRow(state.scores));
      state.loadings = curves.solve();
      normalise(state.loadings);
      if (updateScores(false) <= tolerance) return true;
    }
    return false;
  };

  for (let round = 0, changed = true; changed && round < options.tuningRounds; round++) {
    const share = state.share;
    updateScores(true);
    if (state.scoreLength === 0) return null;
    curves.update(residual.byRow(state.scores));
    changed = curves.tune() || state.share !== share;
    settle(Math.min(STEPS_BETWEEN_TUNINGS, options.iterations), TOLERANCE.betweenTunings);
  }
  // The subjects' penalty must answer to the final curves.
  updateScores(true);
  const converged = settle(options.iterations, TOLERANCE.final);
  return state.scoreLength > 0 ? { ...state, curves, converged, count: totals.count } : null;
}

/**
 * Whether a layer pays for its subjects and features by BIC, against the noise in those features.
 * Against the pooled noise, which earlier layers have lowered, chance clumps would pass.
 */
function standsOut(
  gain: number,
  subjects: number,
  features: FeatureState[],
  allValues: number,
): boolean {
  const own = {
    count: sum(features.map(({ totals }) => totals.count)),
    squares: sum(features.map(({ totals }) => totals.squares)),
  };
  const surcharge = Math.log(allValues / own.count);
  return criterion(own, gain, subjects + features.length, surcharge) < criterion(own, 0, 0);
}

function fitLayer(residual: Residual, design: Design, options: Options) {
  const found = alternate(residual, design, options);
  if (!found) return null;
  const { scores, loadings, subjectLevel, scoreLength, converged, curves } = found;
  const { products, weights } = residual.bySubject(loadings);
  const scale = dot(scores, products) / sum(scores.map((score, at) => score * score * weights[at]));
  const sign = sum(scores) < 0 ? -1 : 1;
  const turned = (values: Float64Array) => values.map((value) => sign * value || 0);
  const used = curves.states.filter(({ curve }) => curve.activeCount() > 0);
  const penalties = {
    subjects: found.share,
    features: curves.featureShare,
    times: median(used.map(({ timeShare }) => timeShare)),
    smoothing: median(used.map(({ smoothing }) => smoothing)),
  };
  const layer = {
    scale,
    scores: turned(scores),
    loadings: turned(loadings),
    subjectLevel,
    scoreLength,
    converged,
    penalties,
  };
  const gain = scale * dot(scores, products);
  const isTuned = options.subjectPenalty === null;
  if (isTuned && !standsOut(gain, nonZero(scores).length, used, found.count)) return null;
  return { layer, gain };
}

function deflate(
  residual: Residual,
  layer: LayerModel,
  scores: Float64Array,
  design: Design,
  { disjoint }: Options,
): void {
  residual.subtract(layer.scale, scores, layer.loadings);
  const subjects = disjoint === 'subjects' || disjoint === 'both' ? nonZero(scores) : [];
  const rows =
    disjoint === 'features' || disjoint === 'both' ? rowsOfFeaturesIn(layer, design) : [];
  residual.exclude(subjects, rows);
}

function isNegligible(layers: Layer[], at: number): boolean {
  const before = sum(layers.slice(0, at).map(({ explained }) => explained));
  const { ofExplained, ofLeft } = NEGLIGIBLE;
  return layers[at].explained < Math.min(ofExplained * before, ofLeft * (1 - before));
}

/** The rule's choice among the layers so far, but never fewer than were asked for. */
export function chooseCount(layers: Layer[], { k, layerRule }: Options): number {
  const fewest = Math.min(k?.[0] ?? 1, layers.length);
  if (layerRule === 'empty' || layers.length === 0) return layers.length;
  if (layerRule === 'bic') return fewest + argMin(layers.slice(fewest - 1).map(({ bic }) => bic));
  return (
    indices(layers.length).find((at) => at >= fewest && isNegligible(layers, at)) ?? layers.length
  );
}

/** Takes out layers until one is empty, or the elbow has been passed, or there are enough. */
export function extractLayers(
  input: Input,
  options: Options,
  progress: (fraction: number) => void,
): Layer[] {
  const most = options.k?.[1] ?? MOST_AUTOMATIC_LAYERS;
  return withWorkspace((space) => {
    const residual = new Residual(space, input.values);
    const totals = residual.totals();
    const layers: Layer[] = [];
    let [removed, degrees] = [0, 0];
    while (layers.length < most && removed < (1 - EXHAUSTED) * totals.squares) {
      const found = fitLayer(residual, input, options);
      if (!found) break;
      const { layer, gain } = found;
      removed += gain;
      degrees += nonZero(layer.scores).length + nonZero(layer.loadings).length;
      layers.push({
        ...layer,
        explained: gain / totals.squares,
        bic: criterion(totals, removed, degrees),
      });
      if (options.layerRule === 'elbow' && chooseCount(layers, options) < layers.length) break;
      deflate(residual, layer, layer.scores, input, options);
      progress(layers.length / most);
    }
    return layers;
  });
}

/** Scores subjects on fitted layers, just as the last step of the fit did. */
export function scoreSubjects(
  values: Matrix,
  layers: LayerModel[],
  design: Design,
  options: Options,
): Float64Array[] {
  return withWorkspace((space) => {
    const residual = new Residual(space, values);
    return layers.map((layer) => {
      const shrunken = shrunkenScores(
        residual.bySubject(layer.loadings),
        layer.subjectLevel,
        options.adaptivePower,
      );
      const scores = shrunken.map((score) => score / layer.scoreLength);
      deflate(residual, layer, scores, design, options);
      return scores;
    });
  });
}
