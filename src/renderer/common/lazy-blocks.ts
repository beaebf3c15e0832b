import { defineAsyncComponent } from 'vue';

// These bring the chart library with them, which the first screens do not need.
export const SectionView = defineAsyncComponent(() => import('../blocks/SectionView.vue'));
export const HeatmapView = defineAsyncComponent(() => import('../blocks/HeatmapView.vue'));
export const ResultTableView = defineAsyncComponent(() => import('../blocks/ResultTableView.vue'));
