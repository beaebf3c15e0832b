<script setup lang="ts">
import { onBeforeUnmount, ref, useId, watch } from 'vue';

const SAVE_DELAY = 500;

const { notes, save } = defineProps<{
  label: string;
  help: string;
  notes: string;
  save: (notes: string) => unknown;
}>();
const id = useId();
const text = ref(notes);
const editing = ref(false);
let timer: ReturnType<typeof setTimeout> | undefined;

function flush(): void {
  clearTimeout(timer);
  if (text.value !== notes) save(text.value);
}

function edit(value: string): void {
  text.value = value;
  clearTimeout(timer);
  timer = setTimeout(flush, SAVE_DELAY);
}

watch(
  () => notes,
  (saved) => {
    if (!editing.value) text.value = saved;
  },
);
onBeforeUnmount(flush);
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
      @blur="flush"
    />
  </div>
</template>
