<script setup lang="ts">
import type { Section } from '@core/analysis/sections';
import { SectionView } from './lazy-blocks';

defineProps<{ sections: Section[]; outdated?: boolean }>();
</script>

<template>
  <section v-for="section in sections" :key="section.id" class="stack tight" :class="{ outdated }">
    <h2>{{ section.title }}</h2>
    <SectionView :section="section" />
  </section>
</template>
