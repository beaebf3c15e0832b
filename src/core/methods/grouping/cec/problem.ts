import { InputError } from '@core/data/errors';
import { counted, listed } from '@core/data/text';
import { typedCovariances } from '@core/data/typed-numbers';
import { normalParameters } from '@core/models/weighted-mixture';
import { diagonalMatrix, type Matrix } from '@core/numeric/matrix';
import { varianceFloor, type Family } from './families';
import { FAMILIES, type Options } from './options';
import type { CodingSetting } from './partition';

export const SMALLEST_CLUSTER = 5;
const SAMPLES_PER_PARAMETER = 30;

/** Refuses a list of shapes that cannot be used, whatever the data. */
export function requireKnownFamilies({ family, families, spread, k }: Options): void {
  const unknown = families.find((name) => !Object.hasOwn(FAMILIES, name));
  if (unknown !== undefined) {
    const message = `"${unknown}" is not a shape. The shapes are ${listed(Object.keys(FAMILIES))}.`;
    throw new InputError('bad-option', message, { option: 'families' });
  }
  if (k && families.length > 0 && families.length < k[0]) {
    const message = `${counted(k[0], 'group')} need as many shapes, and the list has ${families.length}.`;
    throw new InputError('bad-option', message, { option: 'families' });
  }
  if (spread === null && (families.length > 0 ? families : [family]).includes('fixed-scale')) {
    const message = 'Groups of a fixed scale need their standard deviation. Give the known spread.';
    throw new InputError('bad-option', message, { option: 'spread' });
  }
}

function familiesOf(names: string[], points: Matrix, { spread, covariance }: Options): Family[] {
  const floor = varianceFloor(points);
  let used = 0;
  return names.map((name) => {
    if (name === 'elliptical' || name === 'round') return { kind: name, floor };
    if (name === 'fixed-scale') {
      return { kind: 'fixed', covariance: diagonalMatrix(floor.map(() => (spread ?? 1) ** 2)) };
    }
    const given = typedCovariances(covariance, points.columns, 'covariance');
    return { kind: 'fixed', covariance: given[used++ % given.length] };
  });
}

function problemOf(points: Matrix, options: Options): CodingSetting {
  const { rows, columns } = points;
  const { k, families, family } = options;
  const needsCovariance = (families.length > 0 ? families : [family]).includes('elliptical');
  const fewest = k?.[0] ?? 1;
  const needed = needsCovariance ? columns + 1 : 2;
  const wanted = Math.max(
    Math.ceil(options.smallestShare * rows),
    needsCovariance ? 2 * columns + 3 : SMALLEST_CLUSTER,
  );
  const smallest = Math.min(wanted, Math.floor(rows / fewest));
  if (smallest < needed) {
    throw new InputError(
      'too-few-samples',
      `${counted(fewest, 'group')} in ${counted(columns, 'dimension')} need at least ${counted(fewest * needed, 'sample')}, and there are ${rows}. Ask for fewer groups or fewer principal components.`,
      { option: 'k' },
    );
  }
  const count = Math.min(k?.[1] ?? options.startingGroups, Math.floor(rows / smallest));
  const names = families.length > 0 ? families : new Array<string>(count).fill(family);
  return { points, families: familiesOf(names, points, options), smallest, fewest };
}

/** Round groups are tried only where ellipses are dear: in a plane, chance clumps pass for them. */
function automaticShapes({ rows, columns }: Matrix, { k }: Options): Options['family'][] {
  if ((k?.[0] ?? 1) * (columns + 1) > rows) return ['round'];
  const areDear = columns > 2 && rows < SAMPLES_PER_PARAMETER * normalParameters(columns);
  return areDear ? ['elliptical', 'round'] : ['elliptical'];
}

/** One problem for each shape that is tried. */
export function problemsOf(
  points: Matrix,
  options: Options,
): (CodingSetting & { shape: string })[] {
  const { family, families } = options;
  if (families.length > 0) return [{ ...problemOf(points, options), shape: listed(families, 50) }];
  return (family === 'automatic' ? automaticShapes(points, options) : [family]).map((shape) => {
    return { ...problemOf(points, { ...options, family: shape }), shape };
  });
}
