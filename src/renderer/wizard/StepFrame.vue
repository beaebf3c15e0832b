<script setup lang="ts">
import { computed } from 'vue';
import FooterBar from '../common/FooterBar.vue';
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
  <FooterBar :waiting :next-label :wide @back="back" @next="forward" />
</template>
