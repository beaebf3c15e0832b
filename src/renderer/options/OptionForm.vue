<script setup lang="ts">
import { computed } from 'vue';
import { isShown, lastColumn, withValue } from '@core/data/option-values';
import type { OptionSpec, OptionSpecs, OptionValues } from '@core/data/options';
import type { ColumnInfo } from '@main/host/api';
import OptionField from './OptionField.vue';

const {
  specs,
  only = undefined,
  columns = [],
  offered = [],
  unsetLabel = 'Automatic',
} = defineProps<{
  specs: OptionSpecs;
  /** The part of `specs` to show. The rest can still decide what is shown. */
  only?: OptionSpecs;
  columns?: ColumnInfo[];
  offered?: string[];
  unsetLabel?: string;
}>();
const values = defineModel<OptionValues>({ required: true });

const shown = computed(() =>
  Object.entries(only ?? specs).filter(
    ([name, spec]) => isShown(name, specs, values.value) && !isImplied(spec),
  ),
);

/** When a required question picks one of a column's two values, the other needs no asking. */
function isImplied(spec: OptionSpec): boolean {
  if (spec.type !== 'levels' || spec.required) return false;
  const isAsked = Object.values(specs).some(
    (other) => other.type === 'levels' && other.of === spec.of && other.required,
  );
  return isAsked && (levelsFor(spec)?.length ?? 0) <= 2;
}

function levelsFor(spec: OptionSpec): ColumnInfo['levels'] {
  if (spec.type !== 'levels') return null;
  const name = lastColumn(values.value[spec.of]);
  return name ? (columns.find((column) => column.name === name)?.levels ?? null) : [];
}
</script>

<template>
  <div class="holder">
    <div class="fields">
      <OptionField
        v-for="[name, spec] in shown"
        :key="name"
        :spec="spec"
        :value="values[name] ?? spec.default"
        :columns="columns"
        :levels="levelsFor(spec)"
        :offered="offered"
        :taken="Object.values(values).flat()"
        :unset-label="unsetLabel"
        @change="values = withValue(specs, values, name, $event)"
      />
    </div>
  </div>
</template>

<style scoped>
.holder {
  container-type: inline-size;
}
.fields {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(290px, 100%), 1fr));
  gap: 16px 24px;
}
.fields > :only-child:not(.two-wide) :deep(.v-input:not(.v-checkbox)) {
  max-width: 330px;
}
</style>
