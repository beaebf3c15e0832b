import type { SingularSystem } from '@core/numeric/eigen';
import { mapMatrix, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiply } from '@core/numeric/products';
import { argMax, dot, extent, indices, linearSpace, mean } from '@core/numeric/vector';

/** Points in the plane, one a row. Their inner products are the pattern's two leading dimensions. */
export interface Biplot {
  markers: Matrix;
  visits: Matrix;
}

const ALIGNMENT_ROUNDS = 20;

function coordinates(vectors: Matrix, values: Float64Array, exponent: number): Matrix {
  return matrixOf(vectors.columns, 2, (point, axis) =>
    axis < values.length ? rowOf(vectors, axis)[point] * values[axis] ** exponent : 0,
  );
}

const meanSquare = ({ rows, values }: Matrix): number => dot(values, values) / rows;

const stretched = (points: Matrix, factor: number) => mapMatrix(points, (value) => value * factor);

/** Gives markers and visits the same mean squared length, by one factor for all these biplots. */
function balanced(biplots: Biplot[]): Biplot[] {
  const ofMarkers = mean(biplots.map(({ markers }) => meanSquare(markers)));
  const ofVisits = mean(biplots.map(({ visits }) => meanSquare(visits)));
  const factor = ofMarkers > 0 ? (ofVisits / ofMarkers) ** 0.25 : 1;
  return biplots.map(({ markers, visits }) => ({
    markers: stretched(markers, factor),
    visits: stretched(visits, 1 / factor),
  }));
}

function scaledBiplots(factors: SingularSystem[], exponent: number, shared: boolean): Biplot[] {
  const biplots = factors.map(({ left, values, right }) => ({
    markers: coordinates(left, values, exponent),
    visits: coordinates(right, values, 1 - exponent),
  }));
  return shared ? balanced(biplots) : biplots.flatMap((biplot) => balanced([biplot]));
}

function innermost(biplots: Biplot[]): number {
  const lengths = biplots
    .flatMap(({ markers, visits }) => [markers, visits])
    .flatMap((points) => indices(points.rows).map((row) => Math.hypot(...rowOf(points, row))));
  return extent(lengths)[0];
}

/** The rotation or reflection of the plane that brings `points` closest to `target`. */
function bestTurn(points: Matrix, target: Matrix): Matrix {
  const [a, b, c, d] = crossProduct(points, target).values;
  const reflects = a * d < b * c;
  const angle = reflects ? Math.atan2(b + c, a - d) : Math.atan2(b - c, a + d);
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  const values = reflects ? [cosine, sine, sine, -cosine] : [cosine, sine, -sine, cosine];
  return { rows: 2, columns: 2, values: Float64Array.from(values) };
}

/** Generalised Procrustes rotation, so that the visits point the same way as far as they can. */
function aligned(biplots: Biplot[]): Biplot[] {
  let turned = biplots;
  let target = biplots[0].visits;
  for (let round = 0; round < ALIGNMENT_ROUNDS; round++) {
    turned = biplots.map(({ markers, visits }) => {
      const turn = bestTurn(visits, target);
      return { markers: multiply(markers, turn), visits: multiply(visits, turn) };
    });
    target = matrixOf(target.rows, 2, (row, axis) =>
      mean(turned.map(({ visits }) => rowOf(visits, row)[axis])),
    );
  }
  return turned;
}

/** Without a given exponent, takes the one that pushes the innermost point furthest out. */
export function biplotsOf(
  factors: SingularSystem[],
  shared: boolean,
  given: number | null,
): { biplots: Biplot[]; exponent: number } {
  const candidates = given === null ? [0.5, ...linearSpace(0, 1, 21)] : [given];
  const reach = candidates.map((exponent) => innermost(scaledBiplots(factors, exponent, shared)));
  const exponent = candidates[argMax(reach)];
  const biplots = scaledBiplots(factors, exponent, shared);
  return { biplots: shared ? biplots : aligned(biplots), exponent };
}
