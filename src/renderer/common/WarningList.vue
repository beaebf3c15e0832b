<script setup lang="ts">
import { computed, ref } from 'vue';
import NoticeBox from './NoticeBox.vue';

const SHOWN_AT_FIRST = 3;

const { warnings } = defineProps<{ warnings: string[] }>();
const expanded = ref(false);
const distinct = computed(() => [...new Set(warnings)]);
const shown = computed(() => distinct.value.slice(0, expanded.value ? undefined : SHOWN_AT_FIRST));
</script>

<template>
  <NoticeBox v-if="distinct.length > 0" tone="warning" class="small">
    <ul :class="{ 'plain-list': distinct.length === 1 }" aria-label="Warnings">
      <li v-for="warning in shown" :key="warning">{{ warning }}</li>
    </ul>
    <template v-if="distinct.length > SHOWN_AT_FIRST" #actions>
      <v-btn size="small" :aria-expanded="expanded" @click="expanded = !expanded">
        {{ expanded ? 'Show fewer' : `Show all ${distinct.length}` }}
      </v-btn>
    </template>
  </NoticeBox>
</template>
