<script setup lang="ts">
import { computed, ref } from 'vue';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import { uncapitalised } from '../common/words';
import DataFiles from '../files/DataFiles.vue';
import { needsColumns } from '../options/values';
import { methodById, methodsOf } from '../state/store';
import {
  examplesOf,
  openExample,
  openingExample,
  setSources,
  simulationOf,
  useDraft,
} from './draft';
import StepFrame from './StepFrame.vue';

const draft = useDraft();
const waiting = ref<string | null>('');
const tool = draft.family.methodFirst ? methodById(draft.method) : undefined;
const example = tool ? simulationOf(tool) : examplesOf(draft.family)[0];

const methods = tool ? [tool] : methodsOf(draft.family);
const shapes = tool?.shapes ?? [
  ...new Set([draft.family.shape, ...methods.flatMap((method) => method.shapes)]),
];

/** Beside a matrix, columns can only come from a clinical table. */
const needsClinical = computed(() => {
  const usable = methods.filter((method) => method.shapes.includes('matrix'));
  return draft.sources.shape === 'matrix' && usable.every(({ options }) => needsColumns(options));
});
</script>

<template>
  <StepFrame :waiting="waiting">
    <PageHeading
      title="Open your data"
      :lead="tool?.whenToUse ?? `You need: ${uncapitalised(draft.family.needs)}`"
    >
      <v-btn
        v-if="!draft.sources.data"
        color="primary"
        :loading="openingExample !== null"
        @click="openExample(draft.family, example)"
      >
        Try an example
      </v-btn>
    </PageHeading>
    <NoticeBox v-if="draft.example" :title="`Example: ${draft.example.title}`">
      {{ draft.example.description }}
      <span class="muted small d-block">{{ draft.example.credit }}</span>
    </NoticeBox>
    <DataFiles
      :model-value="draft.sources"
      :shapes
      :needs-clinical
      @update:model-value="setSources(draft, $event)"
      @waiting="waiting = $event"
    />
  </StepFrame>
</template>
