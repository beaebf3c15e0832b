<script setup lang="ts">
import type { Tip } from '@core/report/view/series';

/** `x` and `y` are within a positioned parent of the given width. */
defineProps<{ tip: Tip; x: number; y: number; width: number }>();
</script>

<template>
  <div
    class="chart-tip"
    :style="{
      top: `${y + 14}px`,
      ...(x > width / 2 ? { right: `${width - x + 12}px` } : { left: `${x + 12}px` }),
    }"
  >
    <strong v-if="tip.title">{{ tip.title }}</strong>
    <div v-for="(line, at) in tip.lines" :key="at">{{ line }}</div>
  </div>
</template>

<style scoped>
.chart-tip {
  position: absolute;
  z-index: 5;
  width: max-content;
  max-width: 300px;
  padding: 6px 10px;
  border: 1px solid rgba(var(--v-border-color), 0.25);
  border-radius: 6px;
  background: rgb(var(--v-theme-surface));
  box-shadow: 0 2px 10px rgb(0 0 0 / 18%);
  font-size: 0.78rem;
  line-height: 1.45;
  overflow-wrap: anywhere;
  pointer-events: none;
}
</style>
