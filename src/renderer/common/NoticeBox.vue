<script setup lang="ts">
import {
  mdiAlertCircleOutline,
  mdiAlertOutline,
  mdiCheckCircleOutline,
  mdiHelpCircleOutline,
  mdiInformationOutline,
} from '@mdi/js';

const TONES = {
  info: { icon: mdiInformationOutline, colour: 'info' },
  question: { icon: mdiHelpCircleOutline, colour: 'info' },
  success: { icon: mdiCheckCircleOutline, colour: 'success' },
  warning: { icon: mdiAlertOutline, colour: 'warning' },
  error: { icon: mdiAlertCircleOutline, colour: 'error' },
};

const { tone = 'info', title = '' } = defineProps<{ tone?: keyof typeof TONES; title?: string }>();
</script>

<template>
  <div
    class="notice"
    :role="tone === 'error' || tone === 'question' ? 'alert' : 'note'"
    :style="{ '--tone': `var(--v-theme-${TONES[tone].colour})` }"
  >
    <v-icon :icon="TONES[tone].icon" :color="TONES[tone].colour" size="22" />
    <div class="grow stack tight">
      <div>
        <strong v-if="title" class="d-block">{{ title }}</strong>
        <slot />
      </div>
      <slot name="below" />
    </div>
    <div v-if="$slots.actions" class="row align-self-center"><slot name="actions" /></div>
  </div>
</template>

<style scoped>
.notice {
  display: flex;
  gap: 12px;
  padding: 12px 16px;
  border: 1px solid rgba(var(--tone), 0.3);
  border-radius: 10px;
  background: color-mix(in srgb, rgb(var(--tone)) 7%, rgb(var(--v-theme-surface)));
  overflow-wrap: anywhere;
}
strong {
  font-weight: 600;
}
</style>
