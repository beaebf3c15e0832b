<script setup lang="ts">
import { computed, watch } from 'vue';
import { valuesInUse } from '@core/data/option-values';
import type { OptionValues } from '@core/data/options';
import type { DataCheck } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import PageHeading from '../common/PageHeading.vue';
import SectionList from '../common/SectionList.vue';
import WarningList from '../common/WarningList.vue';
import CohortConditions from '../files/CohortConditions.vue';
import OptionForm from '../options/OptionForm.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { atLevel, stillToAnswer } from '../options/values';
import { attempt } from '../state/messages';
import { useAction, useRequest, type Request } from '../state/requests';
import { analysisById, catalogue, hasResult, isWorking, methodById } from '../state/store';
import {
  analysisSpecOf,
  dataSpecOf,
  fingerprintOf,
  goTo,
  optionsOf,
  runDraft,
  setConditions,
  setOptions,
  useDraft,
} from './draft';
import { candidatesOf, suggestedAnswers } from './method-advice';
import MeasuredQuestion from './MeasuredQuestion.vue';
import MethodList from './MethodList.vue';
import MethodSettings from './MethodSettings.vue';
import StepFrame from './StepFrame.vue';

const { check } = defineProps<{ check: Request<DataCheck> }>();
const draft = useDraft();

const method = computed(() => methodById(draft.method));
const specs = computed(() => method.value?.options ?? {});
const dataSpecs = computed(() => atLevel(specs.value, 'data'));
const columns = computed(() => check.value?.columns ?? []);
const asksForColumns = computed(() => Object.keys(dataSpecs.value).length > 0);
const options = computed({
  get: () => (method.value ? optionsOf(draft, method.value) : {}),
  set: (next: OptionValues) => method.value && setOptions(draft, method.value, next),
});
const preparation = computed({
  get: () => draft.preparation ?? {},
  set: (next: OptionValues) => (draft.preparation = next),
});
const missing = computed(() => stillToAnswer(specs.value, options.value));

const advice = useRequest(
  () => {
    const spec = dataSpecOf(draft);
    const answers = { ...draft.answers, ...valuesInUse(dataSpecs.value, options.value) };
    return spec && { spec, family: draft.family.id, options: answers };
  },
  (request) => host.adviseMethods(request),
  { delay: 300 },
);
const candidates = computed(() => candidatesOf(advice.value ?? [], draft.measured));

function takeSuggestions(): void {
  const current = candidates.value.find((candidate) => candidate.method.id === draft.method);
  if (!current) return;
  const given = { ...draft.answers, ...draft.settings[current.method.id] };
  options.value = { ...options.value, ...suggestedAnswers(current, given) };
}

function restoreSettings(): void {
  if (draft.method) draft.settings[draft.method] = {};
  takeSuggestions();
}

watch([candidates, () => draft.method], () => {
  if (!draft.methodIsChosen && candidates.value[0]) draft.method = candidates.value[0].method.id;
  takeSuggestions();
});

const isAdvised = computed(() => advice.value !== null || advice.problem !== null);
const preview = useRequest(
  () => (isAdvised.value && !missing.value ? analysisSpecOf(draft) : null),
  (spec) => host.previewAnalysis(spec),
  { delay: 300 },
);
const problem = computed(() => check.problem ?? advice.problem ?? preview.problem);
const needsPreparation = computed(() => {
  const option = problem.value?.remedy?.option ?? '';
  return !(option in specs.value) && option in catalogue.value.preparationOptions;
});

function retry(): void {
  for (const request of [check, advice, preview]) if (request.problem) request.retry();
}

const waiting = computed(() => {
  if (missing.value) return missing.value;
  if (advice.busy || preview.busy) return 'Checking the settings…';
  if (problem.value) return problem.value.message;
  return Number.isSafeInteger(draft.seed) ? null : 'The random seed must be a whole number.';
});

const alreadyRun = computed(() => {
  const entry = analysisById(draft.analysis);
  const usable = (hasResult(entry) || isWorking(entry)) && !entry?.stale;
  return usable && draft.ranWith === fingerprintOf(draft);
});
const starting = useAction(() => attempt(() => runDraft(draft)));

function next(): void {
  if (!alreadyRun.value) void starting.run();
  else goTo(draft, hasResult(analysisById(draft.analysis)) ? 'results' : 'run');
}
</script>

<template>
  <StepFrame
    :waiting
    :next
    :next-label="alreadyRun ? 'Show the result' : 'Run the analysis'"
    :wide="method?.hasPreview"
  >
    <PageHeading :title="draft.family.methodFirst ? 'Set up the analysis' : 'Choose a method'" />
    <div :class="{ 'with-preview': method?.hasPreview }">
      <div class="stack">
        <MeasuredQuestion v-if="isAdvised" />
        <BusyLine
          v-if="!isAdvised || check.busy"
          label="Finding the methods that suit these data…"
        />
        <section v-else-if="asksForColumns" class="panel stack ga-3">
          <div>
            <h2>Which columns hold what?</h2>
            <p v-if="columns.length > 0" class="muted">
              What is filled in may be a guess from the column names: make sure of it.
            </p>
            <p v-else class="muted">
              There are no columns to pick. Go back to add a clinical table.
            </p>
          </div>
          <OptionForm v-model="options" :specs :only="dataSpecs" :columns unset-label="Not set" />
        </section>
        <template v-if="problem">
          <ProblemNotice
            v-if="needsPreparation"
            v-model="preparation"
            :specs="catalogue.preparationOptions"
            :problem
            :columns
          />
          <ProblemNotice v-else v-model="options" :problem :specs :columns :retry />
        </template>
        <CohortConditions
          v-if="problem?.remedy?.option === 'where' || draft.sources.where?.length"
          :sources="draft.sources"
          @change="setConditions(draft, $event)"
        />
        <WarningList v-if="preview.value" :warnings="preview.value.warnings" />
        <section v-if="!draft.family.methodFirst && candidates.length > 0" class="stack tight">
          <h2 :class="{ 'd-sr-only': !asksForColumns }">Method</h2>
          <MethodList
            :candidates
            :selected="draft.method"
            :selected-can-run="preview.value !== null"
            @select="Object.assign(draft, { method: $event, methodIsChosen: true })"
          />
        </section>
        <MethodSettings
          v-if="method && isAdvised"
          v-model="options"
          :method
          :columns
          @restore="restoreSettings"
        />
      </div>
      <div v-if="method?.hasPreview" class="stack">
        <SectionList
          v-if="preview.value"
          :sections="preview.value.sections"
          :outdated="preview.busy"
        />
        <p v-else class="panel muted text-center py-16">
          Your data are shown here once the columns are chosen and any question is answered.
        </p>
      </div>
    </div>
  </StepFrame>
</template>

<style scoped>
.with-preview {
  display: grid;
  align-items: start;
  gap: 24px;
}
@media (min-width: 1200px) {
  .with-preview {
    grid-template-columns: minmax(660px, 5fr) minmax(0, 4fr);
  }
}
</style>
