<script setup lang="ts">
import { computed } from 'vue';
import type { ExtraView } from '@main/host/api';
import { SectionView } from '../common/lazy-blocks';
import WarningList from '../common/WarningList.vue';
import { exportFrom } from './exporting';
import ExportPanel from './ExportPanel.vue';
import TabbedPanel from './TabbedPanel.vue';
import VerdictPanel from './VerdictPanel.vue';

const EXPORT = { id: 'tab:export', title: 'Export' };

const { extra } = defineProps<{ extra: ExtraView; hasFiles?: boolean }>();
const source = computed(() => ({ extra: extra.id }));
</script>

<template>
  <VerdictPanel v-if="extra.document.finding" :document="extra.document" />
  <WarningList :warnings="extra.document.warnings" />
  <p class="muted small">This is not kept in the project. Use Export to keep it.</p>
  <TabbedPanel v-slot="{ active }" :tabs="[...extra.document.sections, EXPORT]">
    <ExportPanel
      v-if="active === EXPORT.id"
      :source
      :without="hasFiles ? ['model', 'recipe'] : ['files', 'model', 'recipe']"
    />
    <SectionView
      v-for="section in extra.document.sections.filter(({ id }) => id === active)"
      :key="section.id"
      :section
      :group-style="extra.document.groupStyle"
      exportable
      @export="exportFrom(source, $event)"
    />
  </TabbedPanel>
</template>
