import type { Heatmap } from '@core/analysis/figures';
import { type Cells, quantiseInSteps } from '@core/report/view/heatmap-cells';
import { computed, type Ref, shallowRef, watch } from 'vue';

const SLICE_MS = 12;

/** A heatmap's colour levels, worked out in slices so that the window never stalls; null until then. */
export function useHeatmapCells(heatmap: Readonly<Ref<Heatmap>>): Readonly<Ref<Cells | null>> {
  const cells = shallowRef<Cells | null>(null);
  const inputs = (['values', 'scale', 'scaleRows'] as const).map((key) =>
    computed(() => heatmap.value[key]),
  );
  watch(
    inputs,
    (_now, _before, onCleanup) => {
      const steps = quantiseInSteps(heatmap.value);
      let timer: number | undefined;
      const work = (): void => {
        const until = performance.now() + SLICE_MS;
        let step = steps.next();
        while (!step.done && performance.now() < until) step = steps.next();
        if (step.done) cells.value = step.value;
        else timer = window.setTimeout(work);
      };
      cells.value = null;
      timer = window.setTimeout(work);
      onCleanup(() => clearTimeout(timer));
    },
    { immediate: true },
  );
  return cells;
}
