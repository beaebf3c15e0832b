<script setup lang="ts">
import type { ResultRef, ResultView } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import { HeatmapView } from '../common/lazy-blocks';
import ProblemNotice from '../options/ProblemNotice.vue';
import { useRequest } from '../state/requests';

const { result, bicluster = undefined } = defineProps<{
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
    />
  </div>
  <BusyLine v-else label="Drawing the heatmap…" />
</template>
