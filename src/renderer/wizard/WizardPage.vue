<script setup lang="ts">
import { computed, defineAsyncComponent, watchEffect } from 'vue';
import { host } from '../bridge';
import { unprepared } from '../files/sources';
import { useRequest } from '../state/requests';
import { analysisById, hasResult } from '../state/store';
import CheckStep from './CheckStep.vue';
import DataStep from './DataStep.vue';
import { takeUpSuggestions, useDraft } from './draft';
import MethodStep from './MethodStep.vue';
import PrepareStep from './PrepareStep.vue';
import RunStep from './RunStep.vue';
import StepBar from './StepBar.vue';
import ToolStep from './ToolStep.vue';

const ResultsStep = defineAsyncComponent(() => import('../results/ResultsStep.vue'));
const ExportStep = defineAsyncComponent(() => import('../results/ExportStep.vue'));

const draft = useDraft();
const entry = computed(() => analysisById(draft.analysis));

// Three steps need the check of the data, so it is made here, once.
const check = useRequest(
  () => {
    const spec = unprepared(draft.sources);
    return spec && { spec, family: draft.family.id };
  },
  (request) => host.checkData(request),
  { paused: () => !['check', 'prepare', 'method'].includes(draft.step) },
);

watchEffect(
  () => {
    if (draft.preparation || draft.step === 'data' || check.busy || !check.value) return;
    takeUpSuggestions(draft, check.value);
  },
  // By then a change of files has marked the check as busy.
  { flush: 'post' },
);
</script>

<template>
  <StepBar />
  <ToolStep v-if="draft.step === 'tool'" />
  <DataStep v-else-if="draft.step === 'data'" />
  <CheckStep v-else-if="draft.step === 'check'" :check="check" />
  <PrepareStep v-else-if="draft.step === 'prepare'" :check="check" />
  <MethodStep v-else-if="draft.step === 'method'" :check="check" />
  <RunStep v-else-if="draft.step === 'run' || !entry || !hasResult(entry)" :entry="entry" />
  <ResultsStep v-else-if="draft.step === 'results'" :key="entry.id" :entry="entry" />
  <ExportStep v-else :entry="entry" />
</template>
