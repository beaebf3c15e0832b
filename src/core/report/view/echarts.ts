import { CustomChart, LineChart, SankeyChart, ScatterChart } from 'echarts/charts';
import { GraphicComponent, GridSimpleComponent } from 'echarts/components';
import { type EChartsType, init, use } from 'echarts/core';
import { CanvasRenderer, SVGRenderer } from 'echarts/renderers';
import type { Size } from './marks';

use([
  CustomChart,
  LineChart,
  SankeyChart,
  ScatterChart,
  GraphicComponent,
  GridSimpleComponent,
  CanvasRenderer,
  SVGRenderer,
]);

/** Without an element, the chart renders to an SVG string. */
export function createChart(element: HTMLElement | null, { width, height }: Size): EChartsType {
  return init(element, null, {
    width,
    height,
    renderer: element ? 'canvas' : 'svg',
    ssr: !element,
  });
}
