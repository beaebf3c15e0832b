<script setup lang="ts">
import type { Figure } from '@core/analysis/sections';
import type { Annotations, ExportRequest, FigureLabels, GroupStyle } from '@core/report/document';
import { offScaleNote, plotsOf, relabel } from '@core/report/view/wording';
import { computed, defineAsyncComponent, ref, toRaw } from 'vue';
import BlockCard from './BlockCard.vue';
import FigureExportMenu from './FigureExportMenu.vue';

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
const colourBy = ref<string | null>(null);
const tracks = ref<string[] | null>(null);

/** The saved figure has the clinical columns that were chosen on screen. */
function save(request: ExportRequest): void {
  const { ids = [], columns = [] } = props.annotations ?? {};
  const chosen = (tracks.value ?? [colourBy.value]).flatMap((name) =>
    columns.filter((column) => column.name === name),
  );
  emit(
    'export',
    chosen.length > 0 ? { ...request, annotations: { ids, columns: chosen } } : request,
  );
}
</script>

<template>
  <BlockCard :title="worded.title">
    <template v-if="exportable" #tools>
      <FigureExportMenu
        :figure="figure"
        :labels="labels"
        @export="save"
        @labels="emit('labels', $event)"
      />
    </template>
    <div class="picture">
      <HeatmapView
        v-if="worded.chart.type === 'heatmap'"
        v-model:tracks="tracks"
        :heatmap="worded.chart"
        :title="worded.title"
        :group-style="groupStyle"
        :annotations="annotations"
        :selection="selection"
      />
      <ChartView
        v-else
        v-model:selection="selection"
        v-model:colour-by="colourBy"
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
