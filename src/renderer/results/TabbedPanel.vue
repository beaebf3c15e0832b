<script setup lang="ts">
import { computed, useId, useTemplateRef, watch } from 'vue';

const { tabs } = defineProps<{ tabs: { id: string; title: string }[] }>();
/** The first tab is shown while this names none. */
const chosen = defineModel<string | null>({ default: null });

const prefix = useId();
const holder = useTemplateRef('holder');
const active = computed(() => tabs.find(({ id }) => id === chosen.value) ?? tabs[0]);

watch(chosen, () => holder.value?.scrollIntoView({ block: 'start' }), { flush: 'post' });
</script>

<template>
  <div v-if="active" ref="holder" class="tabbed">
    <v-tabs
      class="tabs"
      :model-value="active.id"
      direction="vertical"
      show-arrows="never"
      color="primary"
      density="compact"
      aria-label="Parts of the result"
      aria-orientation="vertical"
      @update:model-value="chosen = String($event)"
    >
      <v-tab v-for="{ id, title } in tabs" :id="`${prefix}-${id}`" :key="id" :value="id">
        {{ title }}
      </v-tab>
    </v-tabs>
    <div class="stack" role="tabpanel" :aria-labelledby="`${prefix}-${active.id}`">
      <h2 class="d-sr-only">{{ active.title }}</h2>
      <slot :active="active.id" />
    </div>
  </div>
</template>

<style scoped>
.tabbed {
  --room: calc(100vh - var(--bar-height) - var(--steps-height) - var(--footer-height) - 24px);
  display: grid;
  min-height: var(--room);
  grid-template-columns: 180px minmax(0, 1fr);
  gap: 20px;
}
.tabs {
  position: sticky;
  top: calc(var(--bar-height) + var(--steps-height) + 12px);
  max-height: var(--room);
  align-self: start;
}
.tabs :deep(.v-tab) {
  height: auto;
  min-height: 32px;
  padding: 6px 12px;
  outline-offset: -2px;
}
.tabs :deep(.v-tab--selected) {
  background: var(--tint);
}
.tabs :deep(.v-btn__content) {
  text-align: left;
  white-space: normal;
}
</style>
