<script setup lang="ts">
import { computed, shallowRef } from 'vue';
import type { FigureLabels } from '@core/report/document';
import type { AnalysisEntry, ResultRef, ResultView } from '@main/host/api';
import { SectionView } from '../common/lazy-blocks';
import NotesField from '../common/NotesField.vue';
import { updateAnalysis } from '../project/commands';
import BiclusterExplorer from './BiclusterExplorer.vue';
import { exportFrom } from './exporting';
import HeatmapExplorer from './HeatmapExplorer.vue';
import MethodsText from './MethodsText.vue';
import TabbedPanel from './TabbedPanel.vue';

// The colon keeps these apart from the ids of sections.
const EXPLORER = { id: 'tab:explorer', title: 'Explore biclusters' };
const HEATMAP = { id: 'tab:heatmap', title: 'Heatmap explorer' };
const METHODS = { id: 'tab:methods', title: 'Methods text' };
const NOTES = { id: 'tab:notes', title: 'Notes' };

const { entry, view } = defineProps<{
  entry: AnalysisEntry;
  view: ResultView;
  result: ResultRef;
}>();
const tab = defineModel<string | null>('tab', { required: true });
defineEmits<{ subject: [id: string] }>();

/** Samples picked in one figure stay marked in the others. */
const selection = shallowRef<string[]>([]);

const tabs = computed(() => {
  const { sections } = view.document;
  if (view.biclusters?.length) return [EXPLORER, ...sections, METHODS, NOTES];
  return [...sections, ...(view.hasMatrix ? [HEATMAP] : []), METHODS, NOTES];
});

function sectionsWithId(id: string) {
  return view.document.sections.filter((section) => section.id === id);
}

function relabel(figure: string, labels: FigureLabels): void {
  void updateAnalysis({ id: entry.id, figureLabels: { ...entry.figureLabels, [figure]: labels } });
}
</script>

<template>
  <TabbedPanel v-slot="{ active }" v-model="tab" :tabs>
    <BiclusterExplorer
      v-if="active === EXPLORER.id && view.biclusters"
      :key="view.k"
      v-model:selection="selection"
      :biclusters="view.biclusters"
      :result
      :view
    />
    <HeatmapExplorer
      v-else-if="active === HEATMAP.id"
      v-model:selection="selection"
      :result
      :view
    />
    <MethodsText v-else-if="active === METHODS.id" :document="view.document" />
    <NotesField
      v-else-if="active === NOTES.id"
      label="Your notes on this analysis"
      help="Saved in the project, and printed in the report."
      :notes="entry.notes"
      :save="(notes) => updateAnalysis({ id: entry.id, notes })"
    />
    <SectionView
      v-for="section in sectionsWithId(active)"
      :key="section.id"
      v-model:selection="selection"
      :section
      :group-style="view.document.groupStyle"
      :figure-labels="entry.figureLabels"
      :annotations="view.annotations"
      exportable
      v-on="view.describesSubjects ? { subject: (id: string) => $emit('subject', id) } : {}"
      @export="exportFrom(result, $event)"
      @labels="relabel"
    />
  </TabbedPanel>
</template>
