<script setup lang="ts">
import { onUnmounted } from 'vue';
import { host } from '../bridge';
import { attempt } from '../state/messages';
import { readingFraction } from '../state/store';

/** `reading` marks work that `cancelReading` stops. */
const { reading } = defineProps<{ label: string; reading?: boolean }>();

onUnmounted(() => {
  if (reading) readingFraction.value = null;
});
</script>

<template>
  <div class="row ga-4" role="status">
    <div class="grow stack tight py-2">
      <span class="muted">{{ label }}</span>
      <v-progress-linear
        :aria-label="label"
        :indeterminate="!reading || readingFraction === null"
        :model-value="100 * (readingFraction ?? 0)"
      />
    </div>
    <v-btn v-if="reading" variant="outlined" @click="attempt(() => host.cancelReading())">
      Stop
    </v-btn>
  </div>
</template>
