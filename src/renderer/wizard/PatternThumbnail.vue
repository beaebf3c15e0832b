<script setup lang="ts">
defineProps<{ pattern: string[] }>();
</script>

<template>
  <svg
    :viewBox="`0 0 ${pattern[0].length} ${pattern.length}`"
    preserveAspectRatio="none"
    shape-rendering="crispEdges"
    aria-hidden="true"
  >
    <template v-for="(digits, y) in pattern" :key="y">
      <rect
        v-for="(digit, x) in digits"
        :key="x"
        :x="x"
        :y="y"
        width="1"
        height="1"
        :opacity="Number(digit) / 9"
      />
    </template>
  </svg>
</template>

<style scoped>
svg {
  width: 64px;
  height: 52px;
  flex: none;
  border-radius: 6px;
  background: rgb(var(--v-theme-surface-light));
  fill: rgb(var(--v-theme-primary));
}
</style>
