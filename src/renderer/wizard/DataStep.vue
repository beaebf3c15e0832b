<script setup lang="ts">
import { computed, ref } from 'vue';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import DataFiles from '../files/DataFiles.vue';
import { catalogue, methodById } from '../state/store';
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
const example = tool ? simulationOf(tool) : examplesOf(draft.family, catalogue.value)[0];

const shapes = computed(() => {
  if (tool) return tool.shapes;
  const own = catalogue.value.methods.filter((method) => method.family === draft.family.id);
  return [...new Set([draft.family.shape, ...own.flatMap((method) => method.shapes)])];
});
</script>

<template>
  <StepFrame :waiting="waiting">
    <PageHeading
      title="Open your data"
      :lead="tool?.whenToUse ?? `You need: ${draft.family.needs}`"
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
      :shapes="shapes"
      @update:model-value="setSources(draft, $event)"
      @waiting="waiting = $event"
    />
  </StepFrame>
</template>
