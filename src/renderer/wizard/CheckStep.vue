<script setup lang="ts">
import { computed, shallowRef } from 'vue';
import type { OptionValues } from '@core/data/options';
import type { DataCheck } from '@main/host/api';
import BusyLine from '../common/BusyLine.vue';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import SectionList from '../common/SectionList.vue';
import WarningList from '../common/WarningList.vue';
import { counted } from '../common/words';
import CohortConditions from '../files/CohortConditions.vue';
import SampleMatching from '../files/SampleMatching.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import type { Request } from '../state/requests';
import { catalogue } from '../state/store';
import { goTo, setConditions, setSources, useDraft } from './draft';
import StepFrame from './StepFrame.vue';
import TechnicalQuestion from './TechnicalQuestion.vue';

const IDS_LISTED = 8;

const { check } = defineProps<{ check: Request<DataCheck> }>();
const draft = useDraft();

const matching = computed({
  get: () => draft.sources.matching,
  set: (next: OptionValues) => setSources(draft, { ...draft.sources, matching: next }),
});

const selection = shallowRef<string[]>([]);

function leaveOutSelected(): void {
  const already = draft.preparation?.excludeSamples;
  const ids = [...(Array.isArray(already) ? already.map(String) : []), ...selection.value];
  draft.preparation = { ...draft.preparation, excludeSamples: [...new Set(ids)] };
  goTo(draft, 'prepare');
}

const waiting = computed(() => {
  if (check.busy) return 'Looking at the data…';
  return check.value ? null : 'Settle the problem above, or go back and change the files.';
});
</script>

<template>
  <StepFrame :waiting="waiting">
    <PageHeading
      title="Check the data"
      lead="Does this look like your study? If not, go back and change how the file is read."
    />
    <CohortConditions :sources="draft.sources" @change="setConditions(draft, $event)" />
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
      <TechnicalQuestion
        v-if="!draft.family.methodFirst && check.value.columns.length > 1"
        :columns="check.value.columns"
      />
      <SectionList
        v-if="!check.busy"
        v-model:selection="selection"
        :sections="check.value.sections"
        :annotations="check.value.annotations"
      />
      <NoticeBox v-if="selection.length > 0" class="selected">
        Selected: {{ selection.slice(0, IDS_LISTED).join(', ')
        }}{{ selection.length > IDS_LISTED ? ', …' : '' }}
        <template #actions>
          <v-btn variant="outlined" @click="leaveOutSelected">
            Leave out {{ counted(selection.length, 'sample') }}
          </v-btn>
        </template>
      </NoticeBox>
    </template>
  </StepFrame>
</template>

<style scoped>
.selected {
  position: sticky;
  bottom: calc(var(--footer-height) + 8px);
  align-items: center;
}
</style>
