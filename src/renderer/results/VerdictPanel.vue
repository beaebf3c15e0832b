<script setup lang="ts">
import { computed, ref } from 'vue';
import { answersShown } from '@core/analysis/answer-wording';
import type { ReportDocument } from '@core/report/document';
import type { AnalysisEntry } from '@main/host/api';
import { host } from '../bridge';
import { attempt } from '../state/messages';
import AnalysisProgress from '../wizard/AnalysisProgress.vue';
import AnswerList from './AnswerList.vue';
import { lookOf } from './verdicts';

const {
  document,
  entry = undefined,
  k = undefined,
} = defineProps<{
  document: ReportDocument;
  /** Given when the result on view can be checked. */
  entry?: AnalysisEntry;
  /** The K on view, when it is not the chosen one. */
  k?: number;
}>();

const level = computed(() => document.verdict?.level ?? 'unchecked');
const assessment = computed(() => document.verdict?.assessment);
const look = computed(() => lookOf(level.value, assessment.value?.conclusion));
const answers = computed(() => answersShown(assessment.value?.answers));
const checking = computed(() => entry?.status === 'checking' && entry.checkingK === k);
const isChecked = computed(() =>
  k === undefined ? entry?.checked : entry?.alsoChecked.includes(k),
);
const canCheck = computed(
  () => entry?.status === 'done' && level.value === 'unchecked' && !isChecked.value,
);
const inFull = ref(false);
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
          @click="attempt(() => host.startChecks({ id: entry.id, k }))"
        >
          Run the checks
        </v-btn>
        <v-btn
          v-else-if="answers.length > 0"
          size="small"
          variant="outlined"
          :aria-expanded="inFull"
          @click="inFull = !inFull"
        >
          Wording and evidence
        </v-btn>
      </div>
      <template v-if="entry && checking">
        <p>Any method finds patterns, even in noise. The checks test whether these hold up.</p>
        <AnalysisProgress :analysis="entry.id" />
      </template>
      <template v-else>
        <p v-if="entry?.problem && !isChecked">
          The checks did not finish. {{ entry.problem.message }}
        </p>
        <AnswerList v-if="answers.length > 0" :answers />
        <ul v-else :class="{ 'plain-list': document.verdict.reasons.length === 1 }">
          <li v-for="reason in document.verdict.reasons" :key="reason">{{ reason }}</li>
        </ul>
        <p v-if="document.verdict.advice.length > 0">
          <strong>What next:</strong> {{ document.verdict.advice.join(' ') }}
        </p>
        <template v-if="inFull && assessment && answers.length > 0">
          <p><strong>You may write:</strong> {{ assessment.claim }}</p>
          <strong>The evidence in full</strong>
          <ul>
            <li v-for="reason in document.verdict.reasons" :key="reason">{{ reason }}</li>
          </ul>
        </template>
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
