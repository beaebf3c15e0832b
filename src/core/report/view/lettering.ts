import { format } from 'echarts/core';
import type { ChartTheme } from './palette';

export const LINE_SPACING = 1.25;

export function textWidth(text: string, theme: ChartTheme): number {
  return format.getTextRect(text, `${theme.fontSize}px ${theme.fontFamily}`).width;
}

export function widest(texts: readonly string[], theme: ChartTheme): number {
  return texts.reduce((width, text) => Math.max(width, textWidth(text, theme)), 0);
}

/** On one line, ending in an ellipsis when it is too wide. */
export function shorten(text: string, width: number, theme: ChartTheme): string {
  const line = text.replace(/\s+/g, ' ');
  if (textWidth(line, theme) <= width + 0.5) return line;
  const letters = [...line].slice(0, Math.max(1, width / 2));
  while (letters.length > 1 && textWidth(`${letters.join('')}…`, theme) > width) letters.pop();
  return `${letters.join('').trimEnd()}…`;
}

/** Cut in the middle, since names in one list often differ only at their ends. */
export function abridge(text: string, width: number, theme: ChartTheme): string {
  const line = text.replace(/\s+/g, ' ');
  if (textWidth(line, theme) <= width + 0.5) return line;
  const letters = [...line];
  const tail = letters
    .splice(Math.max(1, letters.length - Math.ceil(width / 3 / theme.fontSize) - 1))
    .join('');
  const head = shorten(`${letters.join('')}…`, width - textWidth(tail, theme), theme);
  return head + tail.trimStart();
}

/** Breaks at spaces and new lines; what does not fit in the last line is cut. */
export function wrap(text: string, width: number, theme: ChartTheme, maxLines = 2): string[] {
  const lines: string[] = [];
  for (const part of text.split('\n').filter(Boolean)) {
    const [first, ...words] = part.split(' ');
    lines.push(first);
    for (const word of words) {
      const longer = `${lines.at(-1)} ${word}`;
      if (textWidth(longer, theme) <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
  }
  if (lines.length > maxLines) lines.push(lines.splice(maxLines - 1).join(' '));
  return lines.map((line) => abridge(line, width, theme));
}
