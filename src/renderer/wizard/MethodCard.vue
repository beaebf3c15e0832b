<script setup lang="ts">
import { useId } from 'vue';
import { ask } from '../state/messages';
import type { CatalogueMethod } from '../state/store';
import { openExample, openingExample, simulationOf, useDraft } from './draft';
import PatternThumbnail from './PatternThumbnail.vue';

const {
  method,
  reason = null,
  obstacle = undefined,
} = defineProps<{
  method: CatalogueMethod;
  selected: boolean;
  recommended?: boolean;
  /** Why it is recommended. */
  reason?: string | null;
  /** Why it cannot apply. */
  obstacle?: string;
}>();
defineEmits<{ select: [] }>();

const id = useId();
const draft = useDraft();

async function tryOnSimulation(): Promise<void> {
  const question = {
    title: 'Switch to simulated data?',
    text: 'The wizard starts again with made-up data. Analyses that you have run are kept.',
    buttons: ['Switch'],
  };
  if (draft.sources.data && !draft.example && !(await ask(question))) return;
  await openExample(draft.family, simulationOf(method));
}
</script>

<template>
  <div class="card" :class="{ selected }">
    <label>
      <input
        type="radio"
        name="method"
        :checked="selected"
        :aria-labelledby="`${id}-title`"
        :aria-describedby="`${id}-about`"
        @change="$emit('select')"
      />
      <PatternThumbnail v-if="method.pattern" :pattern="method.pattern" />
      <span class="grow">
        <span class="row name">
          <strong :id="`${id}-title`">{{ method.title }}</strong>
          <v-chip v-if="recommended" color="success" size="small" density="comfortable">
            Recommended
          </v-chip>
        </span>
        <span :id="`${id}-about`" class="about">
          <span v-if="selected || draft.family.methodFirst">{{ method.question }}</span>
          <span class="muted small">{{ method.whenToUse }}</span>
          <span v-if="reason && reason !== method.whenToUse" class="small">Why: {{ reason }}</span>
          <span v-if="obstacle" class="small text-warning">Not for these data: {{ obstacle }}</span>
        </span>
      </span>
    </label>
    <v-btn
      v-if="selected || obstacle"
      class="simulate"
      size="small"
      color="primary"
      :loading="openingExample === simulationOf(method).id"
      @click="tryOnSimulation"
    >
      Try on simulated data
    </v-btn>
  </div>
</template>

<style scoped>
.card {
  position: relative;
  border: var(--line);
  border-radius: 10px;
  background: rgb(var(--v-theme-surface));
}
.simulate {
  position: absolute;
  top: 9px;
  right: 8px;
}
.name {
  padding-right: 130px;
}
.card:hover,
.selected {
  border-color: rgb(var(--v-theme-primary));
}
.selected {
  box-shadow: 0 0 0 1px rgb(var(--v-theme-primary));
}
label {
  display: flex;
  align-items: center;
  gap: 14px;
  padding: 12px 16px;
  cursor: pointer;
}
input {
  width: 18px;
  height: 18px;
  flex: none;
  margin: 0;
  accent-color: rgb(var(--v-theme-primary));
}
strong {
  font-weight: 600;
}
.about {
  display: grid;
  overflow-wrap: anywhere;
}
</style>
