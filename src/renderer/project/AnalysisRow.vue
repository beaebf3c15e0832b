<script setup lang="ts">
import { mdiMenuDown } from '@mdi/js';
import { computed } from 'vue';
import type { AnalysisEntry } from '@main/host/api';
import { host } from '../bridge';
import ActionMenu from '../common/ActionMenu.vue';
import { lookOf } from '../results/verdicts';
import { attempt } from '../state/messages';
import { hasResult, isWorking, methodById } from '../state/store';
import AnalysisProgress from '../wizard/AnalysisProgress.vue';
import { duplicateAnalysis, openAnalysis } from '../wizard/draft';
import { renameAnalysis } from './commands';

const STATES = {
  running: { title: 'Running', colour: 'info' },
  checking: { title: 'Being checked', colour: 'info' },
  failed: { title: 'Did not finish', colour: 'error' },
  cancelled: { title: 'Cancelled', colour: undefined },
};

const { entry } = defineProps<{ entry: AnalysisEntry }>();
const ticked = defineModel<string[]>('ticked', { required: true });

const state = computed(() =>
  entry.status === 'done' ? lookOf(entry.verdict, entry.conclusion) : STATES[entry.status],
);
const details = computed(() => {
  const { spec, k, created } = entry;
  const when = new Date(created).toLocaleString('en-GB', {
    dateStyle: 'medium',
    timeStyle: 'short',
  });
  const method = methodById(spec.method)?.title ?? spec.method;
  const unnamed = entry.name.startsWith(method) ? [] : [method];
  return [...unnamed, spec.data.file.name, ...(k === null ? [] : [`K = ${k}`]), when].join(' · ');
});

const actions = computed(() => {
  const { id } = entry;
  const stop = { title: 'Stop', run: () => attempt(() => host.cancelAnalysis({ id })) };
  return [
    ...(isWorking(entry) ? [stop] : []),
    { title: 'Rename…', run: () => renameAnalysis(entry) },
    { title: 'Duplicate with other settings', run: () => duplicateAnalysis(entry) },
    { title: 'Delete', run: () => attempt(() => host.deleteAnalysis({ id })) },
  ];
});
</script>

<template>
  <li class="row ga-3 px-4 py-3">
    <v-checkbox
      v-model="ticked"
      :value="entry.id"
      :disabled="!hasResult(entry)"
      :aria-label="`Compare ${entry.name}`"
    />
    <div class="grow">
      <h2>{{ entry.name }}</h2>
      <p class="muted small">{{ details }}</p>
      <AnalysisProgress v-if="isWorking(entry)" class="mt-2" :analysis="entry.id" />
    </div>
    <v-chip v-if="entry.stale" color="warning" size="small">Out of date</v-chip>
    <v-chip :color="state.colour" size="small">{{ state.title }}</v-chip>
    <v-btn variant="outlined" :aria-label="`Open ${entry.name}`" @click="openAnalysis(entry)">
      Open
    </v-btn>
    <ActionMenu :actions :append-icon="mdiMenuDown" :aria-label="`More for ${entry.name}`">
      More
    </ActionMenu>
  </li>
</template>

<style scoped>
li + li {
  border-top: var(--line);
}
h2 {
  font-size: 1rem;
}
</style>
