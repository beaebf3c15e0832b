<script setup lang="ts">
import { computed } from 'vue';
import type { ReportDocument } from '@core/report/document';
import type { AnalysisEntry } from '@main/host/api';
import { host } from '../bridge';
import { attempt } from '../state/messages';
import AnalysisProgress from '../wizard/AnalysisProgress.vue';
import { VERDICTS } from './verdicts';

const { document, entry = undefined } = defineProps<{
  document: ReportDocument;
  /** Given when the result on view is the one that the checks are about. */
  entry?: AnalysisEntry;
}>();

const checking = computed(() => entry?.status === 'checking');
const look = computed(() => VERDICTS[document.verdict?.level ?? 'unchecked']);
const canCheck = computed(
  () => entry?.status === 'done' && entry.verdict === 'unchecked' && !entry.checked,
);
</script>

<template>
  <div class="panel summary">
    <section class="stack tight" aria-label="Finding">
      <h2 class="muted small">What was found</h2>
      <p class="finding">{{ document.finding }}</p>
      <slot />
    </section>
    <section
      v-if="document.verdict"
      class="stack tight verdict"
      aria-label="Verdict"
      :style="{ '--tone': `var(--v-theme-${look.colour})` }"
    >
      <div class="row">
        <h2 class="muted small mr-1">How far to trust it</h2>
        <v-icon :icon="look.icon" :color="look.colour" />
        <strong class="grow level" role="status">{{ checking ? 'Checking…' : look.title }}</strong>
        <v-btn
          v-if="entry && checking"
          size="small"
          variant="outlined"
          @click="attempt(() => host.cancelAnalysis({ id: entry.id }))"
        >
          Stop the checks
        </v-btn>
        <v-btn
          v-else-if="entry && canCheck"
          size="small"
          variant="outlined"
          @click="attempt(() => host.startChecks({ id: entry.id }))"
        >
          Run the checks
        </v-btn>
      </div>
      <template v-if="entry && checking">
        <p>Any method finds patterns, even in noise. The checks test whether these hold up.</p>
        <AnalysisProgress :analysis="entry.id" />
      </template>
      <template v-else>
        <p v-if="entry?.problem">The checks did not finish. {{ entry.problem.message }}</p>
        <ul :class="{ 'plain-list': document.verdict.reasons.length === 1 }">
          <li v-for="reason in document.verdict.reasons" :key="reason">{{ reason }}</li>
        </ul>
        <p v-if="document.verdict.advice.length > 0">
          <strong>What next:</strong> {{ document.verdict.advice.join(' ') }}
        </p>
      </template>
    </section>
  </div>
</template>

<style scoped>
.summary {
  display: flex;
  flex-wrap: wrap;
  padding: 0;
  overflow: hidden;
}
section {
  flex: 1 1 340px;
  gap: 6px;
  padding: 12px 20px;
}
.finding {
  font-size: 1rem;
}
.verdict {
  flex-grow: 6;
  border-left: 3px solid rgb(var(--tone));
  background: rgba(var(--tone), 0.06);
  font-size: 0.9rem;
}
.level {
  color: rgb(var(--tone));
  font-size: 1.1rem;
}
strong {
  font-weight: 600;
}
h2 {
  line-height: 28px;
}
</style>
