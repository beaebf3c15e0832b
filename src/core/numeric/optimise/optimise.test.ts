import { describe, expect, it } from 'vitest';
import { observedInformation } from '../information';
import { fromRows, toRows } from '../matrix';
import { accelerate } from './accelerate';
import { iterate } from './iterate';
import { newton, type Concave } from './newton';
import { quasiNewton } from './quasi-newton';

// The summit has eˣ = 1 and eʸ = 2.5.
const heightAt = ([x, y]: Float64Array) =>
  3.5 * x + 5 * y - Math.exp(x) - Math.exp(x + y) - Math.exp(y);
const gradientAt = ([x, y]: Float64Array) =>
  Float64Array.of(3.5 - Math.exp(x) - Math.exp(x + y), 5 - Math.exp(y) - Math.exp(x + y));
const informationAt = ([x, y]: Float64Array) =>
  fromRows([
    [Math.exp(x) + Math.exp(x + y), Math.exp(x + y)],
    [Math.exp(x + y), Math.exp(y) + Math.exp(x + y)],
  ]);
const hill: Concave = (point) => ({
  objective: heightAt(point),
  derivatives: () => ({ gradient: gradientAt(point), information: informationAt(point) }),
});
const uphill = (point: Float64Array) =>
  gradientAt(point).forEach((slope, at) => (point[at] += slope / 10));

const STOPPING = { maxIterations: 2000, tolerance: 1e-13 };
const start = () => Float64Array.of(-4, -3);

describe('the optimisers', () => {
  it('reach the same summit from far away', () => {
    const point = start();
    const plain = iterate(() => (uphill(point), heightAt(point)), STOPPING);
    const summits = [
      { ...plain, point },
      newton(hill, start(), STOPPING),
      accelerate({ evaluate: heightAt, step: uphill, monotone: true }, start(), STOPPING),
      quasiNewton(
        (at, gradient, curvature) => {
          gradient.set(gradientAt(at));
          curvature?.values.set(informationAt(at).values);
          return heightAt(at);
        },
        start(),
        STOPPING,
      ),
    ];
    for (const summit of summits) {
      expect(summit?.converged).toBe(true);
      expect(summit?.point[0]).toBeCloseTo(0, 4);
      expect(summit?.point[1]).toBeCloseTo(Math.log(2.5), 4);
    }
  });

  it('scale only a relative tolerance by the objective', () => {
    const step = (iteration: number) => 1e6 - 2 ** -iteration;
    expect(iterate(step, { maxIterations: 99, tolerance: 1e-6 }).iterations).toBe(21);
    expect(iterate(step, { maxIterations: 99, relativeTolerance: 1e-6 }).iterations).toBe(2);
  });

  it('say when Newton’s method runs out of steps or cannot begin', () => {
    expect(newton(hill, start(), { ...STOPPING, maxIterations: 1 })?.converged).toBe(false);
    expect(newton(hill, Float64Array.of(-800, -800), STOPPING)).toBeNull();
  });
});

it('differences the gradient into the information of the free coordinates', () => {
  const point = Float64Array.of(0.3, -0.2);
  const exact = informationAt(point);
  observedInformation(gradientAt, point, { step: 1e-5 }).values.forEach((value, at) =>
    expect(value).toBeCloseTo(exact.values[at], 7),
  );
  expect(toRows(observedInformation(gradientAt, point, { step: [1, 1e-5], free: [1] }))).toEqual([
    [expect.closeTo(exact.values[3], 7)],
  ]);
});
