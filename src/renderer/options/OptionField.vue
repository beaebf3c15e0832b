<script setup lang="ts">
import { computed, useId } from 'vue';
import type { OptionSpec, OptionValue } from '@core/data/options';
import type { ColumnInfo } from '@main/host/api';
import { counted } from '../common/words';
import ColumnPicker from './ColumnPicker.vue';
import TypedField from './TypedField.vue';

const {
  spec,
  value,
  unsetLabel,
  levels = null,
  offered = [],
} = defineProps<{
  spec: OptionSpec;
  value: OptionValue;
  /** What an empty value means here, such as "Automatic". */
  unsetLabel: string;
  columns: ColumnInfo[];
  /** For `columns`: the values of all the form's options. */
  taken: unknown[];
  /** For `levels`: the values of the column in question; null when it has too many to list. */
  levels?: ColumnInfo['levels'];
  /** For `list`: entries to offer. */
  offered?: string[];
}>();
const emit = defineEmits<{ change: [value: OptionValue] }>();

const id = useId();
const helpId = `${id}-help`;
const linked = { id, 'aria-describedby': helpId };
const names = computed(() => (Array.isArray(value) ? value.map(String) : []));
const parts = computed(() => (spec.type === 'columns' ? spec.parts : undefined));
const isGroup = computed(() => spec.type === 'levels' || parts.value !== undefined);

const choices = computed(() => {
  if (spec.type !== 'choice') return [];
  const unset = spec.default === null && !spec.required ? [{ value: '', label: unsetLabel }] : [];
  return [...unset, ...spec.choices];
});

function setPart(position: number, column: unknown): void {
  const next = (parts.value ?? []).map((_, at) => names.value[at] ?? '');
  next[position] = String(column ?? '');
  emit('change', next.some(Boolean) ? next : []);
}
</script>

<template>
  <div
    :class="{ 'two-wide': parts }"
    :role="isGroup ? 'group' : undefined"
    :aria-labelledby="isGroup ? `${id}-label` : undefined"
  >
    <v-checkbox
      v-if="spec.type === 'boolean'"
      v-bind="linked"
      :model-value="value === true"
      :label="spec.label"
      @update:model-value="emit('change', $event === true)"
    />
    <span v-else-if="isGroup" :id="`${id}-label`" class="field-label">{{ spec.label }}</span>
    <label v-else :id="`${id}-label`" class="field-label" :for="id">{{ spec.label }}</label>

    <TypedField
      v-if="spec.type === 'number' || spec.type === 'range' || spec.type === 'text'"
      v-bind="linked"
      :spec="spec"
      :value="value"
      :unset-label="unsetLabel"
      @change="emit('change', $event)"
    />
    <v-select
      v-else-if="spec.type === 'choice'"
      v-bind="linked"
      :model-value="String(value ?? '')"
      :items="choices"
      item-title="label"
      @update:model-value="emit('change', $event || null)"
    />
    <div v-else-if="spec.type === 'columns' && parts" class="row ga-3 pt-1">
      <ColumnPicker
        v-for="(part, position) in parts"
        :key="part"
        class="grow"
        :label="part"
        persistent-placeholder
        :aria-describedby="helpId"
        :model-value="names[position] || null"
        :columns="columns"
        :accepts="spec.accepts"
        @update:model-value="setPart(position, $event)"
      />
    </div>
    <ColumnPicker
      v-else-if="spec.type === 'column' || spec.type === 'columns'"
      v-bind="linked"
      :model-value="spec.type === 'columns' ? names : String(value ?? '') || null"
      :multiple="spec.type === 'columns'"
      :taken
      :columns="columns"
      :accepts="spec.accepts"
      @update:model-value="emit('change', $event)"
    />
    <template v-else-if="spec.type === 'levels'">
      <div v-if="levels" class="levels">
        <v-checkbox
          v-for="level in levels"
          :key="level.value"
          :model-value="names"
          :value="level.value"
          :label="`${level.value} (${counted(level.count, 'row')})`"
          :aria-describedby="helpId"
          @update:model-value="emit('change', $event ?? [])"
        />
      </div>
      <p v-else class="text-warning">
        That column has too many different values to pick from. Is it the right column?
      </p>
    </template>
    <v-combobox
      v-else-if="spec.type === 'list'"
      v-bind="linked"
      :model-value="names"
      :items="offered"
      placeholder="Type an entry, then press Enter"
      multiple
      chips
      clearable
      @update:model-value="emit('change', $event)"
    />
    <p :id="helpId" class="muted small mt-1">{{ spec.help }}</p>
  </div>
</template>

<style scoped>
.levels {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(220px, 1fr));
}
.levels .v-input {
  --v-input-control-height: 30px;
}
@container (min-width: 640px) {
  .two-wide {
    grid-column: span 2;
  }
}
</style>
