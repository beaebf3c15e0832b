<script setup lang="ts">
import { defineAsyncComponent, onMounted, shallowRef } from 'vue';
import type { Problem } from '@main/host/api';
import { problemOf } from './bridge';
import AskDialog from './common/AskDialog.vue';
import NoticeBox from './common/NoticeBox.vue';
import ToastBar from './common/ToastBar.vue';
import HomePage from './home/HomePage.vue';
import AppBar from './project/AppBar.vue';
import { connect } from './state/connect';
import { helpIsOpen, screen } from './state/navigation';
import { draft } from './wizard/draft';

const WizardPage = defineAsyncComponent(() => import('./wizard/WizardPage.vue'));
const AnalysesPage = defineAsyncComponent(() => import('./project/AnalysesPage.vue'));
const ApplyPage = defineAsyncComponent(() => import('./results/ApplyPage.vue'));
const ComparePage = defineAsyncComponent(() => import('./results/ComparePage.vue'));
const HelpDialog = defineAsyncComponent(() => import('./help/HelpDialog.vue'));

const ready = shallowRef(false);
const failure = shallowRef<Problem | null>(null);

onMounted(async () => {
  try {
    await connect();
    ready.value = true;
  } catch (error) {
    failure.value = problemOf(error);
  }
});
</script>

<template>
  <!-- A file dropped beside its target must not make the window navigate to it. -->
  <v-app @dragover.prevent @drop.prevent>
    <template v-if="ready">
      <AppBar />
      <main class="screen">
        <WizardPage v-if="screen.name === 'wizard' && draft" :key="draft.id" />
        <AnalysesPage v-else-if="screen.name === 'analyses'" />
        <ApplyPage v-else-if="screen.name === 'apply'" :model="screen.model" />
        <ComparePage v-else-if="screen.name === 'compare'" :results="screen.results" />
        <HomePage v-else />
      </main>
      <HelpDialog v-if="helpIsOpen" @close="helpIsOpen = false" />
      <AskDialog />
      <ToastBar />
    </template>
    <main v-else-if="failure" class="page">
      <NoticeBox tone="error" title="Stratiscope could not start">{{ failure.message }}</NoticeBox>
    </main>
  </v-app>
</template>

<style scoped>
.screen {
  display: flex;
  flex: 1;
  flex-direction: column;
}
</style>
