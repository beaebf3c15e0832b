<script setup lang="ts">
import { computed } from 'vue';
import { timeLeft } from '../common/words';
import { progress } from '../state/store';

const { analysis } = defineProps<{ analysis: string }>();
const current = computed(() => progress.get(analysis));
</script>

<template>
  <div class="stack tight">
    <v-progress-linear
      aria-label="Progress"
      height="8"
      :indeterminate="!current"
      :model-value="100 * (current?.fraction ?? 0)"
    />
    <p class="row muted small">
      <span class="grow">{{ current?.label || 'Starting…' }}</span>
      <span>{{ timeLeft(current?.secondsLeft) }}</span>
    </p>
  </div>
</template>
