<script setup lang="ts">
import { ref, useId, watch } from 'vue';
import { sendTyped } from '../state/typing';

const { notes, save } = defineProps<{
  label: string;
  help: string;
  notes: string;
  save: (notes: string) => unknown;
}>();
const id = useId();
const text = ref(notes);
const editing = ref(false);
let isWaiting = false;

/** Keystrokes that come while a request is under way share the next one. */
function edit(value: string): void {
  text.value = value;
  if (isWaiting) return;
  isWaiting = true;
  sendTyped(() => {
    isWaiting = false;
    return save(text.value);
  });
}

watch(
  () => notes,
  (saved) => {
    if (!editing.value && !isWaiting) text.value = saved;
  },
);
</script>

<template>
  <div>
    <label class="field-label" :for="id">{{ label }}</label>
    <v-textarea
      :id="id"
      v-model:focused="editing"
      :model-value="text"
      :hint="help"
      persistent-hint
      rows="4"
      @update:model-value="edit"
    />
  </div>
</template>
