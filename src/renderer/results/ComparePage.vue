<script setup lang="ts">
import { mdiArrowLeft } from '@mdi/js';
import type { ResultRef } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import PageHeading from '../common/PageHeading.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { show } from '../state/navigation';
import { useRequest } from '../state/requests';
import ExtraResult from './ExtraResult.vue';

const { results } = defineProps<{ results: ResultRef[] }>();
const comparison = useRequest(
  () => ({ results }),
  (request) => host.compare(request),
);
</script>

<template>
  <div class="page wide stack">
    <PageHeading title="Comparison" :lead="comparison.value?.document.subtitle">
      <v-btn variant="outlined" :prepend-icon="mdiArrowLeft" @click="show({ name: 'analyses' })">
        Back to the analyses
      </v-btn>
    </PageHeading>
    <ProblemNotice
      v-if="comparison.problem"
      :problem="comparison.problem"
      :retry="comparison.retry"
    />
    <ExtraResult v-else-if="comparison.value" :extra="comparison.value" />
    <BusyLine v-else label="Comparing…" />
  </div>
</template>
