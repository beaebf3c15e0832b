<script setup lang="ts">
import { computed, ref } from 'vue';
import type { FamilyInfo } from '@core/analysis/families';
import { valuesInUse } from '@core/data/option-values';
import type { OptionSpec, OptionSpecs, OptionValues } from '@core/data/options';
import type { AnalysisEntry, ResultRef } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import ModalForm from '../common/ModalForm.vue';
import NoticeBox from '../common/NoticeBox.vue';
import { unprepared } from '../files/sources';
import OptionForm from '../options/OptionForm.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { filterSpecs, stillToAnswer } from '../options/values';
import { useAction, useRequest } from '../state/requests';
import { catalogue } from '../state/store';

const LANDMARK: OptionSpec = {
  type: 'number',
  default: null,
  min: 0,
  max: 1e9,
  level: 'data',
  label: 'Landmark time',
  help: 'Patients are grouped on their visits up to this time, and followed from then on; otherwise a long life would decide the group. Give it in the unit of the visit times, or leave it empty for the median visit time.',
};

const { entry, result, family } = defineProps<{
  entry: AnalysisEntry;
  result: ResultRef;
  family: FamilyInfo;
}>();
const emit = defineEmits<{ close: []; added: [] }>();

const outcomeSpecs = filterSpecs(catalogue.value.outcomeOptions, (_, name) => name !== 'outcome');
const unitSpecs = family.groupsByCourse ? catalogue.value.unitOptions : {};
const specs: OptionSpecs = {
  ...outcomeSpecs,
  survival: { ...outcomeSpecs.survival, required: true },
  ...(family.groupsByCourse && { landmark: LANDMARK }),
  ...unitSpecs,
};
// An analysis that was guided by survival has these answers already.
const values = ref<OptionValues>(valuesInUse(outcomeSpecs, entry.spec.options));

const check = useRequest(
  () => unprepared(entry.spec),
  (spec) => host.checkData({ spec, family: family.id }),
);
const problem = computed(() => check.problem ?? adding.problem);
const waiting = computed(() => stillToAnswer(specs, values.value));

const adding = useAction(async () => {
  const { landmark } = values.value;
  await host.addSurvival({
    ...result,
    options: valuesInUse({ ...outcomeSpecs, ...unitSpecs }, values.value),
    landmark: typeof landmark === 'number' ? landmark : undefined,
  });
  emit('added');
});
</script>

<template>
  <ModalForm title="Survival by group" :width="760" @close="$emit('close')" @submit="adding.run">
    <BusyLine v-if="check.busy" label="Looking at the columns…" />
    <NoticeBox v-else-if="check.value?.columns.length === 0">
      This analysis has no clinical table. Add one with the follow-up time and the status on the
      Data step, and run it again.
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
