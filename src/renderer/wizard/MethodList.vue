<script setup lang="ts">
import { computed, ref } from 'vue';
import { counted } from '../common/words';
import type { Candidate } from './method-advice';
import MethodCard from './MethodCard.vue';

const MOST_IN_VIEW = 5;
const LAST_RANK_IN_VIEW = 50;

const { candidates, selected } = defineProps<{
  candidates: Candidate[];
  selected: string | null;
  /** Its own settings can remove an obstacle that the advice saw. */
  selectedCanRun: boolean;
}>();
defineEmits<{ select: [id: string] }>();

const showAll = ref(false);
const inView = computed(() =>
  candidates.filter(({ method, recommended }, position) => {
    if (recommended || method.id === selected) return true;
    return position < MOST_IN_VIEW && method.rank <= LAST_RANK_IN_VIEW;
  }),
);
const hiddenCount = computed(() => candidates.length - inView.value.length);
</script>

<template>
  <div class="stack tight" role="radiogroup" aria-label="Method">
    <MethodCard
      v-for="{ method, recommended, reason, obstacle } in showAll ? candidates : inView"
      :key="method.id"
      :method
      :recommended
      :reason
      :obstacle="method.id === selected && selectedCanRun ? undefined : obstacle"
      :selected="method.id === selected"
      @select="$emit('select', method.id)"
    />
  </div>
  <div v-if="hiddenCount > 0">
    <v-btn class="ml-n3" color="primary" :aria-expanded="showAll" @click="showAll = !showAll">
      {{ showAll ? 'Fewer methods' : `More (${counted(hiddenCount, 'other method')})` }}
    </v-btn>
  </div>
</template>
