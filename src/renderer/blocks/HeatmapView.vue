<script setup lang="ts">
import type { Heatmap } from '@core/analysis/figures';
import type { Annotations, GroupStyle } from '@core/report/document';
import { annotationTrack } from '@core/report/view/annotate';
import { scaleLegend } from '@core/report/view/heatmap-cells';
import { colourTracks, heatmapLayout } from '@core/report/view/heatmap-layout';
import type { HeatmapScene } from '@core/report/view/heatmap-marks';
import {
  mdiFitToScreenOutline,
  mdiMagnify,
  mdiMagnifyMinusOutline,
  mdiMagnifyPlusOutline,
} from '@mdi/js';
import { computed, ref, shallowRef, toRaw, useId, useTemplateRef, watch } from 'vue';
import ChartLegend from './ChartLegend.vue';
import ChartTip from './ChartTip.vue';
import { paintHeatmap } from './paint-heatmap';
import { useHeatmapCells } from './use-heatmap-cells';
import { useHeatmapGestures } from './use-heatmap-gestures';
import { useLook, useWidth } from './use-look';
import { centredOnRow, findRows, wholeView } from './viewport';

const props = defineProps<{
  heatmap: Heatmap;
  title?: string;
  groupStyle?: GroupStyle;
  annotations?: Annotations;
  /** Sample ids. */
  selection?: string[];
  /** How many rows are in view at first; all by default. */
  firstRows?: number;
  /** Annotations that are shown at first, beside the heatmap's own tracks. */
  firstTracks?: string[];
}>();
/** By name; the heatmap's own until the analyst chooses. */
const chosenTracks = defineModel<string[] | null>('tracks', { default: null });

/** While the view moves, rows are sampled down to this many cells; at rest, all are averaged. */
const MOVING_CELLS = 1_000_000;
const RESTING_CELLS = 10_000_000;
const REST_MS = 160;
const MOST_UNZOOMED = 20;
const TALLEST = 620;

const canvas = useTemplateRef('canvas');
const width = useWidth(useTemplateRef('root'));
const look = useLook(() => props.groupStyle);
const helpId = useId();
const data = computed(() => toRaw(props.heatmap));
const grid = computed(() => data.value.values);
const cells = useHeatmapCells(data);
const firstView = () =>
  wholeView({ ...grid.value, rows: Math.min(grid.value.rows, props.firstRows ?? Infinity) });
const view = shallowRef(firstView());
const zoomable = computed(() => Math.max(grid.value.rows, grid.value.columns) > MOST_UNZOOMED);

const ownTracks = computed(() => data.value.tracks ?? []);
const shownTracks = computed(
  () =>
    chosenTracks.value ?? [
      ...new Set([
        ...ownTracks.value.filter((track) => !track.isOptional).map((track) => track.name),
        ...(props.firstTracks ?? []),
      ]),
    ],
);
const trackNames = computed(() => {
  const hasSampleColumns = data.value.idsOn === 'columns' || data.value.idsOn === 'both';
  const clinical = (hasSampleColumns && props.annotations?.columns) || [];
  return [...new Set([...ownTracks.value, ...clinical].map((track) => track.name))];
});
const tracks = computed(() => {
  const chosen = shownTracks.value
    .filter((name) => trackNames.value.includes(name))
    .flatMap((name) => {
      const own = ownTracks.value.find((track) => track.name === name);
      return (
        own ??
        (props.annotations
          ? annotationTrack(toRaw(props.annotations), name, data.value.columnLabels)
          : [])
      );
    });
  return colourTracks(chosen, look.value);
});

const layout = computed(() =>
  heatmapLayout(
    data.value,
    tracks.value,
    { width: width.value, maxHeight: TALLEST, zoomable: zoomable.value },
    look.value.theme,
  ),
);
const scene = computed<HeatmapScene | null>(() => {
  if (!cells.value?.levels.length || width.value === 0) return null;
  return {
    heatmap: data.value,
    cells: cells.value,
    tracks: tracks.value,
    layout: layout.value,
    view: view.value,
    theme: look.value.theme,
  };
});
const legends = computed(() =>
  cells.value
    ? [
        scaleLegend(data.value, cells.value, look.value.theme),
        ...tracks.value.map((track) => track.legend),
      ]
    : [],
);
const { hover, zoom, listeners } = useHeatmapGestures(scene, view);

const query = ref<string | null>('');
const match = ref(0);
const searchable = computed(() => data.value.rowLabels.map((label) => label.toLowerCase()));
const matches = computed(() => (query.value ? findRows(searchable.value, query.value) : []));
const found = computed<number | undefined>(() => matches.value[match.value % matches.value.length]);

const position = computed(() => {
  const count = (value: number): string => value.toLocaleString('en-US');
  const part = (first: number, length: number, total: number): string =>
    `${count(first + 1)}–${count(first + length)} of ${count(total)}`;
  const { row, rows, column, columns } = view.value;
  const where = `Rows ${part(row, rows, grid.value.rows)}, columns ${part(column, columns, grid.value.columns)}`;
  if (!query.value?.trim()) return where;
  if (found.value === undefined) return 'No name matches.';
  return `${data.value.rowLabels[found.value]}: match ${(match.value % matches.value.length) + 1} of ${count(matches.value.length)}. ${where}`;
});

watch(grid, () => (view.value = firstView()));
watch(query, () => (match.value = 0));
watch([found, match, grid], () => {
  if (found.value === undefined) return;
  view.value = centredOnRow(
    view.value,
    grid.value,
    found.value,
    Math.floor(layout.value.area.height / 14),
  );
});

const highlights = computed(() => ({
  selection: new Set(toRaw(props.selection)),
  row: found.value,
}));
watch([scene, highlights, width], (_now, _before, onCleanup) => {
  const paint = (budget: number): void => {
    if (canvas.value && scene.value)
      paintHeatmap(canvas.value, scene.value, highlights.value, budget);
  };
  const frame = requestAnimationFrame(() => paint(MOVING_CELLS));
  const isSampled = view.value.rows * view.value.columns > MOVING_CELLS;
  const rest = isSampled ? window.setTimeout(() => paint(RESTING_CELLS), REST_MS) : undefined;
  onCleanup(() => {
    cancelAnimationFrame(frame);
    clearTimeout(rest);
  });
});
</script>

<template>
  <div ref="root" class="heatmap-view">
    <div v-if="zoomable" class="tools">
      <v-text-field
        v-model="query"
        class="field"
        type="search"
        label="Find a gene or other row"
        :prepend-inner-icon="mdiMagnify"
        density="compact"
        variant="outlined"
        hide-details
        @keydown.enter="match++"
      />
      <v-select
        v-if="trackNames.length > 0"
        :model-value="shownTracks"
        class="field"
        :items="trackNames"
        label="Annotation tracks"
        density="compact"
        variant="outlined"
        multiple
        hide-details
        @update:model-value="chosenTracks = $event"
      />
      <v-spacer />
      <v-btn
        :icon="mdiMagnifyPlusOutline"
        size="small"
        variant="text"
        aria-label="Zoom in"
        @click="zoom(1)"
      />
      <v-btn
        :icon="mdiMagnifyMinusOutline"
        size="small"
        variant="text"
        aria-label="Zoom out"
        @click="zoom(-1)"
      />
      <v-btn
        :icon="mdiFitToScreenOutline"
        size="small"
        variant="text"
        aria-label="Show all"
        @click="view = wholeView(grid)"
      />
    </div>
    <div class="stage" :aria-busy="!cells">
      <canvas
        ref="canvas"
        role="img"
        :class="{ zoomable }"
        :tabindex="zoomable ? 0 : undefined"
        :aria-label="`${title ?? 'Heatmap'}: ${grid.rows} rows by ${grid.columns} columns`"
        :aria-describedby="zoomable ? helpId : undefined"
        :style="{ height: `${layout.height}px`, opacity: scene ? 1 : 0 }"
        v-on="
          zoomable
            ? listeners
            : { pointermove: listeners.pointermove, pointerleave: listeners.pointerleave }
        "
      />
      <v-progress-linear
        v-if="!cells"
        class="busy"
        indeterminate
        aria-label="Drawing the heatmap"
      />
      <ChartTip v-if="hover" v-bind="hover" :width="width" />
    </div>
    <ChartLegend :legends="legends" />
    <p v-if="zoomable" class="help">
      <span role="status">{{ position }}</span>
      <span :id="helpId"
        >Click, then scroll or press + and − to zoom. Drag or use the arrow keys to move; 0 shows
        all.</span
      >
    </p>
  </div>
</template>

<style scoped>
.tools {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 8px;
  margin-bottom: 8px;
}
.field {
  flex: 0 1 auto;
  min-width: 260px;
  max-width: 480px;
}
.stage {
  position: relative;
}
canvas {
  display: block;
  width: 100%;
}
.zoomable {
  cursor: grab;
  touch-action: none;
}
.busy {
  position: absolute;
  top: 0;
}
.help {
  display: flex;
  flex-wrap: wrap;
  justify-content: space-between;
  gap: 0 24px;
  margin: 6px 0 0;
  color: rgba(var(--v-theme-on-surface), 0.76);
  font-size: 0.78rem;
}
</style>
