<script setup lang="ts">
import { mdiHelpCircleOutline, mdiMenuDown, mdiWeatherNight, mdiWeatherSunny } from '@mdi/js';
import { computed, watchEffect } from 'vue';
import ActionMenu from '../common/ActionMenu.vue';
import { helpIsOpen, screen, show } from '../state/navigation';
import { catalogue, isWorking, project } from '../state/store';
import { isDark, toggleTheme } from '../theme';
import { draft } from '../wizard/draft';
import { chooseProject, newProject, renameProject, saveProject } from './commands';

const places = computed(() => [
  { name: 'home' as const, title: 'Home' },
  ...(draft.value ? [{ name: 'wizard' as const, title: 'Current analysis' }] : []),
  { name: 'analyses' as const, title: `Analyses (${project.value.analyses.length})` },
]);

const commands = [
  { title: 'New project', run: newProject },
  { title: 'Open a project…', run: chooseProject },
  { title: 'Rename the project…', run: renameProject },
  { title: catalogue.value.desktop ? 'Save as…' : 'Download a copy', run: () => saveProject(true) },
];

watchEffect(() => (document.title = `${project.value.name} – Stratiscope`));
</script>

<template>
  <header class="bar">
    <img src="../logo.svg" alt="" width="28" height="28" />
    <span class="brand">Stratiscope</span>
    <nav class="row flex-nowrap ga-1" aria-label="Main">
      <v-btn
        v-for="{ name, title } in places"
        :key="name"
        :variant="screen.name === name ? 'tonal' : 'text'"
        :color="screen.name === name ? 'primary' : undefined"
        :aria-current="screen.name === name ? 'page' : undefined"
        @click="show({ name })"
      >
        {{ title }}
      </v-btn>
      <v-progress-circular
        v-if="project.analyses.some(isWorking)"
        indeterminate
        size="16"
        width="2"
        color="primary"
        aria-label="An analysis is running"
      />
    </nav>
    <span class="grow" />
    <ActionMenu :actions="commands" :append-icon="mdiMenuDown" :title="project.location">
      <span class="d-sr-only">Project: </span>
      <span class="text-truncate name">{{ project.name }}</span>
    </ActionMenu>
    <span v-if="project.unsaved" class="muted small text-no-wrap">Not saved</span>
    <v-btn variant="outlined" @click="saveProject(false)">Save</v-btn>
    <v-btn
      :icon="isDark() ? mdiWeatherSunny : mdiWeatherNight"
      density="comfortable"
      aria-label="Switch between light and dark"
      title="Switch between light and dark"
      @click="toggleTheme"
    />
    <v-btn :prepend-icon="mdiHelpCircleOutline" @click="helpIsOpen = true">Help</v-btn>
  </header>
</template>

<style scoped>
.bar {
  position: sticky;
  z-index: 6;
  top: 0;
  display: flex;
  height: var(--bar-height);
  flex: none;
  align-items: center;
  gap: 8px;
  padding: 0 12px 0 20px;
  border-bottom: var(--line);
  background: rgb(var(--v-theme-surface));
}
.brand {
  margin-right: 16px;
  font-size: 1.1rem;
  font-weight: 650;
  letter-spacing: -0.02em;
}
.name {
  max-width: 16vw;
}
</style>
