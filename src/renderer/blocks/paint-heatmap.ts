import { levelColours, rasterise } from '@core/report/view/heatmap-cells';
import { columnX, heatmapMarks, type HeatmapScene, rowY } from '@core/report/view/heatmap-marks';
import type { Mark } from '@core/report/view/marks';
import { channels, type ChartTheme } from '@core/report/view/palette';

export interface Highlights {
  selection: ReadonlySet<string>;
  /** The row found by a search. */
  row?: number;
}

/** @param budget about how many cells may be read */
export function paintHeatmap(
  canvas: HTMLCanvasElement,
  scene: HeatmapScene,
  highlights: Highlights,
  budget: number,
): void {
  const context = canvas.getContext('2d');
  if (!context) return;
  const { area, height } = scene.layout;
  const ratio = window.devicePixelRatio;
  const [pixelWidth, pixelHeight] = [canvas.clientWidth, height].map((length) =>
    Math.round(length * ratio),
  );
  if (canvas.width !== pixelWidth || canvas.height !== pixelHeight)
    Object.assign(canvas, { width: pixelWidth, height: pixelHeight });
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, canvas.clientWidth, height);
  context.imageSmoothingEnabled = false;
  context.drawImage(cellPicture(scene, ratio, budget), area.x, area.y, area.width, area.height);
  for (const mark of [
    ...selectionMarks(scene, highlights.selection),
    ...heatmapMarks(scene),
    ...foundMarks(scene, highlights.row),
  ]) {
    paintMark(context, mark, scene.theme);
  }
}

const palettes = new Map<string, Uint32Array>();

/** Each level's colour as the four bytes of a pixel. */
function pixelPalette({ heatmap, theme }: HeatmapScene): Uint32Array {
  const key = `${heatmap.scale.kind} ${theme.gap}`;
  const bytes = (): Uint8Array =>
    Uint8Array.from(levelColours(heatmap, theme).flatMap((colour) => [...channels(colour), 255]));
  const palette = palettes.get(key) ?? new Uint32Array(bytes().buffer);
  palettes.set(key, palette);
  return palette;
}

function cellPicture(scene: HeatmapScene, ratio: number, budget: number): OffscreenCanvas {
  const { cells, view, layout } = scene;
  const width = Math.min(view.columns, Math.ceil(layout.area.width * ratio));
  const height = Math.min(view.rows, Math.ceil(layout.area.height * ratio));
  const levels = rasterise(cells, view, { width, height }, budget);
  const palette = pixelPalette(scene);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let at = 0; at < pixels.length; at++) pixels[at] = palette[levels[at]];
  const picture = new OffscreenCanvas(width, height);
  picture.getContext('2d')?.putImageData(image, 0, 0);
  return picture;
}

/** Runs of neighbours that are all selected or all not. */
function runs(
  labels: string[],
  first: number,
  count: number,
  selection: ReadonlySet<string>,
): { from: number; to: number; selected: boolean }[] {
  const result = [];
  for (let from = first, to = first; from < first + count; from = to) {
    const selected = selection.has(labels[from]);
    while (to < first + count && selection.has(labels[to]) === selected) to++;
    result.push({ from, to, selected });
  }
  return result;
}

/** Selected samples get a bar at the edge, and the others are veiled. */
function selectionMarks(scene: HeatmapScene, selection: ReadonlySet<string>): Mark[] {
  const { heatmap, view, theme } = scene;
  const { area } = scene.layout;
  const onRows = heatmap.idsOn === 'rows';
  const labels = onRows ? heatmap.rowLabels : heatmap.columnLabels;
  if (!heatmap.idsOn || selection.size === 0 || !labels.some((id) => selection.has(id))) return [];
  const found = onRows
    ? runs(labels, view.row, view.rows, selection)
    : runs(labels, view.column, view.columns, selection);
  return found.map(({ from, to, selected }): Mark => {
    const fill = selected ? theme.ink : `${theme.surface}a8`;
    if (onRows) {
      const across = selected
        ? { x: area.x + area.width, width: 4 }
        : { x: area.x, width: area.width };
      return {
        type: 'box',
        fill,
        ...across,
        y: rowY(scene, from),
        height: rowY(scene, to) - rowY(scene, from),
      };
    }
    const down = selected
      ? { y: area.y + area.height, height: 4 }
      : { y: area.y, height: area.height };
    return {
      type: 'box',
      fill,
      ...down,
      x: columnX(scene, from),
      width: columnX(scene, to) - columnX(scene, from),
    };
  });
}

function foundMarks(scene: HeatmapScene, row: number | undefined): Mark[] {
  const { view, layout, theme } = scene;
  if (row === undefined || row < view.row || row >= view.row + view.rows) return [];
  const y = rowY(scene, row);
  const box = {
    x: layout.area.x,
    y,
    width: layout.area.width + layout.rowLabelRoom - 1,
    height: rowY(scene, row + 1) - y,
  };
  return [
    { type: 'box', ...box, stroke: '#000000' },
    {
      type: 'box',
      ...box,
      x: box.x + layout.area.width,
      width: layout.rowLabelRoom - 1,
      fill: `${theme.accent}44`,
    },
  ];
}

function paintMark(context: CanvasRenderingContext2D, mark: Mark, theme: ChartTheme): void {
  if (mark.type === 'text') {
    context.save();
    context.translate(mark.x, mark.y);
    if (mark.upright) context.rotate(-Math.PI / 2);
    context.font = `${mark.size ?? theme.fontSize}px ${theme.fontFamily}`;
    context.textAlign = mark.align ?? 'left';
    context.textBaseline = 'middle';
    context.fillStyle = mark.colour ?? theme.ink;
    context.fillText(mark.text, 0, 0);
    context.restore();
    return;
  }
  context.beginPath();
  if (mark.type === 'box') context.rect(mark.x, mark.y, mark.width, mark.height);
  else for (const [x, y] of mark.points) context.lineTo(x, y);
  if (mark.fill) {
    context.fillStyle = mark.fill;
    context.fill();
  }
  if (mark.stroke) {
    context.strokeStyle = mark.stroke;
    context.lineWidth = (mark.type === 'path' && mark.width) || 1;
    context.stroke();
  }
}
