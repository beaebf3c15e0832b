<script setup lang="ts">
import { computed } from 'vue';
import { annotationTrack } from '@core/report/view/annotate';
import type { ResultRef, ResultView } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import { HeatmapView } from '../common/lazy-blocks';
import ProblemNotice from '../options/ProblemNotice.vue';
import { useRequest } from '../state/requests';

const FEWEST_ROWS = 40;
const FIRST_TRACKS = 2;
const MOST_LEVELS = 6;

const {
  result,
  view,
  bicluster = undefined,
} = defineProps<{
  result: ResultRef;
  view: ResultView;
  /** From 1. */
  bicluster?: number;
}>();
const selection = defineModel<string[]>('selection', { required: true });

const heatmap = useRequest(
  () => ({ ...result, bicluster }),
  (request) => host.getHeatmap(request),
  { delay: 120 },
);

/** A bicluster is a sliver of the whole matrix, so the view opens on it and as much again. */
const firstRows = computed(() => {
  const end = heatmap.value?.rowBreaks?.[0];
  return bicluster && end ? Math.max(FEWEST_ROWS, 2 * end) : undefined;
});

const firstTracks = computed(() => {
  const shown = heatmap.value?.columnLabels ?? [];
  const categories = view.annotations.columns.filter(({ name }) => {
    const { values } = annotationTrack(view.annotations, name, shown);
    const { size } = new Set(values.filter((value) => value !== null));
    return size > 1 && size <= MOST_LEVELS;
  });
  return categories.slice(0, FIRST_TRACKS).map(({ name }) => name);
});
</script>

<template>
  <ProblemNotice v-if="heatmap.problem" :problem="heatmap.problem" :retry="heatmap.retry" />
  <div
    v-else-if="heatmap.value"
    class="panel pa-3"
    :class="{ outdated: heatmap.busy }"
    :aria-busy="heatmap.busy"
  >
    <HeatmapView
      v-model:selection="selection"
      :heatmap="heatmap.value"
      :group-style="view.document.groupStyle"
      :annotations="view.annotations"
      :first-rows
      :first-tracks
    />
  </div>
  <BusyLine v-else label="Drawing the heatmap…" />
</template>
