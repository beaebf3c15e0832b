<script setup lang="ts">
import { computed, ref } from 'vue';
import type { ColumnType } from '@core/data/table';
import type { ColumnInfo } from '@main/host/api';
import { counted } from '../common/words';

const TYPE_NAMES = { number: 'Numbers', date: 'Dates', text: 'Text' };
const LEVELS_LISTED = 4;
const FEWEST_TO_ADD = 3;

const {
  columns,
  accepts = undefined,
  multiple,
  taken = [],
} = defineProps<{
  columns: ColumnInfo[];
  accepts?: ColumnType[];
  multiple?: boolean;
  /** Columns that answer some question already, which "Add all" passes over. */
  taken?: unknown[];
}>();
const picked = defineModel<string | string[] | null>({ required: true });

function describe({ name, label, type, levels, missing }: ColumnInfo): string {
  const few = levels && levels.length <= LEVELS_LISTED;
  const holds = few ? levels.map((level) => level.value).join(', ') : TYPE_NAMES[type];
  const parts = [label !== name && label, holds, missing > 0 && counted(missing, 'gap')];
  return parts.filter(Boolean).join(' · ');
}

const items = computed(() =>
  columns
    .filter((column) => !accepts || accepts.includes(column.type))
    .map((column) => ({
      title: column.name,
      value: column.name,
      props: { subtitle: describe(column) },
    })),
);

const search = ref('');
const addable = computed(() => {
  const sought = search.value.toLowerCase();
  const names = multiple ? items.value.map(({ value }) => value) : [];
  return names.filter((name) => name.toLowerCase().includes(sought) && !taken.includes(name));
});

function addAll(): void {
  picked.value = [...[picked.value ?? []].flat(), ...addable.value];
  search.value = '';
}
</script>

<template>
  <v-autocomplete
    v-model="picked"
    v-model:search="search"
    class="picker"
    :items="items"
    :multiple="multiple"
    :chips="multiple"
    closable-chips
    :placeholder="multiple ? 'None chosen' : 'Choose a column'"
    no-data-text="No column fits"
    autocomplete="off"
    auto-select-first
    clear-on-select
    clearable
    persistent-clear
  >
    <template #prepend-item>
      <v-list-item
        v-if="addable.length >= FEWEST_TO_ADD"
        role="option"
        base-color="primary"
        :title="`Add all ${addable.length} ${search ? 'that match' : 'unused columns'}`"
        @click="addAll"
      />
    </template>
  </v-autocomplete>
</template>

<style scoped>
.picker :deep(.v-field__input:has(.v-chip)) {
  max-height: 120px;
  overflow-y: auto;
}
</style>
