<script setup lang="ts">
import { mdiArrowLeft } from '@mdi/js';
import { computed, ref, shallowRef, watch } from 'vue';
import { valuesInUse } from '@core/data/option-values';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import type { ExtraView } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import FooterBar from '../common/FooterBar.vue';
import PageHeading from '../common/PageHeading.vue';
import CohortConditions from '../files/CohortConditions.vue';
import DataFiles from '../files/DataFiles.vue';
import SampleMatching from '../files/SampleMatching.vue';
import { noSources, unprepared, type Sources } from '../files/sources';
import OptionForm from '../options/OptionForm.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { defaultsOf, filterSpecs, stillToAnswer } from '../options/values';
import { show, type ModelToApply } from '../state/navigation';
import { useAction, useRequest } from '../state/requests';
import { catalogue, familyById, methodById } from '../state/store';
import { comparisonSpecs } from './comparison';
import ExtraResult from './ExtraResult.vue';
import { carriedOver, columnQuestions } from './new-patients';

const COMPARING: OptionSpecs = {
  compare: {
    type: 'boolean',
    default: false,
    label: 'Analyse an outcome by group',
    help: 'With covariates, a treatment or competing events, as for any other result.',
  },
};

const SCALING: OptionSpecs = {
  rescale: {
    type: 'boolean',
    default: false,
    label: 'These were measured on another platform',
    help: 'Brings each feature to the mean and spread that it had in the original data. It assumes a similar mix of patients.',
  },
};

const { model } = defineProps<{ model: ModelToApply }>();
const method = methodById(model.method);
const specs = columnQuestions(method?.options ?? {}, model.options);
const laterSpecs = filterSpecs(method?.options ?? {}, (spec) => spec.askedAgain === true);
const allSpecs = { ...specs, ...laterSpecs };
const courses = familyById(method?.family)?.groupsByCourse;
// Where the model asks for an outcome itself, the comparison takes that one.
const compareSpecs = filterSpecs(
  comparisonSpecs({ courses, groups: true, biclusters: false }),
  (_, name) => !(name in specs),
);
const withComparison = { ...compareSpecs, ...allSpecs };

const sources = ref<Sources>({ ...noSources(model.shape), where: model.where });
const waitingForFiles = ref<string | null>('');
const options = ref<OptionValues>({});
const comparing = ref<OptionValues>({});
const scaling = ref<OptionValues>({});
const outcome = shallowRef<ExtraView | null>(null);

const check = useRequest(
  () => {
    const spec = waitingForFiles.value === null && unprepared({ ...sources.value, where: [] });
    return spec && method ? { spec, family: method.family } : null;
  },
  (request) => host.checkData(request),
);
const columns = computed(() => check.value?.columns ?? []);
watch(columns, () => {
  options.value = {
    ...valuesInUse(laterSpecs, model.options),
    ...carriedOver(specs, model.options, columns.value),
  };
});

function comparisonAnswers(): OptionValues {
  const answers = Object.entries(valuesInUse(withComparison, options.value));
  return Object.fromEntries(answers.filter(([name]) => name in compareSpecs));
}

const applying = useAction(async () => {
  const data = unprepared(sources.value);
  if (!data) return;
  outcome.value = await host.applyModel({
    model: model.source,
    data: { ...data, where: data.where ?? [] },
    options: { ...defaultsOf(specs), ...valuesInUse(allSpecs, options.value) },
    rescale: scaling.value.rescale === true,
    ...(comparing.value.compare && { comparison: comparisonAnswers() }),
  });
});

const waiting = computed(() => {
  if (!check.value || check.busy) return waitingForFiles.value ?? '';
  return stillToAnswer(
    comparing.value.compare ? { ...specs, ...compareSpecs } : specs,
    options.value,
  );
});
</script>

<template>
  <div v-if="outcome" class="page wide stack">
    <PageHeading title="New patients" :lead="outcome.document.subtitle">
      <v-btn variant="outlined" :prepend-icon="mdiArrowLeft" @click="outcome = null">Back</v-btn>
    </PageHeading>
    <ExtraResult :extra="outcome" has-files />
  </div>
  <div v-show="!outcome" class="page stack flex-grow-1">
    <PageHeading
      :key="outcome?.id"
      title="Apply to new patients"
      :lead="`The model of “${model.name}” is used as it is. The new data are prepared as the original data were.`"
    />
    <DataFiles v-model="sources" :shapes="[model.shape]" @waiting="waitingForFiles = $event" />
    <BusyLine v-if="check.busy" label="Looking at the data…" reading />
    <ProblemNotice
      v-if="check.problem"
      v-model="sources.matching"
      :problem="check.problem"
      :specs="catalogue.matchingOptions"
      :retry="check.retry"
    />
    <SampleMatching
      v-if="check.value?.match"
      v-model="sources.matching"
      :match="check.value.match"
    />
    <CohortConditions
      v-if="check.value"
      :sources
      explains
      @change="sources = { ...sources, where: $event }"
    />
    <section v-if="columns.length > 0 && Object.keys(specs).length > 0" class="panel stack ga-3">
      <div>
        <h2>Which columns hold what?</h2>
        <p v-if="familyById(method?.family)?.withoutOutcome" class="muted">
          An outcome is optional. It only tests the model, and never places anyone.
        </p>
      </div>
      <OptionForm v-model="options" :specs :columns unset-label="Not set" />
    </section>
    <OptionForm v-if="check.value && model.shape === 'matrix'" v-model="scaling" :specs="SCALING" />
    <OptionForm v-if="columns.length > 0" v-model="comparing" :specs="COMPARING" />
    <section v-if="comparing.compare && columns.length > 0" class="panel">
      <OptionForm
        v-model="options"
        :specs="withComparison"
        :only="compareSpecs"
        :columns
        unset-label="Not set"
      />
    </section>
    <ProblemNotice
      v-if="applying.problem"
      v-model="options"
      :problem="applying.problem"
      :specs="withComparison"
      reveal
    />
  </div>
  <FooterBar
    v-if="!outcome"
    next-label="Apply the model"
    :waiting
    :busy="applying.busy"
    @back="show({ name: 'analysis' in model.source ? 'wizard' : 'home' })"
    @next="applying.run"
  />
</template>
