<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { host } from '../bridge';
import FoldOut from '../common/FoldOut.vue';
import NoticeBox from '../common/NoticeBox.vue';
import { useRequest } from '../state/requests';
import { unprepared, type Sources } from './sources';

const BY_VALUE = [
  { value: '=', title: 'is' },
  { value: '!=', title: 'is not' },
];
const BY_SIZE = [
  { value: '<', title: 'is below' },
  { value: '<=', title: 'is at most' },
  { value: '>', title: 'is above' },
  { value: '>=', title: 'is at least' },
];

const { sources } = defineProps<{
  sources: Sources;
  /** The page does not itself say why a condition cannot be used. */
  explains?: boolean;
}>();
const emit = defineEmits<{ change: [conditions: string[]] }>();

const conditions = computed(() => sources.where ?? []);
const isOpen = ref(conditions.value.length > 0);
const counts = useRequest(
  () => (isOpen.value ? unprepared(sources) : null),
  (spec) => host.countCohort(spec),
);

const name = ref<string | null>(null);
const operator = ref('=');
const picked = ref<string[]>([]);
const typed = ref('');
watch(name, () => ([operator.value, picked.value, typed.value] = ['=', [], '']));

const columns = computed(() => counts.value?.columns ?? []);
const column = computed(() => columns.value.find((one) => one.name === name.value));
const operators = computed(() => [...BY_VALUE, ...(column.value?.type === 'text' ? [] : BY_SIZE)]);
const levels = computed(() => {
  if (!BY_VALUE.some(({ value }) => value === operator.value)) return undefined;
  return column.value?.levels?.map(({ value, count }) => ({ value, title: `${value} (${count})` }));
});
const wanted = computed(() =>
  levels.value
    ? picked.value.map((one) => one.replaceAll('|', '\\|')).join('|')
    : typed.value.trim(),
);

function add(): void {
  if (!column.value || !wanted.value) return;
  const condition = `${column.value.name}${operator.value}${wanted.value}`;
  emit('change', [...new Set([...conditions.value, condition])]);
  name.value = null;
}

function remove(condition: string): void {
  const others = conditions.value.filter((one) => one !== condition);
  emit('change', others);
}
</script>

<template>
  <FoldOut
    v-model:open="isOpen"
    :title="`Keep only some ${sources.shape === 'matrix' ? 'samples' : 'rows'}`"
  >
    <div class="panel stack tight">
      <div v-for="(condition, at) in conditions" :key="condition" class="row" aria-live="polite">
        <span>{{ (!counts.busy && counts.value?.steps[at]) || condition }}</span>
        <v-btn color="primary" :aria-label="`Remove ${condition}`" @click="remove(condition)">
          Remove
        </v-btn>
      </div>
      <NoticeBox v-if="explains && conditions.length > 0 && counts.value?.problem" tone="error">
        {{ counts.value.problem }} Remove the condition, and add another if one is needed.
      </NoticeBox>
      <p v-if="counts.value && columns.length === 0" class="muted">
        Samples are chosen by the columns of a clinical table. Add one first.
      </p>
      <div v-else class="row">
        <v-autocomplete
          v-model="name"
          label="Keep where"
          :items="columns.map((one) => one.name)"
          min-width="180"
          auto-select-first
        />
        <v-select v-model="operator" label="Comparison" :items="operators" min-width="140" />
        <v-select
          v-if="levels"
          v-model="picked"
          label="Any of"
          :items="levels"
          min-width="180"
          multiple
        />
        <v-text-field
          v-else
          v-model="typed"
          :label="column?.type === 'date' ? 'Date, as 2020-12-31' : 'Value'"
          min-width="180"
          @keydown.enter="add"
        />
        <v-btn variant="outlined" :disabled="!column || !wanted" @click="add">Add condition</v-btn>
      </div>
    </div>
  </FoldOut>
</template>
