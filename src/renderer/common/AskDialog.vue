<script setup lang="ts">
import { computed, defineAsyncComponent, ref, watch } from 'vue';
import { question } from '../state/messages';

const ModalForm = defineAsyncComponent(() => import('./ModalForm.vue'));

const text = ref('');
watch(question, (asked) => (text.value = asked?.input?.value ?? ''));
const complete = computed(() => !question.value?.input || text.value.trim() !== '');

function answer(button: string): void {
  if (complete.value) question.value?.settle({ button, text: text.value.trim() });
}
</script>

<template>
  <ModalForm
    v-if="question"
    :title="question.title"
    :width="500"
    @close="question.settle(null)"
    @submit="answer(question.buttons[question.buttons.length - 1])"
  >
    <p v-if="question.text">{{ question.text }}</p>
    <v-text-field v-if="question.input" v-model="text" :label="question.input.label" autofocus />
    <template #actions>
      <v-btn v-for="button in question.buttons.slice(0, -1)" :key="button" @click="answer(button)">
        {{ button }}
      </v-btn>
      <v-btn type="submit" color="primary" variant="flat" :disabled="!complete">
        {{ question.buttons.at(-1) }}
      </v-btn>
    </template>
  </ModalForm>
</template>
