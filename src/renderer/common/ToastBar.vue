<script setup lang="ts">
import { ref, watch } from 'vue';
import { toast } from '../state/messages';

// Each message gets a new bar, and so its full time on screen.
const serial = ref(0);
watch(toast, () => serial.value++);

function act(): void {
  const action = toast.value?.action;
  toast.value = null;
  action?.run();
}
</script>

<template>
  <v-snackbar
    v-if="toast"
    :key="serial"
    :model-value="true"
    :timeout="toast.failed ? -1 : 8000"
    :color="toast.failed ? 'error' : undefined"
    @update:model-value="toast = null"
  >
    {{ toast.text }}
    <template #actions>
      <v-btn v-if="toast.action" @click="act">{{ toast.action.label }}</v-btn>
      <v-btn @click="toast = null">Dismiss</v-btn>
    </template>
  </v-snackbar>
</template>
