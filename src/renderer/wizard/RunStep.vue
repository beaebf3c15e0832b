<script setup lang="ts">
import { computed, watch } from 'vue';
import type { AnalysisEntry } from '@main/host/api';
import { host } from '../bridge';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { attempt } from '../state/messages';
import { hasResult } from '../state/store';
import AnalysisProgress from './AnalysisProgress.vue';
import { goTo, runDraft, useDraft } from './draft';
import StepFrame from './StepFrame.vue';

const TITLES = {
  running: 'Running the analysis',
  checking: 'The analysis has run',
  done: 'The analysis has run',
  failed: 'The analysis did not finish',
  cancelled: 'The analysis was cancelled',
};

const { entry = undefined } = defineProps<{ entry?: AnalysisEntry }>();
const draft = useDraft();
const finished = computed(() => hasResult(entry));

watch(finished, () => {
  if (finished.value) goTo(draft, 'results');
});
</script>

<template>
  <StepFrame :waiting="finished ? null : ''" :next="() => goTo(draft, 'results')">
    <PageHeading :title="entry ? TITLES[entry.status] : 'No analysis'" :lead="entry?.name" />
    <NoticeBox v-if="!entry">This analysis was deleted. Go back to run it again.</NoticeBox>
    <section v-else-if="entry.status === 'running'" class="panel stack">
      <AnalysisProgress :analysis="entry.id" />
      <div class="row">
        <p class="grow">
          You can use the rest of Stratiscope meanwhile. The result will wait under Analyses.
        </p>
        <v-btn variant="outlined" @click="attempt(() => host.cancelAnalysis({ id: entry.id }))">
          Cancel
        </v-btn>
      </div>
    </section>
    <NoticeBox v-else-if="finished" tone="success">The result is on the next step.</NoticeBox>
    <template v-else>
      <ProblemNotice v-if="entry.problem" :problem="entry.problem" />
      <p>Your files and settings are as you left them.</p>
      <div class="row">
        <v-btn color="primary" variant="flat" @click="goTo(draft, 'method')">
          Change the settings
        </v-btn>
        <v-btn variant="outlined" @click="attempt(() => runDraft(draft))">Run again</v-btn>
      </div>
    </template>
  </StepFrame>
</template>
