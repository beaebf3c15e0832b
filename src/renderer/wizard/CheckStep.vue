<script setup lang="ts">
import { computed } from 'vue';
import type { OptionValues } from '@core/data/options';
import type { DataCheck } from '@main/host/api';
import BusyLine from '../common/BusyLine.vue';
import PageHeading from '../common/PageHeading.vue';
import SectionList from '../common/SectionList.vue';
import WarningList from '../common/WarningList.vue';
import SampleMatching from '../files/SampleMatching.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import type { Request } from '../state/requests';
import { catalogue } from '../state/store';
import { setSources, useDraft } from './draft';
import StepFrame from './StepFrame.vue';

const { check } = defineProps<{ check: Request<DataCheck> }>();
const draft = useDraft();

const matching = computed({
  get: () => draft.sources.matching,
  set: (next: OptionValues) => setSources(draft, { ...draft.sources, matching: next }),
});

const waiting = computed(() => {
  if (check.busy) return 'Looking at the data…';
  return check.value ? null : 'Settle the problem above, or go back and change the files.';
});
</script>

<template>
  <StepFrame :waiting="waiting">
    <PageHeading
      title="Check the data"
      lead="Do the sizes and pictures look like your study? If not, go back and change how the file is read."
    />
    <BusyLine v-if="check.busy" label="Looking at the data…" reading />
    <ProblemNotice
      v-if="check.problem"
      v-model="matching"
      :problem="check.problem"
      :specs="catalogue.matchingOptions"
      :retry="check.retry"
    />
    <template v-if="check.value">
      <WarningList :warnings="check.value.warnings" />
      <SampleMatching v-if="check.value.match" v-model="matching" :match="check.value.match" />
      <SectionList v-if="!check.busy" :sections="check.value.sections" />
    </template>
  </StepFrame>
</template>
