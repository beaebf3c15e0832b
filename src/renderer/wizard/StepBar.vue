<script setup lang="ts">
import { mdiCheck } from '@mdi/js';
import { analysisById, hasResult } from '../state/store';
import { useDraft } from './draft';
import { comesAfter, STEP_TITLES, stepsOf, type Step } from './steps';

const draft = useDraft();

function isOpen(step: Step): boolean {
  const entry = analysisById(draft.analysis);
  if (step === 'run') return entry !== undefined;
  return comesAfter(step, 'run') ? hasResult(entry) : !comesAfter(step, draft.reached);
}

function titleOf(step: Step): string {
  return step === 'method' && draft.family.methodFirst ? 'Settings' : STEP_TITLES[step];
}
</script>

<template>
  <nav class="steps" aria-label="Steps">
    <span class="family">{{ draft.family.title }}</span>
    <ol class="plain-list">
      <li v-for="(step, position) in stepsOf(draft.family)" :key="step">
        <button
          type="button"
          :aria-current="step === draft.step ? 'step' : undefined"
          :disabled="!isOpen(step)"
          @click="draft.step = step"
        >
          <span class="number" :class="{ done: comesAfter(draft.step, step) }" aria-hidden="true">
            <v-icon v-if="comesAfter(draft.step, step)" :icon="mdiCheck" size="14" />
            <template v-else>{{ position + 1 }}</template>
          </span>
          {{ titleOf(step) }}
        </button>
      </li>
    </ol>
  </nav>
</template>

<style scoped>
.steps {
  position: sticky;
  z-index: 5;
  top: var(--bar-height);
  display: flex;
  height: var(--steps-height);
  align-items: center;
  justify-content: center;
  gap: 28px;
  border-bottom: var(--line);
  background: rgb(var(--v-theme-surface));
  white-space: nowrap;
}
.family {
  font-weight: 600;
}
ol,
li,
button {
  display: flex;
  align-items: center;
}
li + li::before {
  width: clamp(4px, 1.6vw, 28px);
  border-top: var(--line);
  content: '';
}
button {
  gap: 8px;
  padding: 5px 10px;
  border: 0;
  border-radius: 8px;
  background: none;
}
button:enabled:hover {
  background: var(--tint);
}
button:disabled {
  cursor: default;
  opacity: 0.55;
}
[aria-current] {
  color: rgb(var(--v-theme-primary));
  font-weight: 600;
}
.number {
  display: grid;
  width: 22px;
  height: 22px;
  place-items: center;
  border-radius: 50%;
  background: rgb(var(--v-theme-surface-light));
  font-size: 0.78rem;
  font-weight: 600;
}
.done {
  color: rgb(var(--v-theme-primary));
}
[aria-current] .number {
  background: rgb(var(--v-theme-primary));
  color: rgb(var(--v-theme-on-primary));
}
@media (max-width: 1100px) {
  .family {
    display: none;
  }
}
</style>
