import { symmetricEigen } from '@core/numeric/eigen';
import { fromRows, matrixOf, rowOf, transpose } from '@core/numeric/matrix';
import { dot, indices } from '@core/numeric/vector';
import type { Likelihood } from './likelihood';
import type { Classes } from './parameters';

/** Standard errors of any quantities computed from the classes; null where the data do not fix one. */
export type StandardErrors = (
  quantities: (classes: Classes) => ArrayLike<number>,
) => (number | null)[];

const STEP = 1e-5;
/** In working units, less information than this means that the likelihood is flat. */
const FLAT = 1e-4;

/** The observed information, from differences of the exact gradient, and then the delta method. */
export function standardErrors({ layout, evaluate }: Likelihood, classes: Classes): StandardErrors {
  const centre = layout.toPoint(classes);
  const { free } = layout;
  const derivatives = (compute: (point: Float64Array) => ArrayLike<number>) =>
    fromRows(
      free.map((slot) => {
        const [above, below] = [STEP, -STEP].map((step) =>
          compute(centre.with(slot, centre[slot] + step)),
        );
        return Array.from(above, (value, at) => (value - below[at]) / (2 * STEP));
      }),
    );
  const { values: hessian } = derivatives((point) => {
    const gradient = new Float64Array(point.length);
    evaluate(point, gradient);
    return free.map((slot) => gradient[slot]);
  });
  const size = free.length;
  const information = symmetricEigen(
    matrixOf(
      size,
      size,
      (row, column) => -(hessian[row * size + column] + hessian[column * size + row]) / 2,
    ),
  );

  return (quantities) => {
    const jacobian = transpose(derivatives((point) => quantities(layout.toClasses(point))));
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
