<script setup lang="ts">
import { onUnmounted, useId } from 'vue';

const { width = 560, closeLabel = 'Cancel' } = defineProps<{
  title: string;
  width?: number;
  closeLabel?: string;
}>();
defineEmits<{ close: []; submit: [] }>();
const titleId = useId();

// The dialog is removed rather than hidden, so the focus has to be handed back here.
const opener = document.activeElement;
onUnmounted(() => {
  if (opener instanceof HTMLElement && opener.isConnected) opener.focus();
  else document.querySelector('h1')?.focus({ preventScroll: true });
});
</script>

<template>
  <v-dialog
    :model-value="true"
    :max-width="width"
    :aria-labelledby="titleId"
    scrollable
    @update:model-value="$emit('close')"
  >
    <v-card tag="form" @submit.prevent="$emit('submit')">
      <h2 :id="titleId" class="px-6 pt-5">{{ title }}</h2>
      <v-card-text class="pt-3" tabindex="0"
        ><div class="stack"><slot /></div
      ></v-card-text>
      <div class="row justify-end px-6 pb-4 pt-2">
        <v-btn @click="$emit('close')">{{ closeLabel }}</v-btn>
        <slot name="actions" />
      </div>
    </v-card>
  </v-dialog>
</template>
