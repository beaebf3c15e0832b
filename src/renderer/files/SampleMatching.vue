<script setup lang="ts">
import { computed } from 'vue';
import type { OptionValues } from '@core/data/options';
import type { SampleMatch } from '@core/data/read/types';
import FoldOut from '../common/FoldOut.vue';
import NoticeBox from '../common/NoticeBox.vue';
import { counted } from '../common/words';
import OptionForm from '../options/OptionForm.vue';
import { catalogue } from '../state/store';

const { match } = defineProps<{ match: SampleMatch }>();
const matching = defineModel<OptionValues>({ required: true });

const unmatched = computed(() =>
  [
    { place: 'only in the data file', ids: match.onlyInData },
    { place: 'only in the clinical table', ids: match.onlyInClinical },
  ].filter(({ ids }) => ids.length > 0),
);
</script>

<template>
  <section class="stack tight" aria-label="Matching the two files">
    <NoticeBox :tone="unmatched.length > 0 ? 'warning' : 'success'">
      {{ counted(match.matched, 'id') }} matched between the two files, using the column “{{
        match.idColumn
      }}”.
      <template v-if="unmatched.length === 0">None is left over.</template>
      <template v-if="unmatched.length > 0" #below>
        <div v-for="{ place, ids } in unmatched" :key="place">
          <strong>{{ counted(ids.length, 'id') }} {{ place }}</strong>
          <p class="ids muted small" tabindex="0">{{ ids.join(', ') }}</p>
        </div>
      </template>
    </NoticeBox>
    <NoticeBox
      v-for="suggestion in match.suggestions"
      :key="suggestion.value"
      tone="question"
      title="Are these the same ids, written differently?"
    >
      {{ suggestion.label }}: {{ counted(suggestion.matched, 'id') }} would match.
      <template #actions>
        <v-btn
          color="primary"
          variant="flat"
          @click="matching = { ...matching, matchIds: suggestion.value }"
        >
          Match them this way
        </v-btn>
      </template>
    </NoticeBox>
    <FoldOut title="Change how ids are matched">
      <OptionForm v-model="matching" :specs="catalogue.matchingOptions" unset-label="Detect" />
    </FoldOut>
  </section>
</template>

<style scoped>
.ids {
  max-height: 4.5em;
  overflow-y: auto;
}
</style>
