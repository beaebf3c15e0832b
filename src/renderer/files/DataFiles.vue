<script setup lang="ts">
import { computed, ref, shallowReactive, watchEffect } from 'vue';
import type { Shape } from '@core/data/dataset';
import { INPUT_ROLES, inputsIn, type InputRole } from '@core/data/inputs';
import type { FileSummary } from '@main/host/api';
import FoldOut from '../common/FoldOut.vue';
import { project } from '../state/store';
import FileSlot from './FileSlot.vue';
import type { Sources } from './sources';

const WORDING = {
  matrix: {
    choice: 'A matrix: many features, such as genes, measured in each sample',
    title: 'Data matrix',
    help: 'Genes or other features by samples. CSV, text, Excel, R, SPSS, Stata, SAS, GEO, GCT, featureCounts or MaxQuant, zipped or not.',
    clinicalTitle: 'Clinical table',
    clinicalHelp:
      'A sample sheet: one row per sample, with its id and, say, its diagnosis or outcome.',
  },
  table: {
    choice: 'A table: one row per visit or record, with named columns',
    title: 'Data table',
    help: 'One row per visit or record, or a column per visit. CSV, text or Excel, zipped or not.',
    clinicalTitle: 'Patient table',
    clinicalHelp: 'One row per patient, if their characteristics are kept in a file of their own.',
  },
};

const { needsClinical } = defineProps<{ shapes: Shape[]; needsClinical?: boolean }>();
const sources = defineModel<Sources>({ required: true });
/** `waiting` says what stands in the way of going on, or is null when every file has been read. */
const emit = defineEmits<{ waiting: [reason: string | null] }>();

const summaries = shallowReactive<Partial<Record<InputRole, FileSummary | null>>>({});
const failed = shallowReactive<Partial<Record<InputRole, boolean>>>({});
const wording = computed(() => WORDING[sources.value.shape]);
const platformIsOpen = ref(sources.value.platform !== undefined);

function change(changes: Partial<Sources>): void {
  sources.value = { ...sources.value, ...changes };
}

const addedNames = computed({
  get: () => sources.value.addedColumns.map((column) => column.name),
  set: (names) =>
    change({ addedColumns: onOffer.value.filter(({ name }) => names.includes(name)) }),
});
const onOffer = computed(() => {
  const all = [...sources.value.addedColumns, ...project.value.savedColumns];
  return [...new Map(all.map((column) => [column.name, column])).values()];
});

const lacksClinical = computed(
  () => needsClinical && !sources.value.clinical && !summaries.data?.hasOwnClinical,
);

watchEffect(() => {
  const unread = INPUT_ROLES.find(({ role }) => sources.value[role] && !summaries[role])?.role;
  const name = unread && inputsIn(sources.value, unread)[0].file.name;
  if (!sources.value.data) emit('waiting', 'Choose a data file to go on.');
  else if (name)
    emit(
      'waiting',
      failed[unread] ? `Settle the problem with ${name}, or replace it.` : `Reading ${name}…`,
    );
  else emit('waiting', lacksClinical.value ? 'Add the clinical table to go on.' : null);
});
</script>

<template>
  <v-radio-group
    v-if="shapes.length > 1"
    class="flex-grow-0"
    :model-value="sources.shape"
    aria-label="What the data file holds"
    @update:model-value="change({ shape: $event as Shape, platform: undefined })"
  >
    <v-radio v-for="shape in shapes" :key="shape" :value="shape" :label="WORDING[shape].choice" />
  </v-radio-group>
  <FileSlot
    :model-value="sources.data"
    :title="wording.title"
    :help="wording.help"
    :shape="sources.shape"
    :clinical="sources.shape === 'matrix' && summaries.clinical ? sources.clinical : undefined"
    @update:model-value="change({ data: $event })"
    @read="summaries.data = $event"
    @failed="failed.data = $event"
  />
  <FileSlot
    :model-value="sources.clinical"
    :title="wording.clinicalTitle"
    :help="
      summaries.data?.hasOwnClinical
        ? 'Your data file already describes its samples, so you may not need one.'
        : wording.clinicalHelp
    "
    shape="table"
    :optional="!lacksClinical"
    @update:model-value="change({ clinical: $event })"
    @read="summaries.clinical = $event"
    @failed="failed.clinical = $event"
  />
  <div
    v-if="sources.data && onOffer.length > 0"
    class="panel"
    role="group"
    aria-labelledby="saved-groups"
  >
    <h2 id="saved-groups">Groups from earlier analyses</h2>
    <p class="muted">Tick any to use it as one more clinical column.</p>
    <v-checkbox
      v-for="column in onOffer"
      :key="column.name"
      v-model="addedNames"
      :value="column.name"
      :label="column.name"
    />
  </div>
  <FoldOut
    v-if="sources.shape === 'matrix'"
    v-model:open="platformIsOpen"
    title="My features are probes, not gene names"
  >
    <FileSlot
      :model-value="sources.platform"
      title="Platform table"
      help="The array's annotation table, which gives the gene symbol of each probe."
      shape="platform"
      optional
      @update:model-value="change({ platform: $event })"
      @read="summaries.platform = $event"
      @failed="failed.platform = $event"
    />
  </FoldOut>
</template>
