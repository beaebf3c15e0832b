<script setup lang="ts">
import { computed, reactive } from 'vue';
import type { GroupStyle } from '@core/report/document';
import { groupColour, groupName } from '@core/report/view/palette';
import type { AnalysisEntry } from '@main/host/api';
import ModalForm from '../common/ModalForm.vue';
import { updateAnalysis } from '../project/commands';

const { entry, current, k } = defineProps<{
  entry: AnalysisEntry;
  current: GroupStyle;
  k: number;
}>();
const emit = defineEmits<{ close: [] }>();

const groups = reactive(
  Array.from({ length: k }, (_, at) => ({
    name: groupName(current, at + 1),
    colour: groupColour(current, at + 1),
  })),
);
const names = computed(() => groups.map(({ name }) => name.trim()));
const areDistinct = computed(() => new Set(names.value.filter(Boolean)).size === k);

async function save(groupStyle: GroupStyle): Promise<void> {
  await updateAnalysis({ id: entry.id, k, groupStyle });
  emit('close');
}
</script>

<template>
  <ModalForm
    title="Rename and recolour the groups"
    @close="$emit('close')"
    @submit="save({ names, colours: groups.map(({ colour }) => colour) })"
  >
    <p class="muted">
      The names and colours belong to these {{ k }} groups, in every figure, table and report, and
      for new patients.
    </p>
    <div v-for="(group, at) in groups" :key="at" class="row ga-3">
      <input v-model="group.colour" type="color" :aria-label="`Colour of group ${at + 1}`" />
      <v-text-field v-model="group.name" :label="`Name of group ${at + 1}`" maxlength="60" />
    </div>
    <p v-if="!areDistinct" class="text-error" role="alert">Give each group a name of its own.</p>
    <template #actions>
      <v-btn @click="save({ names: [], colours: [] })">Use the defaults</v-btn>
      <v-btn type="submit" color="primary" variant="flat" :disabled="!areDistinct">Save</v-btn>
    </template>
  </ModalForm>
</template>

<style scoped>
input[type='color'] {
  width: 44px;
  height: 40px;
  padding: 0;
  border: 0;
  background: none;
  cursor: pointer;
}
</style>
