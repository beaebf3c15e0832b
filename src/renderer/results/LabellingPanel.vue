<script setup lang="ts">
import { ref } from 'vue';
import type { Interview, Question } from '@core/analysis/results';
import type { OptionValues } from '@core/data/options';
import { host } from '../bridge';
import BusyLine from '../common/BusyLine.vue';
import ProblemNotice from '../options/ProblemNotice.vue';
import { useAction } from '../state/requests';

const { analysis, question, interview, loading } = defineProps<{
  analysis: string;
  question: Question;
  interview: Interview;
  /** The next question is on its way. */
  loading: boolean;
}>();
const emit = defineEmits<{ revised: [] }>();

const newLabel = ref('');
let changes: OptionValues = {};
const revision = useAction(async () => {
  await host.reviseAnalysis({ id: analysis, options: changes });
  newLabel.value = '';
  emit('revised');
});

function revise(options: OptionValues): void {
  changes = options;
  void revision.run();
}

/** An empty label means that the analyst cannot tell. */
function answer(label: string): void {
  revise({
    [interview.samples]: [...question.answeredSamples, question.sample],
    [interview.answers]: [...question.answers, label.trim()],
  });
}

function takeBack(): void {
  revise({
    [interview.samples]: question.answeredSamples.slice(0, -1),
    [interview.answers]: question.answers.slice(0, -1),
  });
}

function finish(): void {
  revise({
    [interview.mostQuestions]: question.asked,
    [interview.spotChecks]: question.answers.length - question.asked,
  });
}
</script>

<template>
  <section class="panel stack tight" aria-label="Labelling">
    <h2 aria-live="polite">
      Question {{ question.answers.length + 1 }}: what is sample “{{ question.sample }}”?
    </h2>
    <p class="muted">
      Its measurements are below. You can leave at any time: your answers stay in the project, and
      the questions go on when you open this analysis again.
    </p>
    <fieldset class="row flex-wrap" :disabled="revision.busy || loading">
      <v-btn
        v-for="choice in question.choices"
        :key="choice"
        variant="tonal"
        @click="answer(choice)"
      >
        {{ choice }}
      </v-btn>
      <form class="row" @submit.prevent="newLabel.trim() && answer(newLabel)">
        <v-text-field v-model="newLabel" label="A new label" hide-details width="220" />
        <v-btn type="submit" color="primary" :disabled="!newLabel.trim()">Use this label</v-btn>
      </form>
      <v-btn variant="text" @click="answer('')">I cannot tell</v-btn>
      <span class="grow" />
      <template v-if="question.answers.length > 0">
        <v-btn variant="text" @click="takeBack">Undo last answer</v-btn>
        <v-btn variant="outlined" @click="finish">Finish now</v-btn>
      </template>
    </fieldset>
    <BusyLine v-if="revision.busy || loading" label="Working out what to ask next…" />
    <ProblemNotice v-if="revision.problem" :problem="revision.problem" />
  </section>
</template>

<style scoped>
fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}
</style>
