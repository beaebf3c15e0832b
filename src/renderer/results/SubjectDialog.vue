<script setup lang="ts">
import { ref } from 'vue';
import type { ResultRef, ResultView } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import { SectionView } from '../common/lazy-blocks';
import ModalForm from '../common/ModalForm.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { useRequest } from '../state/requests';

const { result, first } = defineProps<{
  result: ResultRef;
  view: ResultView;
  first: string | null;
}>();
defineEmits<{ close: [] }>();

const subject = ref(first);
const description = useRequest(
  () => (subject.value ? { ...result, subject: subject.value } : null),
  (request) => host.describeSubject(request),
);
</script>

<template>
  <ModalForm title="One patient" :width="860" close-label="Close" @close="$emit('close')">
    <v-autocomplete
      v-model="subject"
      label="Patient"
      :items="view.document.subjectIds"
      max-width="320"
      auto-select-first
    />
    <BusyLine v-if="description.busy" label="Drawing…" />
    <ProblemNotice v-else-if="description.problem" :problem="description.problem" />
    <SectionView
      v-else-if="description.value"
      :section="description.value"
      :group-style="view.document.groupStyle"
    />
  </ModalForm>
</template>
