<script setup lang="ts">
import { computed } from 'vue';
import { isEmpty } from '@core/data/option-values';
import type { OptionSpec, OptionValue } from '@core/data/options';
import type { PreparationAdvice } from '@core/data/prepare/types';

const {
  suggestion,
  spec,
  value = null,
} = defineProps<{
  suggestion: PreparationAdvice['suggestions'][number];
  spec: OptionSpec;
  value?: OptionValue;
  effect: string;
}>();
defineEmits<{ change: [value: OptionValue] }>();

const ticked = computed(() => !isEmpty(value) && value !== spec.default);

const label = computed(() => {
  const shown = ticked.value ? value : suggestion.value;
  if (spec.type === 'boolean') return spec.label;
  const choice = spec.type === 'choice' && spec.choices.find((offer) => offer.value === shown);
  return `${spec.label}: ${choice ? choice.label : shown?.toLocaleString('en-GB')}`;
});
</script>

<template>
  <div>
    <v-checkbox
      class="font-weight-medium"
      :model-value="ticked"
      :label="label"
      @update:model-value="$emit('change', $event ? suggestion.value : spec.default)"
    />
    <div class="detail">
      <p class="muted">{{ suggestion.reason }}</p>
      <p v-if="ticked && effect"><strong>Effect:</strong> {{ effect }}</p>
    </div>
  </div>
</template>

<style scoped>
.detail {
  margin: -6px 0 0 28px;
}
</style>
