<script setup lang="ts">
import { mdiArrowLeft, mdiArrowRight } from '@mdi/js';
import { computed } from 'vue';
import { show } from '../state/navigation';
import { goTo, useDraft } from './draft';
import { stepsOf } from './steps';

const {
  waiting = null,
  nextLabel = 'Next',
  next = undefined,
} = defineProps<{
  /** Why the analyst cannot go on yet. */
  waiting?: string | null;
  nextLabel?: string;
  /** In place of going to the following step. */
  next?: () => unknown;
  wide?: boolean;
}>();

const draft = useDraft();
const steps = computed(() =>
  // A table has nothing to prepare, so Next and Back pass over that step.
  stepsOf(draft.family).filter(
    (step) => step !== 'prepare' || step === draft.step || draft.sources.shape === 'matrix',
  ),
);
const position = computed(() => steps.value.indexOf(draft.step));

function back(): void {
  if (position.value === 0) show({ name: 'home' });
  else draft.step = draft.step === 'results' ? 'method' : steps.value[position.value - 1];
}

function forward(): void {
  if (next) next();
  else goTo(draft, steps.value[position.value + 1]);
}
</script>

<template>
  <div class="page stack flex-grow-1" :class="{ wide }"><slot /></div>
  <div class="footer">
    <div class="page row py-0 flex-nowrap" :class="{ wide }">
      <v-btn variant="outlined" :prepend-icon="mdiArrowLeft" @click="back">Back</v-btn>
      <p class="grow muted small text-right px-2 waiting" role="status">{{ waiting }}</p>
      <v-btn
        :color="waiting === null ? 'primary' : undefined"
        :variant="waiting === null ? 'flat' : 'tonal'"
        :append-icon="mdiArrowRight"
        :disabled="waiting !== null"
        @click="forward"
      >
        {{ nextLabel }}
      </v-btn>
    </div>
  </div>
</template>

<style scoped>
.footer {
  position: sticky;
  z-index: 5;
  bottom: 0;
  display: flex;
  height: var(--footer-height);
  align-items: center;
  border-top: var(--line);
  background: rgb(var(--v-theme-surface));
}
.waiting {
  display: -webkit-box;
  overflow: hidden;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}
</style>
