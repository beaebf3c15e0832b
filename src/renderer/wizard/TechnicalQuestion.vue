<script setup lang="ts">
import { computed } from 'vue';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import type { ColumnInfo } from '@main/host/api';
import OptionForm from '../options/OptionForm.vue';
import { useDraft } from './draft';

const SPECS: OptionSpecs = {
  technical: {
    type: 'columns',
    label: 'Technical columns',
    help: 'Such as a batch, a hospital, the date of a scan or the quality of the RNA.',
    default: [],
  },
};

const { columns } = defineProps<{ columns: ColumnInfo[] }>();
const draft = useDraft();

const named = computed(() => columns.filter((one) => one.seemsTechnical).map(({ name }) => name));
const others = computed(() => columns.filter((one) => !one.seemsTechnical));
const values = computed({
  get: (): OptionValues => ({ technical: draft.technical }),
  set: ({ technical }) => (draft.technical = Array.isArray(technical) ? technical.map(String) : []),
});
</script>

<template>
  <section class="panel stack tight">
    <h2>Do any columns describe how the samples were handled?</h2>
    <p class="muted">
      You will be told if the result merely follows one of them.
      <template v-if="named.length > 0">Already counted, by name: {{ named.join(', ') }}.</template>
    </p>
    <OptionForm v-model="values" :specs="SPECS" :columns="others" unset-label="None" />
  </section>
</template>
