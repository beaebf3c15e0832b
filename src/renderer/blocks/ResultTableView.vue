<script setup lang="ts">
import type { ResultTable } from '@core/analysis/sections';
import type { ExportRequest } from '@core/report/document';
import { formatCell, isNumeric } from '@core/report/view/cells';
import { toDelimited, withHeader } from '@core/report/view/delimited';
import { mdiArrowDown, mdiArrowUp, mdiContentCopy, mdiDownload, mdiMagnify } from '@mdi/js';
import { computed, ref, shallowRef, toRaw, useTemplateRef, watch } from 'vue';
import BlockCard from './BlockCard.vue';
import { copyText } from './clipboard';
import { columnWidths, searchTexts, sortedRows, type Sorting } from './table-rows';

const props = defineProps<{
  table: ResultTable;
  /** Sample ids. */
  selection?: string[];
  exportable?: boolean;
  /** Ids are buttons that emit `subject`. */
  opensSubjects?: boolean;
}>();
const emit = defineEmits<{ subject: [id: string]; export: [request: ExportRequest] }>();

const ROW_HEIGHT = 32;
/** A shorter table is drawn whole, and its cells may wrap. */
const MOST_PLAIN_ROWS = 60;
const DRAWN_ROWS = 32;
const FEWEST_SEARCHED_ROWS = 12;

const data = computed(() => toRaw(props.table));
const scroller = useTemplateRef('scroller');
const sorting = shallowRef<Sorting | null>(null);
const query = ref<string | null>('');
const onlySelected = ref(false);
const scrolled = ref(0);
const status = ref('');

const widths = computed(() => columnWidths(data.value));
const order = computed(() => sortedRows(data.value, sorting.value));
const texts = computed(() => searchTexts(data.value));
const selectedRows = computed(() => {
  const ids = new Set(toRaw(props.selection));
  const column = data.value.columns.findIndex(({ format }) => format === 'id');
  if (ids.size === 0 || column < 0) return new Set<number>();
  return new Set(order.value.filter((row) => ids.has(String(data.value.rows[row][column]))));
});
const shown = computed(() => {
  const wanted = query.value?.trim().toLowerCase();
  const rows =
    onlySelected.value && selectedRows.value.size > 0 ? [...selectedRows.value] : order.value;
  return wanted ? rows.filter((row) => texts.value[row].includes(wanted)) : rows;
});
const isVirtual = computed(() => data.value.rows.length > MOST_PLAIN_ROWS);
const first = computed(() => {
  const top = Math.floor(scrolled.value / ROW_HEIGHT) - 8;
  return isVirtual.value ? Math.max(0, Math.min(top, shown.value.length - DRAWN_ROWS)) : 0;
});
const drawn = computed(() =>
  isVirtual.value ? shown.value.slice(first.value, first.value + DRAWN_ROWS) : shown.value,
);
const rowCount = computed(() => {
  const [part, all] = [shown.value, data.value.rows].map((rows) =>
    rows.length.toLocaleString('en-US'),
  );
  return part === all ? `${all} rows` : `${part} of ${all} rows`;
});

watch(data, () => (sorting.value = null));
watch([query, sorting, onlySelected, data], () => {
  status.value = '';
  scroller.value?.scrollTo({ top: 0 });
});

/** Ascending, then descending, then the original order. */
function sortBy(column: number): void {
  const current = sorting.value?.column === column ? sorting.value : null;
  sorting.value = current?.descending ? null : { column, descending: current !== null };
}

function direction(column: number): 'ascending' | 'descending' | undefined {
  if (sorting.value?.column !== column) return undefined;
  return sorting.value.descending ? 'descending' : 'ascending';
}

async function copy(): Promise<void> {
  const rows = shown.value.map((row) => data.value.rows[row]);
  const copied = await copyText(
    toDelimited(withHeader({ columns: data.value.columns, rows }), '\t'),
  );
  status.value = copied ? 'Copied' : 'The clipboard is not available';
}
</script>

<template>
  <BlockCard :title="data.title">
    <template #tools>
      <span class="count" role="status">{{
        status || (data.rows.length >= FEWEST_SEARCHED_ROWS ? rowCount : '')
      }}</span>
      <v-btn
        v-if="selectedRows.size > 0"
        size="small"
        :variant="onlySelected ? 'tonal' : 'text'"
        :aria-pressed="onlySelected"
        @click="onlySelected = !onlySelected"
      >
        Only the {{ selectedRows.size }} selected
      </v-btn>
      <v-text-field
        v-if="data.rows.length >= FEWEST_SEARCHED_ROWS"
        v-model="query"
        class="search"
        type="search"
        placeholder="Search"
        :aria-label="`Search ${data.title}`"
        :prepend-inner-icon="mdiMagnify"
        density="compact"
        variant="outlined"
        hide-details
      />
      <v-btn
        size="small"
        variant="text"
        :prepend-icon="mdiContentCopy"
        :aria-label="`Copy ${data.title}`"
        @click="copy"
        >Copy</v-btn
      >
      <v-btn
        v-if="exportable"
        size="small"
        variant="text"
        :prepend-icon="mdiDownload"
        :aria-label="`Save ${data.title} as CSV`"
        @click="emit('export', { format: 'csv', blockId: data.id })"
        >CSV</v-btn
      >
    </template>
    <div
      ref="scroller"
      class="scroller"
      tabindex="0"
      role="group"
      :aria-label="`Rows of ${data.title}`"
      @scroll.passive="scrolled = scroller?.scrollTop ?? 0"
    >
      <table
        :class="{ virtual: isVirtual }"
        :aria-label="data.title"
        :aria-rowcount="shown.length + 1"
      >
        <thead>
          <tr aria-rowindex="1">
            <th
              v-for="(column, at) in data.columns"
              :key="at"
              scope="col"
              :class="{ numeric: isNumeric(column) }"
              :style="isVirtual ? { width: `${widths[at]}ch` } : undefined"
              :aria-sort="direction(at)"
            >
              <button type="button" @click="sortBy(at)">
                <span v-if="column.title">{{ column.title }}</span>
                <span v-else class="d-sr-only">Column {{ at + 1 }}</span>
                <v-icon
                  v-if="direction(at)"
                  :icon="sorting?.descending ? mdiArrowDown : mdiArrowUp"
                  size="14"
                />
              </button>
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-if="first > 0" aria-hidden="true" :style="{ height: `${first * ROW_HEIGHT}px` }" />
          <tr
            v-for="(row, position) in drawn"
            :key="row"
            :class="{ selected: selectedRows.has(row) }"
            :style="{ height: `${ROW_HEIGHT}px` }"
            :aria-rowindex="first + position + 2"
          >
            <td
              v-for="(column, at) in data.columns"
              :key="at"
              :class="{ numeric: isNumeric(column) }"
              :title="isVirtual ? String(data.rows[row][at] ?? '') : undefined"
            >
              <button
                v-if="opensSubjects && column.format === 'id' && data.rows[row][at] !== null"
                type="button"
                class="subject"
                @click="emit('subject', String(data.rows[row][at]))"
              >
                {{ data.rows[row][at] }}
              </button>
              <template v-else>{{ formatCell(data.rows[row][at], column) }}</template>
            </td>
          </tr>
          <tr
            v-if="first + drawn.length < shown.length"
            aria-hidden="true"
            :style="{ height: `${(shown.length - first - drawn.length) * ROW_HEIGHT}px` }"
          />
          <tr v-if="shown.length === 0">
            <td :colspan="data.columns.length">
              {{ data.rows.length > 0 ? 'No row matches.' : 'This table has no rows.' }}
            </td>
          </tr>
        </tbody>
      </table>
    </div>
    <template v-if="data.footnotes?.length" #notes>
      <p v-for="note in data.footnotes" :key="note">{{ note }}</p>
    </template>
  </BlockCard>
</template>

<style scoped src="./result-table.css"></style>
