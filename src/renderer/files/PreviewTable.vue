<script setup lang="ts">
import type { FileSummary } from '@main/host/api';

const ROWS_SHOWN = 5;

defineProps<{ preview: FileSummary['preview']; name: string }>();
</script>

<template>
  <div class="scroller" tabindex="0" role="region" :aria-label="`The start of ${name}, as read`">
    <table>
      <thead>
        <tr>
          <template v-for="(title, column) in preview.header" :key="column">
            <th v-if="title" scope="col">{{ title }}</th>
            <td v-else />
          </template>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(cells, row) in preview.rows.slice(0, ROWS_SHOWN)" :key="row">
          <td v-for="(cell, column) in cells" :key="column" :class="{ gap: cell === null }">
            {{ cell ?? 'missing' }}
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
.scroller {
  overflow-x: auto;
  border: var(--line);
  border-radius: 8px;
}
table {
  width: 100%;
  border-collapse: collapse;
  font-size: 0.85rem;
  font-variant-numeric: tabular-nums;
}
th,
td {
  max-width: 220px;
  padding: 4px 12px;
  overflow: hidden;
  text-align: left;
  text-overflow: ellipsis;
  white-space: nowrap;
}
thead {
  background: rgb(var(--v-theme-surface-light));
}
th {
  font-weight: 600;
}
tbody tr {
  border-top: var(--line);
}
.gap {
  color: var(--muted);
  font-style: italic;
}
</style>
