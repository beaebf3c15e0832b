<script setup lang="ts">
import type { Section } from '@core/analysis/sections';
import type { Annotations, ExportRequest, FigureLabels, GroupStyle } from '@core/report/document';
import { mdiAlertOutline, mdiInformationOutline } from '@mdi/js';
import { computed, getCurrentInstance, toRaw } from 'vue';
import FigureView from './FigureView.vue';
import ResultTableView from './ResultTableView.vue';

const props = defineProps<{
  section: Section;
  groupStyle?: GroupStyle;
  /** By figure id. */
  figureLabels?: Record<string, FigureLabels>;
  annotations?: Annotations;
  exportable?: boolean;
}>();

const emit = defineEmits<{
  subject: [id: string];
  export: [request: ExportRequest];
  labels: [blockId: string, labels: FigureLabels];
}>();

const ICONS = { note: mdiInformationOutline, warning: mdiAlertOutline };

/** Sample ids. */
const selected = defineModel<string[]>('selection', { default: () => [] });
// Ids look like links only where a click on one leads somewhere.
const opensSubjects = Boolean(getCurrentInstance()?.vnode.props?.onSubject);
const blocks = computed(() => toRaw(props.section).blocks);
</script>

<template>
  <div class="section-view">
    <template v-for="(block, at) in blocks" :key="block.type === 'paragraph' ? at : block.id">
      <ResultTableView
        v-if="block.type === 'table'"
        :table="block"
        :selection="selected"
        :exportable="exportable"
        :opens-subjects="opensSubjects"
        @subject="emit('subject', $event)"
        @export="emit('export', $event)"
      />
      <FigureView
        v-else-if="block.type === 'figure'"
        v-model:selection="selected"
        :figure="block"
        :group-style="groupStyle"
        :labels="figureLabels?.[block.id]"
        :annotations="annotations"
        :exportable="exportable"
        @subject="emit('subject', $event)"
        @export="emit('export', $event)"
        @labels="emit('labels', block.id, $event)"
      />
      <p v-else :class="['prose', block.tone]">
        <v-icon
          v-if="block.tone"
          :icon="ICONS[block.tone]"
          :color="block.tone === 'note' ? 'info' : 'warning'"
          size="20"
        />
        <span>{{ block.text }}</span>
      </p>
    </template>
  </div>
</template>

<style scoped>
.section-view {
  display: flex;
  flex-direction: column;
  gap: 20px;
  min-width: 0;
}
.prose {
  display: flex;
  gap: 10px;
  max-width: 90ch;
  margin: 0;
  overflow-wrap: anywhere;
}
.note,
.warning {
  padding: 10px 14px;
  border-radius: 8px;
  font-size: 0.9rem;
}
.note {
  background: rgba(var(--v-theme-info), 0.09);
}
.warning {
  background: rgba(var(--v-theme-warning), 0.13);
}
</style>
