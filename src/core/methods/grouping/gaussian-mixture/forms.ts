// The covariance forms of Celeux and Govaert (1995), under mclust's names: the letters say whether
// volume, shape and orientation are Equal, Vary between groups, or are the Identity.
import { symmetricEigen } from '@core/numeric/eigen';
import { zeros, type Matrix } from '@core/numeric/matrix';
import { addScaled, mean, sum } from '@core/numeric/vector';

export const FORMS = {
  E: 'one dimension, equal variance',
  V: 'one dimension, varying variance',
  EII: 'round, equal volume',
  VII: 'round, varying volume',
  EEI: 'along the axes, equal volume and shape',
  VEI: 'along the axes, varying volume, equal shape',
  EVI: 'along the axes, equal volume, varying shape',
  VVI: 'along the axes, varying volume and shape',
  EEE: 'tilted, all alike',
  EEV: 'equal volume and shape, varying tilt',
  VEV: 'equal shape, varying volume and tilt',
  VVV: 'varying volume, shape and tilt',
};

export type Form = keyof typeof FORMS;

/** A tilted form has d × d scatters and covariances; the others have only the diagonal, as 1 × d. */
export const isTilted = (form: Form): boolean => form.length === 3 && form[2] !== 'I';

/** The free parameters of a mixture: weights, means and covariances. */
export function parameterCount(form: Form, k: number, dimensions: number): number {
  const copies = (letter = 'I') => (letter === 'V' ? k : +(letter === 'E'));
  const volumes = copies(form[0]);
  const shapes = copies(form[1]) * (dimensions - 1);
  const tilts = (copies(form[2]) * dimensions * (dimensions - 1)) / 2;
  return k - 1 + k * dimensions + volumes + shapes + tilts;
}

/** With fewer samples than this, a group can close in on them and the likelihood has no bound. */
export function smallestGroup(form: Form, dimensions: number): number {
  if (form[2] === 'V') return dimensions + 1.5;
  return form.includes('V') ? 2.5 : 0.5;
}

/** From each group's sums of squares and its size to its maximum-likelihood (co)variances. */
type Estimator = (scatters: Float64Array[], sizes: number[]) => Float64Array[];

const SHAPE_ITERATIONS = 100;
const SHAPE_TOLERANCE = 1e-7;

function scaled(values: Float64Array, factor: number): Float64Array {
  return addScaled(new Float64Array(values.length), values, factor);
}

function geometricMean(values: Float64Array): number {
  let logs = 0;
  for (let at = 0; at < values.length; at++) logs += Math.log(values[at]);
  return Math.exp(logs / values.length);
}

const separate: Estimator = (scatters, sizes) =>
  scatters.map((scatter, group) => scaled(scatter, 1 / sizes[group]));

const pooled: Estimator = (scatters, sizes) => {
  const common = new Float64Array(scatters[0].length);
  const share = 1 / sum(sizes);
  for (const scatter of scatters) addScaled(common, scatter, share);
  return scatters.map(() => common);
};

const round =
  (estimate: Estimator): Estimator =>
  (scatters, sizes) =>
    estimate(scatters, sizes).map((variances) => variances.fill(mean(variances)));

const equalVolume: Estimator = (scatters, sizes) => {
  const volumes = scatters.map(geometricMean);
  const volume = sum(volumes) / sum(sizes);
  return scatters.map((scatter, group) => scaled(scatter, volume / volumes[group]));
};

/** There is no closed form: the shape and the volumes are each updated given the other. */
const equalShape: Estimator = (scatters, sizes) => {
  const shape = new Float64Array(scatters[0].length);
  const volumes = scatters.map((scatter, group) => mean(scatter) / sizes[group]);
  const total = sum(sizes);
  let change = Infinity;
  for (let step = 0; step < SHAPE_ITERATIONS && change > SHAPE_TOLERANCE; step++) {
    shape.fill(0);
    for (let group = 0; group < scatters.length; group++) {
      addScaled(shape, scatters[group], 1 / (volumes[group] * total));
    }
    change = 0;
    for (let group = 0; group < scatters.length; group++) {
      let squares = 0;
      for (let at = 0; at < shape.length; at++) squares += scatters[group][at] / shape[at];
      const volume = squares / (shape.length * sizes[group]);
      change = Math.max(change, Math.abs(volume / volumes[group] - 1));
      volumes[group] = volume;
    }
  }
  return volumes.map((volume) => scaled(shape, volume));
};

function alongAxes({ rows: size, values: axes }: Matrix, variances: Float64Array): Float64Array {
  const covariance = zeros(size, size).values;
  for (let axis = 0; axis < size; axis++) {
    for (let row = 0; row < size; row++) {
      const weight = variances[axis] * axes[axis * size + row];
      for (let at = 0; at < size; at++)
        covariance[row * size + at] += weight * axes[axis * size + at];
    }
  }
  return covariance;
}

/** Each group keeps its own principal axes, and the constraint applies to the spread along them. */
const ownTilt =
  (estimate: Estimator): Estimator =>
  (scatters, sizes) => {
    const size = Math.sqrt(scatters[0].length);
    const systems = scatters.map((values) => symmetricEigen({ rows: size, columns: size, values }));
    const spreads = systems.map(({ values }) => values);
    return estimate(spreads, sizes).map((own, group) => alongAxes(systems[group].vectors, own));
  };

export const ESTIMATORS: Record<Form, Estimator> = {
  E: pooled,
  V: separate,
  EII: round(pooled),
  VII: round(separate),
  EEI: pooled,
  VEI: equalShape,
  EVI: equalVolume,
  VVI: separate,
  EEE: pooled,
  EEV: ownTilt(pooled),
  VEV: ownTilt(equalShape),
  VVV: separate,
};
