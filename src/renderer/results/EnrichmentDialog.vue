<script setup lang="ts">
import { computed, ref, shallowRef, watchEffect } from 'vue';
import type { FileRef, FileSummary, InputSpec, ResultRef } from '@main/host/api';
import { host } from '../bridge';
import ModalForm from '../common/ModalForm.vue';
import NoticeBox from '../common/NoticeBox.vue';
import DropZone from '../files/DropZone.vue';
import FileSlot from '../files/FileSlot.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { useAction } from '../state/requests';

const { result } = defineProps<{ result: ResultRef }>();
const emit = defineEmits<{ close: []; added: [] }>();

const source = ref<'bundled' | 'file'>('bundled');
const geneSets = shallowRef<FileRef>();
const platform = shallowRef<InputSpec>();
const platformSummary = shallowRef<FileSummary | null>(null);

const enriching = useAction(async () => {
  const ownSets = source.value === 'file' ? geneSets.value : undefined;
  await host.enrich({ ...result, geneSets: ownSets, platform: platform.value });
  emit('added');
});

const needsPlatform = computed(() => enriching.problem?.code === 'needs-platform');
const asksForPlatform = ref(false);
watchEffect(() => {
  asksForPlatform.value ||= needsPlatform.value || enriching.problem?.code === 'no-genes-matched';
});

const isComplete = computed(
  () =>
    (source.value === 'bundled' || geneSets.value) && (!platform.value || platformSummary.value),
);
</script>

<template>
  <ModalForm
    title="Gene-set enrichment"
    :width="760"
    @close="$emit('close')"
    @submit="enriching.run"
  >
    <p>
      Finds the biological processes that are over-represented among this result's genes, compared
      with all the genes that were analysed, and scores each sample for them. Mouse and rat genes
      are read as their human orthologues.
    </p>
    <v-radio-group v-model="source" aria-label="Gene sets">
      <v-radio value="bundled" label="Human Gene Ontology, which comes with Stratiscope" />
      <v-radio value="file" label="My own gene sets, from a GMT file" />
    </v-radio-group>
    <DropZone
      v-if="source === 'file'"
      title="Gene sets"
      help="A GMT file, such as from MSigDB or Reactome."
      :file="geneSets"
      @change="geneSets = $event"
    />
    <NoticeBox v-if="needsPlatform" tone="question" title="Which gene does each probe measure?">
      {{ enriching.problem?.message }}
    </NoticeBox>
    <ProblemNotice v-else-if="enriching.problem" :problem="enriching.problem" />
    <FileSlot
      v-if="asksForPlatform"
      v-model="platform"
      title="Platform table"
      help="The array's annotation table, from GEO or its maker."
      shape="platform"
      @read="platformSummary = $event"
    />
    <template #actions>
      <v-btn
        type="submit"
        color="primary"
        variant="flat"
        :loading="enriching.busy"
        :disabled="!isComplete"
      >
        Add to the result
      </v-btn>
    </template>
  </ModalForm>
</template>
