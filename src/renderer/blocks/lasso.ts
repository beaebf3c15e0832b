import type { Plot } from '@core/analysis/figures';
import type { Point } from '@core/report/view/marks';

/** By counting the edges crossed by a ray from the point. */
function encloses(outline: Point[], [x, y]: Point): boolean {
  let inside = false;
  outline.forEach(([fromX, fromY], at) => {
    const [toX, toY] = outline[(at + 1) % outline.length];
    const straddles = fromY > y !== toY > y;
    if (straddles && x < fromX + ((toX - fromX) * (y - fromY)) / (toY - fromY)) inside = !inside;
  });
  return inside;
}

/** The samples whose points lie inside an outline drawn in pixels. */
export function idsInside(
  plot: Plot,
  toPixel: (x: number, y: number) => Point,
  outline: Point[],
): string[] {
  return plot.layers.flatMap((layer) =>
    layer.type === 'points'
      ? (layer.ids ?? []).filter((_, at) => encloses(outline, toPixel(layer.x[at], layer.y[at])))
      : [],
  );
}
