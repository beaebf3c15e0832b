<script setup lang="ts">
import {
  mdiCubeOutline,
  mdiFileExcelOutline,
  mdiFilePdfBox,
  mdiFileWordOutline,
  mdiFolderZipOutline,
  mdiImageMultipleOutline,
  mdiScriptTextOutline,
  mdiWeb,
} from '@mdi/js';
import { computed, reactive } from 'vue';
import { JOURNAL_WIDTHS } from '../blocks/journal-widths';
import { exportFrom, exportSettings, type Exportable, type ExportSource } from './exporting';

const OFFERS = [
  {
    format: 'html',
    icon: mdiWeb,
    title: 'Web page report',
    help: 'One HTML file that opens in any browser.',
  },
  { format: 'pdf', icon: mdiFilePdfBox, title: 'PDF report', help: 'For printing and sharing.' },
  {
    format: 'docx',
    icon: mdiFileWordOutline,
    title: 'Word report',
    help: 'To edit, and to copy into a manuscript.',
  },
  {
    format: 'xlsx',
    icon: mdiFileExcelOutline,
    title: 'Excel workbook',
    help: 'Every table, one to a sheet.',
  },
  {
    format: 'figures',
    icon: mdiImageMultipleOutline,
    title: 'All figures',
    help: 'A zip of SVG and PNG files, with their data.',
  },
  {
    format: 'files',
    icon: mdiFolderZipOutline,
    title: 'Result files',
    help: 'A zip of CSV files, for other software.',
  },
  {
    format: 'model',
    icon: mdiCubeOutline,
    title: 'Model',
    help: 'To apply to new patients, here or elsewhere.',
  },
  {
    format: 'recipe',
    icon: mdiScriptTextOutline,
    title: 'Recipe',
    help: 'The settings that reproduce this result.',
  },
] as const;
type Format = (typeof OFFERS)[number]['format'];

const RESOLUTIONS = [300, 600].map((value) => ({ value, title: `${value} dpi` }));

const { source, without } = defineProps<{ source: ExportSource; without: Format[] }>();
const offers = computed(() => OFFERS.filter(({ format }) => !without.includes(format)));
const busy = reactive(new Set<Format>());

function requestFor(format: Format): Exportable {
  const { paper, widthMm, dpi } = exportSettings;
  if (format === 'pdf' || format === 'docx') return { format, paper };
  return format === 'figures' ? { format, widthMm, dpi } : ({ format } as Exportable);
}

async function save(format: Format): Promise<void> {
  if (busy.has(format)) return;
  busy.add(format);
  await exportFrom(source, requestFor(format));
  busy.delete(format);
}
</script>

<template>
  <div class="panel row ga-4">
    <v-checkbox
      v-model="exportSettings.maskIds"
      class="mr-auto"
      label="Replace sample and patient ids by numbers"
    />
    <v-select
      v-model="exportSettings.paper"
      label="Paper"
      :items="['A4', 'Letter']"
      max-width="115"
    />
    <v-select
      v-model="exportSettings.widthMm"
      label="Figure width"
      :items="JOURNAL_WIDTHS"
      max-width="330"
    />
    <v-select
      v-model="exportSettings.dpi"
      label="Resolution"
      :items="RESOLUTIONS"
      max-width="135"
    />
  </div>
  <div class="offers">
    <button
      v-for="{ format, icon, title, help } in offers"
      :key="format"
      type="button"
      class="panel offer"
      :aria-busy="busy.has(format)"
      @click="save(format)"
    >
      <v-progress-circular v-if="busy.has(format)" indeterminate size="28" aria-label="Writing" />
      <v-icon v-else :icon="icon" color="primary" size="28" />
      <strong>{{ title }}</strong>
      <span class="muted small">{{ help }}</span>
    </button>
  </div>
</template>

<style scoped>
.offers {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(220px, 1fr));
  gap: 12px;
}
.offer {
  display: flex;
  flex-direction: column;
  gap: 4px;
  text-align: left;
}
.offer:hover {
  border-color: rgb(var(--v-theme-primary));
}
strong {
  font-weight: 600;
}
</style>
