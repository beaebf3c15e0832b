<script setup lang="ts">
import { mdiChevronDown, mdiChevronRight } from '@mdi/js';

defineProps<{ title: string }>();
const open = defineModel<boolean>('open', { default: false });
</script>

<template>
  <div>
    <v-btn
      class="ml-n3"
      color="primary"
      :prepend-icon="open ? mdiChevronDown : mdiChevronRight"
      :aria-expanded="open"
      @click="open = !open"
    >
      {{ title }}
    </v-btn>
    <div v-if="open" class="stack mt-2"><slot /></div>
  </div>
</template>
