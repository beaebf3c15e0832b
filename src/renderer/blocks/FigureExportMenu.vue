<script setup lang="ts">
import type { Figure } from '@core/analysis/sections';
import type { ExportRequest, FigureLabels } from '@core/report/document';
import { ownLabels } from '@core/report/view/wording';
import { mdiDownload } from '@mdi/js';
import { computed, ref, toRaw, watch } from 'vue';
import { JOURNAL_WIDTHS } from './journal-widths';

const props = defineProps<{ figure: Figure; labels?: FigureLabels }>();
const emit = defineEmits<{ export: [request: ExportRequest]; labels: [labels: FigureLabels] }>();

const FIELDS = [
  { key: 'title', label: 'Title' },
  { key: 'x', label: 'Horizontal axis' },
  { key: 'y', label: 'Vertical axis' },
] as const;
const RESOLUTIONS = [300, 600].map((value) => ({ title: `${value} dpi`, value }));

const open = ref(false);
const draft = ref<FigureLabels>({});
const widthMm = ref(170);
const dpi = ref<300 | 600>(300);
const maskIds = ref(false);
const own = computed(() => ownLabels(toRaw(props.figure)));
const fields = computed(() => FIELDS.filter(({ key }) => own.value[key] !== undefined));

watch(open, (isOpen) => {
  if (isOpen) draft.value = { ...own.value, ...props.labels };
  else keepLabels();
});

/** Only wording that differs from the figure's own is kept; an emptied field goes back to it. */
function keepLabels(): void {
  const labels: FigureLabels = {};
  for (const { key } of fields.value) {
    const text = draft.value[key]?.trim();
    if (text && text !== own.value[key]) labels[key] = text;
  }
  if (FIELDS.some(({ key }) => labels[key] !== props.labels?.[key])) emit('labels', labels);
}

function save(format: 'svg' | 'png' | 'csv'): void {
  const target = { blockId: props.figure.id, maskIds: maskIds.value };
  keepLabels();
  emit(
    'export',
    format === 'csv'
      ? { format, ...target }
      : { format, ...target, widthMm: widthMm.value, dpi: dpi.value },
  );
  open.value = false;
}
</script>

<template>
  <v-btn
    size="small"
    variant="text"
    :prepend-icon="mdiDownload"
    :aria-label="`Export ${figure.title}`"
    aria-haspopup="dialog"
    @click="open = true"
    >Export</v-btn
  >
  <v-dialog v-model="open" max-width="520" aria-label="Export the figure">
    <v-card title="Export the figure">
      <v-card-text class="fields">
        <v-text-field
          v-for="{ key, label } in fields"
          :key="key"
          v-model="draft[key]"
          :label="label"
          density="compact"
          variant="outlined"
          hide-details
          @change="keepLabels"
        />
        <p class="hint">
          Your wording is also used in the reports. A title is printed in the picture only when you
          have changed it.
        </p>
        <div class="sizes">
          <v-select
            v-model="widthMm"
            :items="JOURNAL_WIDTHS"
            label="Width"
            density="compact"
            variant="outlined"
            hide-details
          />
          <v-select
            v-model="dpi"
            :items="RESOLUTIONS"
            label="Resolution"
            density="compact"
            variant="outlined"
            hide-details
          />
        </div>
        <v-checkbox
          v-model="maskIds"
          label="Replace subject ids by numbers"
          density="compact"
          hide-details
        />
      </v-card-text>
      <v-card-actions>
        <v-btn variant="text" @click="open = false">Close</v-btn>
        <v-spacer />
        <v-btn variant="tonal" @click="save('csv')">Data as CSV</v-btn>
        <v-btn variant="tonal" @click="save('svg')">SVG</v-btn>
        <v-btn variant="flat" color="primary" @click="save('png')">PNG</v-btn>
      </v-card-actions>
    </v-card>
  </v-dialog>
</template>

<style scoped>
.fields {
  display: flex;
  flex-direction: column;
  gap: 14px;
}
.sizes {
  display: grid;
  grid-template-columns: 2fr 1fr;
  gap: 12px;
}
.hint {
  margin: -4px 0 4px;
  font-size: 0.8125rem;
}
</style>
