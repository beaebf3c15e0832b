<script setup lang="ts">
import { computed } from 'vue';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import type { ColumnInfo } from '@main/host/api';
import FoldOut from '../common/FoldOut.vue';
import OptionForm from '../options/OptionForm.vue';
import { atLevel } from '../options/values';
import type { CatalogueMethod } from '../state/store';
import { useDraft } from './draft';

const RUN_OPTIONS: OptionSpecs = {
  checks: {
    type: 'boolean',
    default: true,
    label: 'Check how far to trust the result',
    help: 'The result is shown at once, and the checks fill in behind it. They can also be run later.',
  },
  seed: {
    type: 'number',
    default: 1,
    integer: true,
    min: 0,
    max: 2 ** 31 - 1,
    label: 'Random seed',
    help: 'The same seed always gives the same result. A sound finding survives a change of seed.',
  },
};

defineProps<{ method: CatalogueMethod; columns: ColumnInfo[] }>();
const emit = defineEmits<{ restore: [] }>();
const options = defineModel<OptionValues>({ required: true });
const draft = useDraft();

const runValues = computed({
  get: (): OptionValues => ({ checks: draft.checks, seed: draft.seed }),
  set: ({ checks, seed }) => Object.assign(draft, { checks, seed: seed ?? 1 }),
});
</script>

<template>
  <section class="panel stack ga-3">
    <div>
      <h2>Settings for {{ method.title }}</h2>
      <p class="muted">The defaults suit most data, so you can leave these alone.</p>
    </div>
    <OptionForm
      v-model="options"
      :specs="method.options"
      :only="atLevel(method.options, 'basic')"
      :columns="columns"
    />
    <FoldOut title="Advanced settings">
      <OptionForm
        v-model="options"
        :specs="method.options"
        :only="atLevel(method.options, 'advanced')"
        :columns="columns"
      />
      <OptionForm v-model="runValues" :specs="RUN_OPTIONS" />
      <div>
        <v-btn variant="outlined" @click="emit('restore')">Restore the defaults</v-btn>
      </div>
      <div class="muted small">
        <h3>Where this method comes from</h3>
        <p v-for="reference in method.references" :key="reference">{{ reference }}</p>
      </div>
    </FoldOut>
  </section>
</template>
