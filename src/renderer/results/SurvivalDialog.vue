<script setup lang="ts">
import { computed, ref } from 'vue';
import type { FamilyInfo } from '@core/analysis/families';
import { isEmpty, valuesInUse } from '@core/data/option-values';
import type { OptionValues } from '@core/data/options';
import type { AnalysisEntry, ResultRef, ResultView } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import ModalForm from '../common/ModalForm.vue';
import NoticeBox from '../common/NoticeBox.vue';
import { unprepared } from '../files/sources';
import OptionForm from '../options/OptionForm.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { stillToAnswer } from '../options/values';
import { useAction, useRequest } from '../state/requests';
import { comparisonSpecs } from './comparison';

const { entry, view, result, family } = defineProps<{
  entry: AnalysisEntry;
  view: ResultView;
  result: ResultRef;
  family: FamilyInfo;
}>();
const emit = defineEmits<{ close: []; added: [] }>();

const specs = comparisonSpecs({
  courses: family.groupsByCourse,
  groups: view.hasGroups,
  biclusters: view.biclusters !== null,
});
// An analysis that was guided by an outcome has the first answers already.
const values = ref<OptionValues>(valuesInUse(specs, view.comparison ?? entry.spec.options));

const check = useRequest(
  () => unprepared(entry.spec),
  (spec) => host.checkData({ spec, family: family.id }),
);
const problem = computed(() => check.problem ?? adding.problem);
const hasOutcome = computed(
  () => !isEmpty(values.value.survival) || !isEmpty(values.value.outcome),
);
const waiting = computed(() =>
  hasOutcome.value
    ? stillToAnswer(specs, values.value)
    : 'Still to answer: a follow-up time with its status, or another outcome.',
);

const adding = useAction(async () => {
  await host.addSurvival({ ...result, options: valuesInUse(specs, values.value) });
  emit('added');
});
</script>

<template>
  <ModalForm
    title="Survival by group, or another outcome"
    :width="760"
    @close="$emit('close')"
    @submit="adding.run"
  >
    <BusyLine v-if="check.busy" label="Looking at the columns…" />
    <NoticeBox v-else-if="check.value?.columns.length === 0">
      This analysis has no clinical table. Add one with the outcome on the Data step, and run it
      again.
    </NoticeBox>
    <OptionForm
      v-else-if="check.value"
      v-model="values"
      :specs
      :columns="check.value.columns"
      unset-label="Not set"
    />
    <ProblemNotice v-if="problem" v-model="values" :problem :specs reveal />
    <p v-if="waiting && check.value?.columns.length" class="muted small" role="status">
      {{ waiting }}
    </p>
    <template #actions>
      <v-btn
        type="submit"
        color="primary"
        variant="flat"
        :loading="adding.busy"
        :disabled="waiting !== null"
      >
        Add to the result
      </v-btn>
    </template>
  </ModalForm>
</template>
