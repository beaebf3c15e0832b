import { symmetricEigen } from '../../numeric/eigen';
import { observedInformation, slopesOf } from '../../numeric/information';
import { rowOf, scaleRows, transpose, type Matrix } from '../../numeric/matrix';
import { multiply } from '../../numeric/products';
import { dot, indices } from '../../numeric/vector';
import type { Likelihood } from './likelihood';
import type { Classes } from './structure';

/** Standard errors of any quantities computed from the classes; null where the data do not fix one. */
export type StandardErrors = (
  quantities: (classes: Classes) => ArrayLike<number>,
) => (number | null)[];

const STEP = 1e-4;
/** In working units, less information than this means that the likelihood is flat. */
const FLAT = 1e-4;

/** The axes of the observed information, from differences of the exact gradient. */
function informationAt(likelihood: Likelihood, classes: Classes) {
  const { layout } = likelihood;
  const centre = layout.toPoint(classes);
  const differences = { step: STEP, free: layout.free };
  const gradient = centre.slice();
  const information = likelihood.withObjective((evaluate) => {
    const gradientAt = (point: Float64Array) => {
      evaluate(point, gradient);
      return gradient;
    };
    return symmetricEigen(observedInformation(gradientAt, centre, differences));
  });
  const slopes = (quantities: Parameters<StandardErrors>[0]) =>
    slopesOf((point) => quantities(layout.toClasses(point)), centre, differences);
  return { information, slopes };
}

/** axes × quantities: how far each moves with one standard error along each axis, which is long on a flat one. */
export function sensitivities(
  likelihood: Likelihood,
  classes: Classes,
  quantities: Parameters<StandardErrors>[0],
): Matrix {
  const { information, slopes } = informationAt(likelihood, classes);
  const errors = information.values.map((value) => 1 / Math.sqrt(Math.max(FLAT, value)));
  return multiply(scaleRows(information.vectors, errors), slopes(quantities));
}

/** By the delta method. */
export function standardErrors(likelihood: Likelihood, classes: Classes): StandardErrors {
  const { information, slopes } = informationAt(likelihood, classes);
  return (quantities) => {
    const jacobian = transpose(slopes(quantities));
    return indices(jacobian.rows).map((quantity) => {
      const gradient = rowOf(jacobian, quantity);
      let [variance, undetermined] = [0, 0];
      information.values.forEach((value, axis) => {
        const loading = dot(gradient, rowOf(information.vectors, axis)) ** 2;
        if (value > FLAT) variance += loading / value;
        else undetermined += loading;
      });
      return undetermined <= 1e-6 * dot(gradient, gradient) ? Math.sqrt(variance) : null;
    });
  };
}
