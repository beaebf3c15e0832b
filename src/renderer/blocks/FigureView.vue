<script setup lang="ts">
import type { Figure } from '@core/analysis/sections';
import type { ExportRequest, FigureLabels, GroupStyle } from '@core/report/document';
import { offScaleNote, plotsOf, relabel } from '@core/report/view/wording';
import { computed, defineAsyncComponent, toRaw } from 'vue';
import BlockCard from './BlockCard.vue';
import FigureExportMenu from './FigureExportMenu.vue';
import type { Annotations } from './types';

const ChartView = defineAsyncComponent(() => import('./ChartView.vue'));
const HeatmapView = defineAsyncComponent(() => import('./HeatmapView.vue'));

const props = defineProps<{
  figure: Figure;
  groupStyle?: GroupStyle;
  labels?: FigureLabels;
  annotations?: Annotations;
  exportable?: boolean;
}>();
const emit = defineEmits<{
  subject: [id: string];
  export: [request: ExportRequest];
  labels: [labels: FigureLabels];
}>();
const selection = defineModel<string[]>('selection', { default: () => [] });

const worded = computed(() => relabel(toRaw(props.figure), props.labels));
const note = computed(() => offScaleNote(plotsOf(worded.value.chart)));
</script>

<template>
  <BlockCard :title="worded.title">
    <template v-if="exportable" #tools>
      <FigureExportMenu
        :figure="figure"
        :labels="labels"
        @export="emit('export', $event)"
        @labels="emit('labels', $event)"
      />
    </template>
    <div class="picture">
      <HeatmapView
        v-if="worded.chart.type === 'heatmap'"
        :heatmap="worded.chart"
        :title="worded.title"
        :group-style="groupStyle"
        :annotations="annotations"
        :selection="selection"
      />
      <ChartView
        v-else
        v-model:selection="selection"
        :chart="worded.chart"
        :title="worded.title"
        :group-style="groupStyle"
        :annotations="annotations"
        @subject="emit('subject', $event)"
      />
    </div>
    <template #notes>
      <p>{{ worded.caption }} {{ note }}</p>
    </template>
  </BlockCard>
</template>

<style scoped>
.picture {
  min-height: 120px;
}
</style>
