<script setup lang="ts">
import { computed } from 'vue';
import type { AnalysisEntry } from '@main/host/api';
import NoticeBox from '../common/NoticeBox.vue';
import { updateAnalysis } from '../project/commands';
import { catalogue } from '../state/store';
import { fingerprintOf, openAnalysis, useDraft } from '../wizard/draft';

defineProps<{ entry: AnalysisEntry }>();
const draft = useDraft();
const settingsChanged = computed(() => draft.ranWith !== fingerprintOf(draft));
</script>

<template>
  <NoticeBox v-if="settingsChanged" tone="warning" title="Out of date">
    You have changed the data or the settings since. This is still the earlier result.
    <template #actions>
      <v-btn @click="openAnalysis(entry)">Undo my changes</v-btn>
      <v-btn variant="outlined" @click="draft.step = draft.reached === 'data' ? 'data' : 'method'">
        Review and run again
      </v-btn>
    </template>
  </NoticeBox>
  <NoticeBox v-else-if="entry.stale" tone="warning" title="Out of date">
    A file has changed or been replaced since this analysis was run. This result is for the file as
    it was.
    <template #actions>
      <v-btn v-if="!catalogue.desktop" @click="updateAnalysis({ id: entry.id, stale: false })">
        That was a different file
      </v-btn>
      <v-btn variant="outlined" @click="draft.step = 'data'">Replace the file</v-btn>
    </template>
  </NoticeBox>
</template>
