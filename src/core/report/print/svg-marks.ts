import { DASHES, type Mark } from '../view/marks';
import type { ChartTheme } from '../view/palette';
import { escapeMarkup } from './markup';

/** Some editors ignore `dominant-baseline`, so text is centred on its line by a shift instead. */
export const CENTRING_SHIFT = '0.35em';

const ANCHORS = { left: undefined, center: 'middle', right: 'end' };

const rounded = (value: number): number => Number(value.toFixed(2));

export function element(
  name: string,
  attributes: Record<string, string | number | undefined>,
  content?: string,
): string {
  const written = Object.entries(attributes)
    .filter((entry): entry is [string, string | number] => entry[1] !== undefined)
    .map(
      ([key, value]) =>
        ` ${key}="${typeof value === 'number' ? rounded(value) : escapeMarkup(value)}"`,
    );
  return `<${name}${written.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`;
}

export function marksToSvg(marks: Mark[], theme: ChartTheme): string {
  return marks.map((mark) => markToSvg(mark, theme)).join('');
}

function markToSvg(mark: Mark, theme: ChartTheme): string {
  if (mark.type === 'text') {
    const attributes = {
      transform: `translate(${rounded(mark.x)} ${rounded(mark.y)})${mark.upright ? ' rotate(-90)' : ''}`,
      dy: CENTRING_SHIFT,
      'text-anchor': ANCHORS[mark.align ?? 'left'],
      'font-size': mark.size ?? theme.fontSize,
      'font-weight': mark.bold ? 'bold' : undefined,
      fill: mark.colour ?? theme.ink,
    };
    return mark.text ? element('text', attributes, escapeMarkup(mark.text)) : '';
  }
  const paint = { fill: mark.fill ?? 'none', stroke: mark.stroke };
  if (mark.type === 'box') {
    const { x, y, width, height, radius } = mark;
    return element('rect', { x, y, width, height, rx: radius, ...paint });
  }
  return element('polyline', {
    points: mark.points.flat().map(rounded).join(' '),
    ...paint,
    'stroke-width': mark.width,
    'stroke-dasharray': mark.dashed ? DASHES.join(' ') : undefined,
  });
}
