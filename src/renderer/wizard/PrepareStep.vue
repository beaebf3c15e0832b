<script setup lang="ts">
import { computed } from 'vue';
import type { OptionValues } from '@core/data/options';
import type { DataCheck } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import FoldOut from '../common/FoldOut.vue';
import NoticeBox from '../common/NoticeBox.vue';
import PageHeading from '../common/PageHeading.vue';
import SectionList from '../common/SectionList.vue';
import WarningList from '../common/WarningList.vue';
import OptionForm from '../options/OptionForm.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { stillToCorrect } from '../options/values';
import { useRequest, type Request } from '../state/requests';
import { catalogue } from '../state/store';
import { dataSpecOf, useDraft } from './draft';
import PreparationSuggestion from './PreparationSuggestion.vue';
import StepFrame from './StepFrame.vue';

const { check } = defineProps<{ check: Request<DataCheck> }>();
const draft = useDraft();
const isMatrix = draft.sources.shape === 'matrix';
const specs = catalogue.value.preparationOptions;

const values = computed({
  get: () => draft.preparation ?? {},
  set: (next: OptionValues) => (draft.preparation = next),
});
const mistyped = computed(() => stillToCorrect(specs, values.value));
const preview = useRequest(
  () => (isMatrix && draft.preparation && !mistyped.value ? dataSpecOf(draft) : null),
  (spec) => host.previewPreparation(spec),
  { delay: 350 },
);

const suggestions = computed(() => check.value?.advice.suggestions ?? []);
const steps = computed(() => preview.value?.steps ?? []);
const otherSteps = computed(() =>
  steps.value.filter((step) => !suggestions.value.some(({ option }) => option === step.option)),
);

function effectOf(option: string): string {
  const own = steps.value.filter((step) => step.option === option);
  return own.map((step) => step.effect).join(' ');
}

const waiting = computed(() => {
  if (mistyped.value) return mistyped.value;
  if (check.busy || preview.busy) return 'Working out the effect…';
  return check.problem || preview.problem ? 'Settle the problem above to go on.' : null;
});
</script>

<template>
  <StepFrame :waiting="waiting">
    <PageHeading
      title="Prepare the data"
      lead="Your file is never changed. Each step is recorded in the report, and repeated for new patients."
    />
    <NoticeBox v-if="!isMatrix" tone="success" title="There is nothing to prepare">
      A table is analysed as it is. The next step lists any rows that have to be left out.
    </NoticeBox>
    <ProblemNotice v-else-if="check.problem" :problem="check.problem" :retry="check.retry" />
    <template v-else-if="check.value">
      <section class="panel stack">
        <div>
          <h2>Suggested steps</h2>
          <p>{{ check.value.advice.diagnosis }}</p>
          <p v-if="suggestions.length === 0" class="muted">
            These data can be analysed as they are.
          </p>
        </div>
        <PreparationSuggestion
          v-for="suggestion in suggestions"
          :key="suggestion.option"
          :suggestion="suggestion"
          :spec="specs[suggestion.option]"
          :value="values[suggestion.option]"
          :effect="effectOf(suggestion.option)"
          @change="values = { ...values, [suggestion.option]: $event }"
        />
        <div v-if="otherSteps.length > 0">
          <h3>Also done</h3>
          <ul>
            <li v-for="step in otherSteps" :key="step.effect">{{ step.effect }}</li>
          </ul>
        </div>
        <FoldOut title="All preparation steps">
          <OptionForm
            v-model="values"
            :specs="specs"
            :columns="check.value.columns"
            :offered="check.value.sampleIds"
            unset-label="Not used"
          />
        </FoldOut>
      </section>
      <ProblemNotice
        v-if="preview.problem"
        v-model="values"
        :problem="preview.problem"
        :specs="specs"
        :columns="check.value.columns"
        :retry="preview.retry"
      />
    </template>
    <BusyLine v-if="check.busy || preview.busy" label="Working out the effect…" reading />
    <template v-if="preview.value">
      <WarningList :warnings="preview.value.warnings" />
      <SectionList
        :sections="preview.value.sections"
        :annotations="check.value?.annotations"
        :outdated="preview.busy"
      />
    </template>
  </StepFrame>
</template>
