import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Chart } from '@core/analysis/figures';
import { matrixOf } from '@core/numeric/matrix';
import { figureData } from '@core/report/figure-data';
import { type FigureSvg, figureSvg } from '@core/report/print/figure-svg';
import { quantise, rasterise } from '@core/report/view/heatmap-cells';
import { abridge, textWidth } from '@core/report/view/lettering';
import { PLAIN_GROUPS, PRINT } from '@core/report/view/palette';
import { plotFrame } from '@core/report/view/plot-frame';
import { axisScale } from '@core/report/view/scale';
import { AWKWARD_CHARTS } from '../support/awkward-charts';
import { plot, sampleCharts, sampleHeatmap } from '../support/sample-report';

const CHARTS = { ...sampleCharts(['a', 'b', 'c', 'd']), ...AWKWARD_CHARTS };

const draw = (chart: Chart, width = 640): FigureSvg =>
  figureSvg(
    { type: 'figure', id: 'f', title: 'T', caption: '', chart },
    { width, groups: PLAIN_GROUPS },
  );

const textsOf = ({ svg }: FigureSvg): string[] =>
  [...svg.matchAll(/<text\b[^>]*>([^<]*)/g)].map((match) => match[1]);

describe('a printed figure', () => {
  it.each(Object.keys(CHARTS))('of %s has only real coordinates and fits a page', (name) => {
    const { svg, height } = draw(CHARTS[name]);
    expect(svg.replace(/base64,[^"]*/, '')).not.toMatch(/NaN|Infinity|undefined/);
    expect(height).toBeLessThan(760);
  });

  it('is the same every time', () => {
    expect(draw(CHARTS.survival).svg).toBe(draw(CHARTS.survival).svg);
  });

  it('letters its panels', () => {
    expect(textsOf(draw(CHARTS.trajectories, 321))).toEqual(
      expect.arrayContaining(['(a) Stable', '(c) Fast decline']),
    );
  });

  it('says how many values no axis can hold', () => {
    expect(draw(CHARTS.infinite).note).toBe('4 values are off the scale (infinite).');
    expect(draw(CHARTS['log axes']).note).toMatch(/^1 value is off the scale/);
    expect(draw(CHARTS.map).note).toBe('');
  });

  it('names the genes of a heatmap of sixty', () => {
    const heatmap = { ...sampleHeatmap(60, 200), rowTree: undefined, columnTree: undefined };
    expect(textsOf(draw(heatmap))).toEqual(expect.arrayContaining(heatmap.rowLabels));
  });

  it('keeps long names apart by their ends', () => {
    const names = [1, 2].map((level) =>
      abridge(`Treatment received before the first visit: ${level}`, 120, PRINT),
    );
    expect(names[0]).not.toBe(names[1]);
    expect(textWidth(names[0], PRINT)).toBeLessThanOrEqual(121);
  });

  it('puts a value where its axes say', () => {
    const chart = plot(
      { label: 'x', log: true, min: 1, max: 100 },
      { label: 'y', min: 0, max: 4 },
      [],
    );
    const { area, toPixel } = plotFrame(
      chart,
      { width: 400, height: 300 },
      { theme: PRINT, groups: PLAIN_GROUPS },
    );
    const [x, y] = toPixel(10, 1);
    expect(x).toBeCloseTo(area.x + area.width / 2);
    expect(y).toBeCloseTo(area.y + 0.75 * area.height);
  });

  it('draws a map to scale, with every point inside', () => {
    const points = { type: 'points' as const, x: [0, 3], y: [0, 40] };
    const { area, toPixel } = plotFrame(
      { ...plot({ label: 'x' }, { label: 'y' }, [points]), toScale: true },
      { width: 600, height: 300 },
      { theme: PRINT, groups: PLAIN_GROUPS },
    );
    const [[left, bottom], [right, top]] = [toPixel(0, 0), toPixel(3, 40)];
    expect((right - left) / 3).toBeCloseTo((bottom - top) / 40, 1);
    expect(top).toBeGreaterThan(area.y);
    expect(bottom).toBeLessThan(area.y + area.height);
  });
});

describe('an axis', () => {
  it('holds its values, and every tick reads as the place where it stands', () => {
    const digits = fc.array(fc.integer({ min: 1, max: 9999 }), { minLength: 1, maxLength: 4 });
    const shift = fc.constantFrom(0, -5000, 1e6);
    fc.assert(
      fc.property(
        digits,
        shift,
        fc.integer({ min: -12, max: 9 }),
        fc.boolean(),
        (whole, offset, power, log) => {
          const values = whole.map(
            (value) => (value + (log ? Math.abs(offset) : offset)) * 10 ** power,
          );
          const { min, max, ticks, place } = axisScale({ label: '', log }, [values], 5);
          expect(values.every((value) => place(value) >= min && place(value) <= max)).toBe(true);
          expect(ticks.length).toBeGreaterThan(0);
          for (const { at, label } of ticks) {
            const read = Number(label.replaceAll('−', '-').replaceAll(',', ''));
            expect(Math.abs(place(read) - at)).toBeLessThan((max - min) / 1000);
          }
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it('stands logarithmic bars on a power of ten', () => {
    expect(axisScale({ label: '', log: true }, [[0, 30, 4000]], 5, true).min).toBe(1);
  });
});

describe('a heatmap', () => {
  const heatmap = {
    ...sampleHeatmap(2, 2),
    scaleRows: false,
    values: matrixOf(2, 2, (row, column) => [-2, 0, NaN, 9][2 * row + column]),
  };
  const cells = quantise({ ...heatmap, scale: { label: '', kind: 'diverging', limits: [-2, 2] } });

  it('centres zero, marks gaps and admits to clipping', () => {
    expect([...cells.levels]).toEqual([1, 128, 0, 255]);
    expect(cells).toMatchObject({ hasGaps: true, clipped: [false, true] });
  });

  it('averages the cells under a pixel without their gaps', () => {
    const view = { row: 0, rows: 2, column: 0, columns: 2 };
    expect([...rasterise(cells, view, { width: 2, height: 1 })]).toEqual([1, 192]);
  });
});

describe('a figure’s data', () => {
  it('name categories and keep the limits of intervals', () => {
    const rows = figureData(CHARTS.forest, PLAIN_GROUPS);
    expect(rows[0]).toEqual(['layer', 'x: Hazard ratio', 'y', 'low', 'high']);
    expect(rows).toContainEqual(['intervals', 3, 'c', 0.9, Infinity]);
  });

  it('hold every cell of a heatmap, under its tracks', () => {
    const rows = figureData(CHARTS.heatmap, PLAIN_GROUPS);
    expect([rows.length, rows[0].length]).toEqual([1 + 3 + 300, 1 + 60]);
    expect(rows[1].slice(0, 2)).toEqual(['Group', 'Group 1']);
  });
});
