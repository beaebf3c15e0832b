<script setup lang="ts">
defineProps<{ title: string }>();
</script>

<template>
  <div class="block-card" role="group" :aria-label="title">
    <div class="head">
      <strong class="title">{{ title }}</strong>
      <slot name="tools" />
    </div>
    <slot />
    <div v-if="$slots.notes" class="notes"><slot name="notes" /></div>
  </div>
</template>

<style scoped>
.block-card {
  min-width: 0;
  padding: 12px 16px 14px;
  border: 1px solid rgba(var(--v-border-color), var(--v-border-opacity));
  border-radius: 10px;
  background: rgb(var(--v-theme-surface));
  color: rgb(var(--v-theme-on-surface));
}
.head {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 6px 8px;
  min-height: 36px;
  margin-bottom: 8px;
}
.title {
  flex: 1 1 220px;
  font-weight: 600;
  overflow-wrap: anywhere;
}
.notes {
  max-width: 110ch;
  color: rgba(var(--v-theme-on-surface), 0.76);
  font-size: 0.8125rem;
  line-height: 1.5;
  overflow-wrap: anywhere;
}
.notes :deep(p) {
  margin: 8px 0 0;
}
</style>
