import { shownRow, type Viewport } from '@core/report/view/heatmap-cells';
import { TRACK_HEIGHT } from '@core/report/view/heatmap-layout';
import type { HeatmapScene } from '@core/report/view/heatmap-marks';
import type { Tip } from '@core/report/view/series';
import { type Ref, shallowRef } from 'vue';
import { balancedZoom, panned, wholeView, zoomed } from './viewport';

const ZOOM_STEP = 1.6;
const ARROWS: Record<string, [rows: number, columns: number]> = {
  ArrowUp: [-0.15, 0],
  ArrowDown: [0.15, 0],
  ArrowLeft: [0, -0.15],
  ArrowRight: [0, 0.15],
  PageUp: [-1, 0],
  PageDown: [1, 0],
};

export interface Gestures {
  hover: Ref<{ tip: Tip; x: number; y: number } | null>;
  zoom: (direction: 1 | -1) => void;
  listeners: Record<string, (event: never) => void>;
}

/** Turns the pointer and the keyboard into changes of the view. */
export function useHeatmapGestures(
  scene: Readonly<Ref<HeatmapScene | null>>,
  view: Ref<Viewport>,
): Gestures {
  const hover: Gestures['hover'] = shallowRef(null);
  let drag: { x: number; y: number; view: Viewport } | null = null;

  function zoomBy(factor: number, anchor?: number[], onlyColumns = false): void {
    if (!scene.value) return;
    const zoom = onlyColumns
      ? { rows: 1, columns: factor }
      : balancedZoom(view.value, scene.value.layout.area, factor);
    view.value = zoomed(view.value, scene.value.cells, zoom, anchor);
    hover.value = null;
  }

  function wheel(event: WheelEvent): void {
    // Until the heatmap has been clicked, the wheel goes on scrolling the page.
    const engaged =
      event.ctrlKey || event.metaKey || document.activeElement === event.currentTarget;
    if (!scene.value || !engaged) return;
    event.preventDefault();
    const turn = Math.max(-120, Math.min(120, event.deltaY || event.deltaX));
    const anchor = sharesAt(scene.value, event).map((share) => Math.max(0, Math.min(1, share)));
    zoomBy(ZOOM_STEP ** (-turn / 150), anchor, event.shiftKey);
  }

  function pointerdown(event: PointerEvent): void {
    if (event.button !== 0) return;
    drag = { x: event.clientX, y: event.clientY, view: view.value };
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  }

  function pointermove(event: PointerEvent): void {
    if (!scene.value) return;
    const tip = drag ? null : tipAt(scene.value, event);
    hover.value = tip && { tip, x: event.offsetX, y: event.offsetY };
    if (!drag) return;
    const { width, height } = scene.value.layout.area;
    const rows = ((drag.y - event.clientY) * drag.view.rows) / height;
    const columns = ((drag.x - event.clientX) * drag.view.columns) / width;
    view.value = panned(drag.view, scene.value.cells, rows, columns);
  }

  function keydown(event: KeyboardEvent): void {
    if (!scene.value || event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    const step = (share: number, count: number): number =>
      Math.sign(share) * Math.ceil(Math.abs(share) * count);
    if (arrow)
      view.value = panned(
        view.value,
        scene.value.cells,
        step(arrow[0], view.value.rows),
        step(arrow[1], view.value.columns),
      );
    else if (event.key === '+' || event.key === '=') zoomBy(ZOOM_STEP);
    else if (event.key === '-') zoomBy(1 / ZOOM_STEP);
    else if (event.key === '0' || event.key === 'Home') view.value = wholeView(scene.value.cells);
    else return;
    event.preventDefault();
  }

  const release = (): void => void (drag = null);
  return {
    hover,
    zoom: (direction) => zoomBy(ZOOM_STEP ** direction),
    listeners: {
      wheel,
      keydown,
      pointerdown,
      pointermove,
      pointerup: release,
      pointercancel: release,
      pointerleave: () => (hover.value = null),
      dblclick: (event: MouseEvent) =>
        scene.value && zoomBy(ZOOM_STEP ** 2, sharesAt(scene.value, event)),
    },
  };
}

function sharesAt({ layout: { area } }: HeatmapScene, event: MouseEvent): number[] {
  return [(event.offsetX - area.x) / area.width, (event.offsetY - area.y) / area.height];
}

function tipAt(scene: HeatmapScene, event: MouseEvent): Tip | null {
  const { heatmap, view, tracks, layout } = scene;
  const [across, down] = sharesAt(scene, event);
  const aboveTracks = event.offsetY < layout.area.y - tracks.length * TRACK_HEIGHT;
  if (across < 0 || across >= 1 || down >= 1 || aboveTracks) return null;
  const column = view.column + Math.floor(across * view.columns);
  const annotations = tracks.map((track) => `${track.name}: ${track.texts[column]}`);
  if (down < 0) return { title: heatmap.columnLabels[column], lines: annotations };
  const row = view.row + Math.floor(down * view.rows);
  const text = (value: number): string =>
    Number.isNaN(value)
      ? 'missing'
      : String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
  const lines = [`${heatmap.scale.label || 'Value'}: ${text(shownRow(heatmap, row)[column])}`];
  if (heatmap.scaleRows)
    lines.push(
      `Before scaling: ${text(heatmap.values.values[row * heatmap.values.columns + column])}`,
    );
  return {
    title: `${heatmap.rowLabels[row]} · ${heatmap.columnLabels[column]}`,
    lines: [...lines, ...annotations],
  };
}
