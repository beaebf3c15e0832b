<script setup lang="ts">
import { ref, watch } from 'vue';
import type { OptionValue } from '@core/data/options';
import { complaintAbout, parseTyped, textOf, type TypedSpec } from './typed-value';

const { spec, value } = defineProps<{ spec: TypedSpec; value: OptionValue; unsetLabel: string }>();
const emit = defineEmits<{ change: [value: OptionValue] }>();

// The text is kept apart from the value, so that "0." or "2:" survives being typed.
const text = ref(textOf(value));
const editing = ref(false);
watch([() => value, editing], () => {
  if (!editing.value) text.value = textOf(value);
});

function edit(typed: string): void {
  text.value = typed;
  emit('change', parseTyped(spec, typed));
}
</script>

<template>
  <v-text-field
    v-model:focused="editing"
    :model-value="text"
    :placeholder="textOf(spec.default) || unsetLabel"
    :error-messages="complaintAbout(spec, value)"
    autocomplete="off"
    @update:model-value="edit"
  />
</template>
