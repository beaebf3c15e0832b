<script setup lang="ts">
import { QUESTION_TITLES, REPLY_TITLES } from '@core/analysis/answer-wording';
import type { Answer, Question } from '@core/analysis/answers';

defineProps<{ answers: (Answer & { question: Question })[] }>();

function toneOf({ question, reply }: Answer & { question: Question }): string {
  if (reply === 'untested') return 'muted';
  if (reply === 'unclear') return 'text-warning';
  const isGood = (reply === 'yes') !== (question === 'otherCause');
  if (isGood) return 'text-success';
  // Ranges of a continuum are no fault.
  return question === 'separate' ? '' : 'text-error';
}
</script>

<template>
  <dl>
    <template v-for="answer in answers" :key="answer.question">
      <dt>{{ QUESTION_TITLES[answer.question] }}</dt>
      <dd class="reply" :class="toneOf(answer)">{{ REPLY_TITLES[answer.reply] }}</dd>
      <dd :class="{ muted: answer.reply === 'untested' }">
        {{ answer.sentence }}
        <span v-if="answer.figure" class="muted">({{ answer.figure }})</span>
      </dd>
    </template>
  </dl>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: auto auto 1fr;
  gap: 1px 12px;
  line-height: 1.35;
}
dt,
.reply {
  white-space: nowrap;
}
.reply {
  font-weight: 600;
}
</style>
