<script setup lang="ts">
import { mdiClose, mdiFileTableOutline, mdiTrayArrowUp } from '@mdi/js';
import { ref, useId } from 'vue';
import type { FileRef } from '@main/host/api';
import { addFile, pickFile } from '../bridge';
import { fileSize } from '../common/words';
import { attempt, notify } from '../state/messages';

defineProps<{ title: string; help: string; file?: FileRef; optional?: boolean }>();
const emit = defineEmits<{ change: [file: FileRef | undefined] }>();

const titleId = useId();
const hovering = ref(false);
const opening = ref(false);

async function open(get: () => Promise<FileRef | null>): Promise<void> {
  opening.value = true;
  const file = await attempt(get);
  opening.value = false;
  if (file) emit('change', file);
}

function drop(event: DragEvent): void {
  hovering.value = false;
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 1) void open(() => addFile(files[0]));
  if (files.length > 1)
    notify({
      text: 'Drop one file at a time, each on its own box. If there is a count file for each sample, zip them and drop the zip.',
    });
}
</script>

<template>
  <div
    class="zone row ga-4"
    :class="{ empty: !file, hovering }"
    role="group"
    :aria-labelledby="titleId"
    @dragover.prevent="hovering = true"
    @dragleave="hovering = false"
    @drop.prevent="drop"
  >
    <v-progress-circular v-if="opening" indeterminate color="primary" aria-label="Opening" />
    <v-icon v-else :icon="file ? mdiFileTableOutline : mdiTrayArrowUp" color="primary" size="32" />
    <div class="grow">
      <h2 :id="titleId" class="title">
        {{ title }} <span v-if="optional && !file" class="muted optional">(optional)</span>
      </h2>
      <p v-if="file">
        {{ file.name }} <span class="muted">· {{ fileSize(file.size) }}</span>
      </p>
      <p v-else class="muted">{{ help }}</p>
    </div>
    <span v-if="!file" class="muted small">Drop it here, or</span>
    <v-btn
      :variant="file || optional ? 'outlined' : 'flat'"
      :color="file || optional ? undefined : 'primary'"
      @click="open(() => pickFile('data'))"
    >
      {{ file ? 'Replace…' : 'Choose a file…' }}
    </v-btn>
    <v-btn
      v-if="file"
      :icon="mdiClose"
      size="small"
      :aria-label="`Remove ${file.name}`"
      @click="emit('change', undefined)"
    />
  </div>
</template>

<style scoped>
.zone {
  border-radius: 10px;
}
.empty {
  padding: 20px;
  border: 1.5px dashed rgba(var(--v-border-color), 0.3);
}
.hovering {
  border-color: rgb(var(--v-theme-primary));
  background: var(--tint);
}
.title {
  font-size: 1rem;
}
.optional {
  font-weight: 400;
}
</style>
