<script setup lang="ts">
import { mdiMenuDown } from '@mdi/js';
import { computed, ref } from 'vue';
import type { FamilyInfo } from '@core/analysis/families';
import ActionMenu from '../common/ActionMenu.vue';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import { uncapitalised } from '../common/words';
import DataFiles from '../files/DataFiles.vue';
import { unprepared, type Sources } from '../files/sources';
import { needsColumns } from '../options/values';
import { markReplaced } from '../project/commands';
import { familyById, methodById, methodsOf, project } from '../state/store';
import {
  examplesOf,
  leftOutOf,
  openExample,
  openingExample,
  reuseData,
  setSources,
  simulationOf,
  startWizard,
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

const unguided = familyById(draft.family.withoutOutcome);

/** Beside a matrix, columns can only come from a clinical table. */
const needsClinical = computed(() => {
  const usable = methods.filter((method) => method.shapes.includes('matrix'));
  const needed = unguided !== undefined || usable.every(({ options }) => needsColumns(options));
  return draft.sources.shape === 'matrix' && needed;
});

const earlierData = computed(() => {
  const specs = project.value.analyses
    .map(({ spec }) => spec)
    .filter(({ shape }) => shapes.includes(shape));
  const byFiles = new Map(
    specs.map((spec) => [`${spec.data.file.id} ${spec.clinical?.file.id}`, spec]),
  );
  return [...byFiles.values()].map((spec) => ({
    title: spec.data.file.name,
    subtitle: spec.clinical && `With ${spec.clinical.file.name}`,
    run: () => reuseData(draft, spec),
  }));
});

function changeSources(next: Sources): void {
  markReplaced(draft.sources, next);
  setSources(draft, next);
}

function groupWithoutOutcome(family: FamilyInfo): void {
  const spec = unprepared(draft.sources);
  const next = startWizard(family);
  if (spec) reuseData(next, spec);
  next.leftOut = leftOutOf(draft);
}
</script>

<template>
  <StepFrame :waiting="waiting">
    <PageHeading
      title="Open your data"
      :lead="tool?.whenToUse ?? `You need: ${uncapitalised(draft.family.needs)}`"
    >
      <ActionMenu
        v-if="!draft.sources.data && earlierData.length > 0"
        :actions="earlierData"
        color="primary"
        :append-icon="mdiMenuDown"
      >
        Use this project’s data
      </ActionMenu>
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
      @update:model-value="changeSources"
      @waiting="waiting = $event"
    />
    <p v-if="unguided && !draft.sources.clinical" class="row muted">
      No outcome to guide the subtypes?
      <v-btn color="primary" @click="groupWithoutOutcome(unguided)">Find groups without one</v-btn>
    </p>
  </StepFrame>
</template>
