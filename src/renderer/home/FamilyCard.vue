<script setup lang="ts">
import {
  mdiChartScatterPlot,
  mdiChartTimelineVariant,
  mdiHeartPulse,
  mdiMenuDown,
  mdiToolboxOutline,
  mdiViewGridOutline,
} from '@mdi/js';
import { computed } from 'vue';
import type { Family, FamilyInfo } from '@core/analysis/families';
import ActionMenu from '../common/ActionMenu.vue';
import { uncapitalised } from '../common/words';
import { examplesOf, openExample, openingExample, startWizard } from '../wizard/draft';

const ICONS: Record<Family, string> = {
  biclustering: mdiViewGridOutline,
  trajectories: mdiChartTimelineVariant,
  subtyping: mdiHeartPulse,
  grouping: mdiChartScatterPlot,
  'study-tools': mdiToolboxOutline,
};

const { family } = defineProps<{ family: FamilyInfo }>();
const examples = computed(() => examplesOf(family));
const choices = computed(() =>
  examples.value.map((example) => ({
    title: example.title,
    subtitle: example.description,
    run: () => openExample(family, example),
  })),
);
const opening = computed(() => examples.value.some(({ id }) => id === openingExample.value));
</script>

<template>
  <section class="panel stack tight" :aria-label="family.title">
    <div class="row ga-3">
      <span class="badge"><v-icon :icon="ICONS[family.id]" color="primary" /></span>
      <h2 class="grow">{{ family.title }}</h2>
    </div>
    <p class="question">{{ family.question }}</p>
    <p class="muted small flex-grow-1">You need: {{ uncapitalised(family.needs) }}</p>
    <div class="row mt-2">
      <v-btn color="primary" variant="flat" @click="startWizard(family)">Start</v-btn>
      <v-btn
        v-if="examples.length === 1"
        color="primary"
        :loading="opening"
        @click="openExample(family, examples[0])"
      >
        Try an example
      </v-btn>
      <ActionMenu
        v-else
        :actions="choices"
        color="primary"
        :append-icon="mdiMenuDown"
        :loading="opening"
      >
        Try an example
      </ActionMenu>
    </div>
  </section>
</template>

<style scoped>
.badge {
  display: grid;
  width: 40px;
  height: 40px;
  place-items: center;
  border-radius: 10px;
  background: var(--tint);
}
.question {
  font-size: 1.03rem;
}
</style>
