<script setup lang="ts">
import { computed, watchEffect } from 'vue';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import type { FileRef, FileSummary, InputSpec, ReadAs } from '@main/host/api';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import FoldOut from '../common/FoldOut.vue';
import WarningList from '../common/WarningList.vue';
import { counted } from '../common/words';
import OptionForm from '../options/OptionForm.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { filterSpecs } from '../options/values';
import { useRequest } from '../state/requests';
import { catalogue } from '../state/store';
import DropZone from './DropZone.vue';
import PreviewTable from './PreviewTable.vue';

const { shape, clinical = undefined } = defineProps<{
  title: string;
  help: string;
  shape: ReadAs;
  optional?: boolean;
  /** Its ids can show which way round a matrix is. */
  clinical?: InputSpec;
}>();
const input = defineModel<InputSpec>();
/** `summary` is null unless the file has been read as it now stands. */
const emit = defineEmits<{ read: [summary: FileSummary | null]; failed: [failed: boolean] }>();

const reading = useRequest(
  () => (input.value ? { input: input.value, as: shape, clinical } : null),
  (request) => host.readFile(request),
  { delay: 200 },
);
watchEffect(() => emit('read', reading.busy ? null : reading.value));
watchEffect(() => emit('failed', !reading.busy && reading.problem !== null));

const size = computed(() => {
  if (!reading.value) return '';
  const { rows, columns } = reading.value;
  const [row, column] =
    reading.value.shape === 'matrix' ? ['feature', 'sample'] : ['row', 'column'];
  return `${counted(rows, row)} × ${counted(columns, column)}`;
});

/** The options that apply to this file, or all of them while it cannot be read. */
const specs = computed((): OptionSpecs => {
  const all = catalogue.value.readingOptions;
  if (!reading.value) return all;
  const { understood, offers } = reading.value;
  const applying = filterSpecs(all, (_, name) => name in understood || name in choices.value);
  for (const [name, offered] of Object.entries(offers)) {
    if (!all[name] || Array.isArray(all[name].default)) continue;
    const { label, help } = all[name];
    applying[name] = { type: 'choice', label, help, choices: offered, default: null };
  }
  return applying;
});

const choices = computed({
  get: () => input.value?.choices ?? {},
  set: (next: OptionValues) => (input.value = input.value && { ...input.value, choices: next }),
});

/** The form shows what was detected, but only what the analyst changes is recorded. */
const shownChoices = computed({
  get: () => ({ ...reading.value?.understood, ...choices.value }),
  set(next: OptionValues) {
    const changed = Object.entries(next).filter(([name, to]) => to !== shownChoices.value[name]);
    choices.value = { ...choices.value, ...Object.fromEntries(changed) };
  },
});

function setFile(file: FileRef | undefined): void {
  if (file && file.id === input.value?.file.id && file.name === input.value.file.name) return;
  Object.assign(reading, { value: null, problem: null });
  input.value = file && { file, choices: {} };
}
</script>

<template>
  <section class="stack ga-3" :class="{ panel: input }" :aria-label="title">
    <DropZone :title :help :optional :file="input?.file" @change="setFile" />
    <template v-if="input">
      <ProblemNotice
        v-if="reading.problem"
        v-model="choices"
        :problem="reading.problem"
        :specs="catalogue.readingOptions"
        :retry="reading.retry"
      />
      <template v-if="reading.value">
        <p>
          <strong>{{ size }}</strong>
          <span class="muted"> · {{ reading.value.description }}</span>
        </p>
        <WarningList :warnings="reading.value.warnings" />
        <PreviewTable :preview="reading.value.preview" :name="input.file.name" />
      </template>
      <FoldOut
        v-if="(reading.value || reading.problem) && Object.keys(specs).length > 0"
        title="Change how this file is read"
      >
        <OptionForm v-model="shownChoices" :specs="specs" unset-label="Detect" />
        <div v-if="Object.keys(choices).length > 0">
          <v-btn variant="outlined" @click="choices = {}">Forget my changes</v-btn>
        </div>
      </FoldOut>
      <BusyLine v-if="reading.busy" :label="`Reading ${input.file.name}…`" reading />
    </template>
  </section>
</template>
