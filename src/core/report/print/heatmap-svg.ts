import type { Heatmap } from '../../analysis/figures';
import { levelColours, quantise, rasterise, scaleLegend } from '../view/heatmap-cells';
import { colourTracks, heatmapLayout } from '../view/heatmap-layout';
import { columnX, heatmapMarks, type HeatmapScene, rowY } from '../view/heatmap-marks';
import type { Legend } from '../view/legend';
import type { Mark } from '../view/marks';
import type { Look } from '../view/palette';
import { pngAddress } from './png';
import { element, marksToSvg } from './svg-marks';

/** A chart without its legends. */
export interface ChartBody {
  svg: string;
  height: number;
  legends: Legend[];
  /** Says what was simplified to print it. */
  note?: string;
}

const MOST_VECTOR_CELLS = 600;

/** @param density picture pixels per CSS pixel, for a heatmap too large to draw cell by cell */
export function heatmapBody(
  heatmap: Heatmap,
  room: { width: number; maxHeight: number },
  look: Look,
  density: number,
): ChartBody {
  const { theme } = look;
  const { rows, columns } = heatmap.values;
  const cells = quantise(heatmap);
  const tracks = colourTracks(heatmap.tracks ?? [], look);
  const layout = heatmapLayout(heatmap, tracks, { ...room, zoomable: false }, theme);
  const scene = {
    heatmap,
    cells,
    tracks,
    layout,
    theme,
    view: { row: 0, rows, column: 0, columns },
  };
  const isLarge = rows * columns > MOST_VECTOR_CELLS;
  const averaged = rows > layout.area.height * density || columns > layout.area.width * density;
  return {
    svg:
      (isLarge ? cellPicture(scene, density) : marksToSvg(cellMarks(scene), theme)) +
      marksToSvg(heatmapMarks(scene), theme),
    height: layout.height,
    legends: [scaleLegend(heatmap, cells, theme), ...tracks.map((track) => track.legend)],
    note:
      isLarge && averaged
        ? 'Neighbouring cells are averaged where there are more than can be printed.'
        : undefined,
  };
}

function cellMarks(scene: HeatmapScene): Mark[] {
  const { levels, rows, columns } = scene.cells;
  const colours = levelColours(scene.heatmap, scene.theme);
  return Array.from(levels, (level, at) => {
    const [row, column] = [Math.floor(at / columns), at % columns];
    const [x, y] = [columnX(scene, column), rowY(scene, row)];
    // A slight overlap hides the seams between neighbours.
    const width = columnX(scene, column + 1) - x + (column + 1 < columns ? 0.4 : 0);
    const height = rowY(scene, row + 1) - y + (row + 1 < rows ? 0.4 : 0);
    return { type: 'box', x, y, width, height, fill: colours[level] };
  });
}

function cellPicture(
  { heatmap, cells, layout: { area }, view, theme }: HeatmapScene,
  density: number,
): string {
  // A whole number of pixels per cell keeps edges sharp in viewers that smooth pictures.
  const pixels = (count: number, length: number): number => {
    const most = Math.ceil(length * density);
    return count > most ? most : count * Math.floor(most / count);
  };
  const size = {
    width: pixels(cells.columns, area.width),
    height: pixels(cells.rows, area.height),
  };
  const address = pngAddress(rasterise(cells, view, size), size, levelColours(heatmap, theme));
  return element('image', { ...area, preserveAspectRatio: 'none', 'xlink:href': address });
}
