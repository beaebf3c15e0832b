<script setup lang="ts">
import { mdiCompareHorizontal } from '@mdi/js';
import { computed, ref } from 'vue';
import { host } from '../bridge';
import NotesField from '../common/NotesField.vue';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import { attempt } from '../state/messages';
import { show } from '../state/navigation';
import { analysisById, hasResult, project } from '../state/store';
import AnalysisRow from './AnalysisRow.vue';
import { undoDelete } from './commands';

const ticked = ref<string[]>([]);
const toCompare = computed(() => ticked.value.filter((id) => hasResult(analysisById(id))));

function compare(): void {
  show({ name: 'compare', results: toCompare.value.map((analysis) => ({ analysis })) });
}

function saveNotes(notes: string): Promise<unknown> {
  return attempt(() => host.updateProject({ notes }));
}
</script>

<template>
  <div class="page stack">
    <PageHeading
      title="Analyses"
      :lead="
        project.analyses.length > 1 ? 'Tick two or more to see whether they tell one story.' : ''
      "
    >
      <v-btn
        v-if="project.analyses.length > 1"
        variant="outlined"
        :prepend-icon="mdiCompareHorizontal"
        :disabled="toCompare.length < 2"
        @click="compare"
      >
        Compare
      </v-btn>
      <v-btn color="primary" variant="flat" @click="show({ name: 'home' })">New analysis</v-btn>
    </PageHeading>
    <div role="status">
      <NoticeBox v-if="project.lastDeleted !== null">
        “{{ project.lastDeleted }}” was deleted.
        <template #actions><v-btn variant="outlined" @click="undoDelete">Undo</v-btn></template>
      </NoticeBox>
    </div>
    <p v-if="project.analyses.length === 0" class="panel muted text-center py-10">
      Nothing has been run in this project yet. Every analysis that you run is kept here.
    </p>
    <ul v-else class="panel plain-list pa-0" aria-label="Analyses">
      <AnalysisRow
        v-for="entry in project.analyses"
        :key="entry.id"
        v-model:ticked="ticked"
        :entry="entry"
      />
    </ul>
    <NotesField
      label="Project notes"
      help="Saved in the project file."
      :notes="project.notes"
      :save="saveNotes"
    />
  </div>
</template>
