<script setup lang="ts">
import { mdiContentCopy } from '@mdi/js';
import type { ReportDocument } from '@core/report/document';
import { copyText } from '../blocks/clipboard';
import { attempt, notify } from '../state/messages';

const { document } = defineProps<{ document: ReportDocument }>();

function copy(): void {
  void attempt(async () => {
    await copyText([...document.methods, ...document.references].join('\n\n'));
    notify({ text: 'The Methods text and its references were copied.' });
  });
}
</script>

<template>
  <div class="panel stack">
    <p v-for="paragraph in document.methods" :key="paragraph">{{ paragraph }}</p>
    <h3>References</h3>
    <ol class="small">
      <li v-for="reference in document.references" :key="reference">{{ reference }}</li>
    </ol>
    <div><v-btn variant="outlined" :prepend-icon="mdiContentCopy" @click="copy">Copy</v-btn></div>
  </div>
</template>
