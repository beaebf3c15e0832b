<script setup lang="ts">
import { computed } from 'vue';
import type { ColumnType } from '@core/data/table';
import type { ColumnInfo } from '@main/host/api';
import { counted } from '../common/words';

const TYPE_NAMES = { number: 'Numbers', date: 'Dates', text: 'Text' };
const LEVELS_LISTED = 4;

const { columns, accepts = undefined } = defineProps<{
  columns: ColumnInfo[];
  accepts?: ColumnType[];
  multiple?: boolean;
}>();
const picked = defineModel<string | string[] | null>({ required: true });

function describe({ type, levels, missing }: ColumnInfo): string {
  const few = levels && levels.length <= LEVELS_LISTED;
  const holds = few ? levels.map((level) => level.value).join(', ') : TYPE_NAMES[type];
  return missing > 0 ? `${holds} · ${counted(missing, 'gap')}` : holds;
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
</script>

<template>
  <v-autocomplete
    v-model="picked"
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
  />
</template>
