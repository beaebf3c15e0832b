<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue';

defineProps<{ title: string; lead?: string }>();
const heading = useTemplateRef('heading');

// Each screen starts at its heading, for the keyboard and for screen readers.
onMounted(() => {
  window.scrollTo(0, 0);
  heading.value?.focus({ preventScroll: true });
});
</script>

<template>
  <div class="row">
    <div class="grow">
      <h1 ref="heading" tabindex="-1">{{ title }}</h1>
      <p v-if="lead" class="muted mt-1">{{ lead }}</p>
    </div>
    <slot />
  </div>
</template>
