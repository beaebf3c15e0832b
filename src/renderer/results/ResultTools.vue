<script setup lang="ts">
import { mdiMenuDown } from '@mdi/js';
import { computed, ref } from 'vue';
import type { AnalysisEntry, ResultRef, ResultView } from '@main/host/api';
import { host } from '../bridge';
import ActionMenu, { type MenuAction } from '../common/ActionMenu.vue';
import { renameAnalysis } from '../project/commands';
import { askForName, attempt, notify } from '../state/messages';
import { show } from '../state/navigation';
import { methodById } from '../state/store';
import { useDraft } from '../wizard/draft';
import EnrichmentDialog from './EnrichmentDialog.vue';
import GroupStyleDialog from './GroupStyleDialog.vue';
import SurvivalDialog from './SurvivalDialog.vue';

const { entry, view, result } = defineProps<{
  entry: AnalysisEntry;
  view: ResultView;
  result: ResultRef;
}>();
/** `added`: the report has a new or changed section. */
const emit = defineEmits<{ added: []; findSubject: [] }>();

const draft = useDraft();
const dialog = ref<'style' | 'enrichment' | 'survival' | null>(null);

async function saveAsColumn(): Promise<void> {
  const text = 'The next analysis can then use these groups like any clinical column.';
  const name = await askForName({ title: 'Save the groups as a column', text }, entry.name);
  if (!name) return;
  await attempt(async () => {
    await host.saveGroupsAsColumn({ ...result, name });
    notify({ text: `Saved. To use “${name}”, tick it on the Data step of your next analysis.` });
  });
}

function apply(): void {
  const { method, options, shape, where } = entry.spec;
  show({
    name: 'apply',
    model: { name: entry.name, source: result, method, options, shape, where },
  });
}

const when = (condition: boolean, action: MenuAction) => (condition ? [action] : []);

const interpretations = computed(() => [
  ...when(view.hasMatrix, {
    title: 'Gene-set enrichment…',
    subtitle: 'Which biological processes do the genes belong to?',
    run: () => (dialog.value = 'enrichment'),
  }),
  ...when(view.hasGroups || Boolean(view.biclusters?.length), {
    title: 'Survival by group, or another outcome…',
    subtitle: 'Do the groups differ in an outcome, also after adjusting for covariates?',
    run: () => (dialog.value = 'survival'),
  }),
  ...when(view.describesSubjects, {
    title: 'Look up a patient…',
    subtitle: "One patient's own data beside the groups.",
    run: () => emit('findSubject'),
  }),
]);

const edits = computed(() => [
  { title: 'Rename the analysis…', run: () => renameAnalysis(entry) },
  ...when(view.hasGroups, {
    title: 'Rename and recolour the groups…',
    run: () => (dialog.value = 'style'),
  }),
  ...when(view.hasGroups, { title: 'Save the groups as a column…', run: saveAsColumn }),
]);

function added(): void {
  dialog.value = null;
  emit('added');
}
</script>

<template>
  <ActionMenu
    v-if="interpretations.length > 0"
    :actions="interpretations"
    variant="outlined"
    :append-icon="mdiMenuDown"
  >
    Interpret
  </ActionMenu>
  <v-btn v-if="methodById(entry.spec.method)?.canPredict" variant="outlined" @click="apply">
    Apply to new patients
  </v-btn>
  <ActionMenu :actions="edits" variant="outlined" :append-icon="mdiMenuDown">Edit</ActionMenu>
  <GroupStyleDialog
    v-if="dialog === 'style'"
    :entry
    :current="view.document.groupStyle"
    :k="view.k"
    @close="dialog = null"
  />
  <EnrichmentDialog
    v-else-if="dialog === 'enrichment'"
    :result
    @close="dialog = null"
    @added="added"
  />
  <SurvivalDialog
    v-else-if="dialog === 'survival'"
    :entry
    :view
    :result
    :family="draft.family"
    @close="dialog = null"
    @added="added"
  />
</template>
