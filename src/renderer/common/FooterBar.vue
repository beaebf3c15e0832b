<script setup lang="ts">
import { mdiArrowLeft, mdiArrowRight } from '@mdi/js';

defineProps<{
  /** Why the analyst cannot go on yet; null when they can. */
  waiting: string | null;
  nextLabel: string;
  busy?: boolean;
  wide?: boolean;
}>();
defineEmits<{ back: []; next: [] }>();
</script>

<template>
  <div class="footer">
    <div class="page row py-0 flex-nowrap" :class="{ wide }">
      <v-btn variant="outlined" :prepend-icon="mdiArrowLeft" @click="$emit('back')">Back</v-btn>
      <p class="grow muted small text-right px-2 waiting" role="status">{{ waiting }}</p>
      <v-btn
        color="primary"
        variant="flat"
        :append-icon="mdiArrowRight"
        :disabled="waiting !== null"
        :loading="busy"
        @click="$emit('next')"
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
