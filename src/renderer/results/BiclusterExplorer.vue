<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Bicluster } from '@core/analysis/results';
import { formatCell } from '@core/report/view/cells';
import type { ResultRef, ResultView } from '@main/host/api';
import { ResultTableView } from '../common/lazy-blocks';
import { counted } from '../common/words';
import HeatmapExplorer from './HeatmapExplorer.vue';
import { featureTable, sampleTable } from './member-tables';
import { VERDICTS } from './verdicts';

const { biclusters, view } = defineProps<{
  result: ResultRef;
  view: ResultView;
  biclusters: Bicluster[];
}>();
const selection = defineModel<string[]>('selection', { required: true });

const noun = view.describesSubjects ? 'Subject' : 'Sample';
const entries = computed(() =>
  view.biclusterGuide.length > 0
    ? view.biclusterGuide
    : biclusters.map((_, at) => ({ number: at + 1, isWorthReading: false, line: '' })),
);
/** From 1. */
const number = ref(entries.value[0].number);
const meaning = computed(() => entries.value.find((entry) => entry.number === number.value)?.line);
const features = computed(() => featureTable(biclusters[number.value - 1], number.value));
const samples = computed(() =>
  sampleTable(biclusters[number.value - 1], number.value, view.annotations, noun),
);

function strengthOf({ strength }: Bicluster): string {
  const value = formatCell(strength.value, { title: strength.label, format: 'number' });
  return `${strength.label}: ${value}`;
}
</script>

<template>
  <p class="muted small">
    The bicluster that you pick is at the top left, with its members listed below. Zoom out to see
    the whole matrix.
  </p>
  <div class="linked">
    <div class="ranking" role="radiogroup" aria-label="Biclusters, those worth reading first">
      <label v-for="entry in entries" :key="entry.number" :title="entry.line">
        <input
          v-model="number"
          class="d-sr-only"
          type="radio"
          name="bicluster"
          :value="entry.number"
        />
        <strong>Bicluster {{ entry.number }}</strong>
        <span v-if="entry.isWorthReading" class="text-primary">Read first</span>
        <span>
          {{ counted(biclusters[entry.number - 1].features.length, 'feature') }} ×
          {{ counted(biclusters[entry.number - 1].samples.length, noun.toLowerCase()) }}
        </span>
        <span class="muted">{{ strengthOf(biclusters[entry.number - 1]) }}</span>
        <span v-if="view.supportedBiclusters?.includes(entry.number)" class="text-success">
          <v-icon :icon="VERDICTS.supported.icon" size="15" /> Passed every check
        </span>
        <span v-else-if="view.supportedBiclusters" class="text-warning">Exploratory</span>
      </label>
    </div>
    <div>
      <p v-if="meaning" class="small">
        <strong>Bicluster {{ number }}.</strong> {{ meaning }}
      </p>
      <HeatmapExplorer v-model:selection="selection" :result :view :bicluster="number" />
    </div>
  </div>
  <div :key="number" class="members">
    <ResultTableView :table="features" />
    <ResultTableView :table="samples" :selection />
  </div>
</template>

<style scoped>
.linked {
  display: grid;
  grid-template-columns: 205px minmax(0, 1fr);
  gap: 16px;
}
.members {
  display: grid;
  align-items: start;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 20px;
}
.ranking {
  display: flex;
  max-height: 560px;
  flex-direction: column;
  gap: 4px;
  overflow-y: auto;
}
label {
  position: relative;
  display: grid;
  padding: 6px 10px;
  border: var(--line);
  border-radius: 8px;
  cursor: pointer;
  font-size: 0.82rem;
}
label:has(:checked) {
  border-color: rgb(var(--v-theme-primary));
  background: var(--tint);
}
label:has(:focus-visible) {
  outline: 2px solid rgb(var(--v-theme-primary));
  outline-offset: -2px;
}
strong {
  font-size: 0.93rem;
  font-weight: 600;
}
</style>
