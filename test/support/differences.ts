/** The gradient of a function by central differences. */
export function numericGradient(valueAt, point, step = 1e-6) {
  return point.map(
    (value, at) =>
      (valueAt(point.with(at, value + step)) - valueAt(point.with(at, value - step))) / (2 * step),
  );
}
