<script setup lang="ts">
import type { Annotations, GroupStyle } from '@core/report/document';
import { annotationTrack, pointIdsOf } from '@core/report/view/annotate';
import { chartPanes, type DrawnChart, panesHeight } from '@core/report/view/chart';
import { colourTrack, plotLegends } from '@core/report/view/legend';
import type { Point } from '@core/report/view/marks';
import { plotsOf } from '@core/report/view/wording';
import { computed, toRaw, useTemplateRef } from 'vue';
import ChartLegend from './ChartLegend.vue';
import ChartPane from './ChartPane.vue';
import { idsInside } from './lasso';
import { useLook, useWidth } from './use-look';

const props = defineProps<{
  chart: DrawnChart;
  title: string;
  groupStyle?: GroupStyle;
  annotations?: Annotations;
}>();
const emit = defineEmits<{ subject: [id: string] }>();
const selection = defineModel<string[]>('selection', { default: () => [] });
/** The clinical column that the samples are coloured by. */
const colourBy = defineModel<string | null>('colourBy', { default: null });

const WIDEST_SINGLE_CHART = 860;

const width = useWidth(useTemplateRef('root'));
const look = useLook(() => props.groupStyle);

const plots = computed(() => plotsOf(props.chart));
const layers = computed(() => plots.value.flatMap((plot) => plot.layers));
const pointIds = computed(() => pointIdsOf(plots.value));
const showsSamples = computed(
  () => pointIds.value.length > 0 || layers.value.some((layer) => layer.type === 'subjects'),
);
const columnNames = computed(() => props.annotations?.columns.map((column) => column.name) ?? []);

const colouring = computed(() => {
  const name = colourBy.value;
  if (name === null || !props.annotations || !columnNames.value.includes(name)) return null;
  const track = colourTrack(
    annotationTrack(toRaw(props.annotations), name, pointIds.value),
    look.value,
  );
  const positions = new Map(pointIds.value.map((id, at) => [id, at]));
  const recolour = (id: string): { colour: string; text: string } => {
    const at = positions.get(id) ?? 0;
    return { colour: track.colours[at], text: `${name}: ${track.texts[at]}` };
  };
  return { legend: track.legend, recolour };
});

const panes = computed(() => {
  if (width.value === 0) return [];
  const room = {
    width: plots.value.length > 1 ? width.value : Math.min(width.value, WIDEST_SINGLE_CHART),
  };
  const selected = showsSamples.value ? new Set(toRaw(selection.value)) : undefined;
  return chartPanes(props.chart, room, look.value, {
    selection: selected,
    recolour: colouring.value?.recolour,
  });
});

const legends = computed(() => {
  if (!colouring.value) return plotLegends(plots.value, look.value);
  const others = plots.value.map((plot) => ({
    ...plot,
    layers: plot.layers.filter((layer) => layer.type !== 'points' || !layer.ids),
  }));
  return [colouring.value.legend, ...plotLegends(others, look.value)];
});

const description = computed(() => {
  const { x, y } = plots.value[0] ?? {};
  return x?.label && y?.label ? `${props.title}: ${y.label} against ${x.label}` : props.title;
});

function select(panel: number, outline: Point[], adding: boolean): void {
  const { frame } = panes.value[panel].drawing;
  const ids = frame ? idsInside(plots.value[panel], frame.toPixel, outline) : [];
  selection.value = [...new Set(adding ? [...selection.value, ...ids] : ids)];
}
</script>

<template>
  <div ref="root">
    <div v-if="pointIds.length > 0" class="tools">
      <v-select
        v-if="columnNames.length > 0"
        v-model="colourBy"
        class="colour-by"
        :items="columnNames"
        label="Colour by"
        density="compact"
        variant="outlined"
        clearable
        hide-details
      />
      <span role="status">{{
        selection.length > 0
          ? `${selection.length} selected`
          : 'Drag around points to select them; hold Shift to add more.'
      }}</span>
      <v-btn v-if="selection.length > 0" size="small" variant="text" @click="selection = []"
        >Clear selection</v-btn
      >
    </div>
    <div
      class="panes"
      role="img"
      :aria-label="description"
      :style="{ height: `${panesHeight(panes)}px` }"
    >
      <ChartPane
        v-for="(pane, at) in panes"
        :key="at"
        :pane="pane"
        :lassoable="pointIds.length > 0"
        @subject="emit('subject', $event)"
        @lasso="(outline, adding) => select(at, outline, adding)"
      />
    </div>
    <ChartLegend :legends="legends" />
  </div>
</template>

<style scoped>
.tools {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 8px 12px;
  min-height: 28px;
  margin-bottom: 6px;
  font-size: 0.8125rem;
}
.colour-by {
  flex: 0 1 auto;
  min-width: 220px;
}
.panes {
  position: relative;
}
</style>
