<script setup lang="ts">
import { mdiMagnify } from '@mdi/js';
import { computed, ref } from 'vue';
import ModalForm from '../common/ModalForm.vue';
import { catalogue, methodsOf } from '../state/store';
import { GLOSSARY } from './glossary';
import { TOPICS } from './topics';

defineEmits<{ close: [] }>();

const part = ref<'guide' | 'methods' | 'glossary'>('guide');
const search = ref('');

const entries = {
  guide: TOPICS,
  methods: catalogue.value.families.flatMap((family) =>
    methodsOf(family).map(({ title, question, whenToUse, references }) => ({
      title: `${family.title}: ${title}`,
      paragraphs: [`${question} ${whenToUse}`, ...references.slice(0, 1)],
    })),
  ),
  glossary: Object.entries(GLOSSARY).map(([title, meaning]) => ({ title, paragraphs: [meaning] })),
};

const shown = computed(() => {
  const sought = search.value.trim().toLowerCase();
  if (sought === '') return entries[part.value];
  return [...entries.glossary, ...entries.guide, ...entries.methods].filter(
    ({ title, paragraphs }) => [title, ...paragraphs].join(' ').toLowerCase().includes(sought),
  );
});
</script>

<template>
  <ModalForm title="Help" :width="780" close-label="Close" @close="$emit('close')">
    <div class="row ga-4">
      <v-tabs v-model="part" class="grow" color="primary" density="compact" @click="search = ''">
        <v-tab value="guide">Guide</v-tab>
        <v-tab value="methods">Methods</v-tab>
        <v-tab value="glossary">Glossary</v-tab>
      </v-tabs>
      <v-text-field
        v-model="search"
        type="search"
        label="Search the help"
        :prepend-inner-icon="mdiMagnify"
        max-width="280"
      />
    </div>
    <div :key="part" class="stack entries" tabindex="0" role="region" aria-label="Help text">
      <section v-for="{ title, paragraphs } in shown" :key="title" class="stack ga-1">
        <h3>{{ title }}</h3>
        <p v-for="paragraph in paragraphs" :key="paragraph">{{ paragraph }}</p>
      </section>
      <p v-if="shown.length === 0" class="muted">Nothing in the help mentions that.</p>
      <p class="muted small">Stratiscope {{ catalogue.version }}</p>
    </div>
  </ModalForm>
</template>

<style scoped>
.entries {
  height: 56vh;
  padding-right: 8px;
  overflow-y: auto;
  font-size: 0.95rem;
}
</style>
