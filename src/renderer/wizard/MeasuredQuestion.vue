<script setup lang="ts">
import { methodsOf } from '../state/store';
import { useDraft } from './draft';

const draft = useDraft();
const answers = methodsOf(draft.family).filter(
  ({ measured, shapes }) => measured && shapes.includes(draft.sources.shape),
);

function answer(method: string | null): void {
  Object.assign(draft, { measured: method, method, methodIsChosen: true });
}
</script>

<template>
  <section v-if="answers.length > 0" class="panel stack tight">
    <h2>What was measured?</h2>
    <v-radio-group
      :model-value="draft.measured"
      aria-label="What was measured?"
      color="primary"
      density="compact"
      hide-details
      @update:model-value="answer"
    >
      <v-radio
        v-for="{ id, measured } in answers"
        :key="id"
        :value="id"
        class="ga-2"
        :label="measured"
      />
    </v-radio-group>
  </section>
</template>
