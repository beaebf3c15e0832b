<script setup lang="ts">
import type { Section } from '@core/analysis/sections';
import type { Annotations } from '@core/report/document';
import { SectionView } from './lazy-blocks';

const { annotations = undefined } = defineProps<{
  sections: Section[];
  annotations?: Annotations;
  outdated?: boolean;
}>();
/** Sample ids. */
const selection = defineModel<string[]>('selection', { default: () => [] });
</script>

<template>
  <section v-for="section in sections" :key="section.id" class="stack tight" :class="{ outdated }">
    <h2>{{ section.title }}</h2>
    <SectionView v-model:selection="selection" :section :annotations />
  </section>
</template>
