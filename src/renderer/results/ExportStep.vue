<script setup lang="ts">
import type { AnalysisEntry } from '@main/host/api';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import { show } from '../state/navigation';
import { methodById } from '../state/store';
import { useDraft } from '../wizard/draft';
import StepFrame from '../wizard/StepFrame.vue';
import ExportPanel from './ExportPanel.vue';
import StaleNotice from './StaleNotice.vue';

defineProps<{ entry: AnalysisEntry }>();
const draft = useDraft();
</script>

<template>
  <StepFrame next-label="Finish" :next="() => show({ name: 'analyses' })">
    <PageHeading
      title="Export"
      lead="Each report holds the finding, the verdict, the figures and tables, and a Methods paragraph for your paper."
    />
    <StaleNotice :entry="entry" />
    <NoticeBox v-if="draft.k !== undefined">
      You are exporting the result with K = {{ draft.k }}, not the chosen K = {{ entry.k }}.
    </NoticeBox>
    <NoticeBox v-else-if="entry.status === 'checking'" tone="warning">
      The checks are still running. A report saved now will have no verdict.
    </NoticeBox>
    <ExportPanel
      :source="{ analysis: entry.id, k: draft.k }"
      :without="methodById(entry.spec.method)?.canPredict ? [] : ['model']"
    />
  </StepFrame>
</template>
