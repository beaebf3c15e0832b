<script setup lang="ts">
import { computed, onMounted, ref, useTemplateRef } from 'vue';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import type { ColumnInfo, Problem } from '@main/host/api';
import NoticeBox from '../common/NoticeBox.vue';
import OptionForm from './OptionForm.vue';
import { valueOfChoice } from './values';

const MOST_BUTTONS = 6;

/** A problem whose remedy is one of `specs` is put as a question, and answered in the model. */
const {
  problem,
  specs = {},
  columns = [],
  retry = undefined,
  reveal,
} = defineProps<{
  problem: Problem;
  specs?: OptionSpecs;
  columns?: ColumnInfo[];
  retry?: () => void;
  /** Scroll to it, as it answers a press of a button that may be far from it. */
  reveal?: boolean;
}>();
const values = defineModel<OptionValues>({ default: () => ({}) });

const remedy = computed(() => {
  const spec = problem.remedy && specs[problem.remedy.option];
  return spec && problem.remedy ? { ...problem.remedy, spec } : null;
});
const stopped = computed(() => problem.code === 'cancelled');
const title = computed(() => {
  if (remedy.value) return 'A question for you';
  return problem.code === 'internal' ? 'Something went wrong in Stratiscope' : '';
});

const box = useTemplateRef('box');
onMounted(() => reveal && box.value?.$el.scrollIntoView({ block: 'nearest' }));

// Held back until confirmed: the question would vanish at the first digit that settles it.
const typed = ref<OptionValues>({});

function confirm(): void {
  values.value = { ...values.value, ...typed.value };
  typed.value = {};
}

function answer(choice: string): void {
  if (!remedy.value) return;
  const { option, spec } = remedy.value;
  values.value = { ...values.value, [option]: valueOfChoice(spec, choice) };
}
</script>

<template>
  <NoticeBox ref="box" :tone="remedy ? 'question' : stopped ? 'info' : 'error'" :title="title">
    {{ problem.message }}
    <!-- Columns and their values are picked in the form above the question. -->
    <template
      v-if="remedy && (remedy.spec.level !== 'data' || remedy.spec.type === 'choice')"
      #below
    >
      <v-autocomplete
        v-if="remedy.choices && remedy.choices.length > MOST_BUTTONS"
        :label="remedy.spec.label"
        :items="remedy.choices"
        item-title="label"
        max-width="420"
        auto-select-first
        @update:model-value="$event && answer($event)"
      />
      <div
        v-else-if="remedy.choices?.length"
        class="row"
        role="group"
        :aria-label="remedy.spec.label"
      >
        <v-btn
          v-for="choice in remedy.choices"
          :key="choice.value"
          class="bg-surface choice"
          variant="outlined"
          @click="answer(choice.value)"
        >
          {{ choice.label }}
        </v-btn>
      </div>
      <template v-else>
        <OptionForm
          :model-value="{ [remedy.option]: values[remedy.option] ?? remedy.spec.default, ...typed }"
          :specs="{ [remedy.option]: remedy.spec }"
          :columns="columns"
          unset-label="Not set"
          @update:model-value="typed = $event"
        />
        <div>
          <v-btn variant="outlined" :disabled="!(remedy.option in typed)" @click="confirm">
            Use this answer
          </v-btn>
        </div>
      </template>
    </template>
    <template v-if="retry && (stopped || problem.code === 'internal')" #actions>
      <v-btn variant="outlined" @click="retry()">Try again</v-btn>
    </template>
  </NoticeBox>
</template>

<style scoped>
.choice {
  height: auto;
  max-width: 100%;
  min-height: 36px;
}
.choice :deep(.v-btn__content) {
  white-space: normal;
}
</style>
