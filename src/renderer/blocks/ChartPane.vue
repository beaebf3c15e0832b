<script setup lang="ts">
import type { Pane } from '@core/report/view/chart';
import { createChart } from '@core/report/view/echarts';
import type { Point } from '@core/report/view/marks';
import type { Tip } from '@core/report/view/series';
import { onBeforeUnmount, onMounted, shallowRef, useTemplateRef, watch } from 'vue';
import ChartTip from './ChartTip.vue';
import { takeTurn } from './take-turn';

const props = defineProps<{ pane: Pane; lassoable: boolean }>();
const emit = defineEmits<{ subject: [id: string]; lasso: [outline: Point[], adding: boolean] }>();

/** A shorter drag is a click. */
const FEWEST_LASSO_POINTS = 4;
const NEAR = { rootMargin: '600px', scrollMargin: '600px' };

const holder = useTemplateRef('holder');
const hover = shallowRef<{ tip: Tip; x: number; y: number } | null>(null);
const outline = shallowRef<Point[] | null>(null);
let chart: ReturnType<typeof createChart> | undefined;

function draw(): void {
  hover.value = null;
  chart?.resize({ width: props.pane.width, height: props.pane.height });
  chart?.setOption(props.pane.drawing.option, { notMerge: true });
}

async function start(): Promise<void> {
  await takeTurn();
  if (!holder.value) return;
  chart = createChart(holder.value, props.pane);
  chart.on('mousemove', (target) => {
    const tip = props.pane.drawing.tip?.(target);
    hover.value =
      tip && target.event ? { tip, x: target.event.offsetX, y: target.event.offsetY } : null;
  });
  chart.on('mouseout', () => {
    hover.value = null;
  });
  chart.on('click', (target) => {
    const subject = props.pane.drawing.tip?.(target)?.subject;
    if (subject !== undefined) emit('subject', subject);
  });
  draw();
}

// A chart is drawn when it nears the window, so that a long section opens at once.
const approach = new IntersectionObserver((entries) => {
  if (!entries.some((entry) => entry.isIntersecting)) return;
  approach.disconnect();
  void start();
}, NEAR);
onMounted(() => holder.value && approach.observe(holder.value));
watch(() => props.pane, draw);
onBeforeUnmount(() => {
  approach.disconnect();
  chart?.dispose();
});

function positionOf(event: PointerEvent): Point {
  const { left = 0, top = 0 } = holder.value?.getBoundingClientRect() ?? {};
  return [event.clientX - left, event.clientY - top];
}

function beginLasso(event: PointerEvent): void {
  if (props.lassoable && event.button === 0) outline.value = [positionOf(event)];
}

function extendLasso(event: PointerEvent): void {
  if (!outline.value) return;
  if (event.buttons === 0) return endLasso(event);
  const [x, y] = positionOf(event);
  const [lastX, lastY] = outline.value[outline.value.length - 1];
  if (Math.hypot(x - lastX, y - lastY) < 3) return;
  outline.value = [...outline.value, [x, y]];
  // Capturing any sooner would take plain clicks away from the chart.
  if (outline.value.length > 2) (event.currentTarget as Element).setPointerCapture(event.pointerId);
}

function endLasso(event: PointerEvent): void {
  if (outline.value && outline.value.length >= FEWEST_LASSO_POINTS)
    emit('lasso', outline.value, event.shiftKey);
  outline.value = null;
}
</script>

<template>
  <div
    class="chart-pane"
    :style="{
      left: `${pane.x}px`,
      top: `${pane.y}px`,
      width: `${pane.width}px`,
      height: `${pane.height}px`,
    }"
    @pointerdown="beginLasso"
    @pointermove="extendLasso"
    @pointerup="endLasso"
    @pointercancel="outline = null"
  >
    <div ref="holder" class="layer" />
    <svg v-if="outline" class="layer lasso"><polygon :points="outline.join(' ')" /></svg>
    <ChartTip v-else-if="hover" v-bind="hover" :width="pane.width" />
  </div>
</template>

<style scoped>
.chart-pane,
.layer {
  position: absolute;
}
.layer {
  inset: 0;
  width: 100%;
  height: 100%;
}
.lasso {
  fill: rgba(var(--v-theme-primary), 0.12);
  stroke: rgb(var(--v-theme-primary));
  stroke-dasharray: 4 3;
  pointer-events: none;
}
</style>
