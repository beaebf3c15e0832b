import type { GroupStyle, ReportDocument } from './document';
import { figureSvg } from './print/figure-svg';
import { HTML_STYLE } from './print/html-style';
import { escapeMarkup } from './print/markup';
import {
  captionLead,
  captionText,
  type Item,
  outline,
  type PrintedFigure,
  type PrintedTable,
  VERDICT_COLOURS,
} from './print/outline';

const TABLE_LIMITS = { rows: 200, keptRows: 100, columns: 40 };
const FIGURE_WIDTH = 680;
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/** One file that needs no scripts and no network. */
export function htmlReport(report: ReportDocument): string {
  const items = outline(report, TABLE_LIMITS).map((item) => itemHtml(item, report.groupStyle));
  return `<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
${tag('title', report.title)}
<style>${HTML_STYLE}</style>
</head>
<body>
<main>
${items.join('\n')}
</main>
</body>
</html>
`;
}

function tag(name: string, text: string, className?: string): string {
  return `<${name}${className ? ` class="${escapeMarkup(className)}"` : ''}>${escapeMarkup(text)}</${name}>`;
}

function itemHtml(item: Item, groups: GroupStyle): string {
  switch (item.type) {
    case 'title':
      return tag('h1', item.text) + tag('p', item.subtitle, 'subtitle');
    case 'heading':
      return tag(`h${item.level + 1}`, item.text);
    case 'verdict':
      return `<p class="verdict" style="color: ${VERDICT_COLOURS[item.level]}">${item.text}</p>`;
    case 'paragraph':
      return tag('p', item.text, item.tone);
    case 'list': {
      const name = item.numbered ? 'ol' : 'ul';
      return `<${name}>${item.items.map((text) => tag('li', text)).join('')}</${name}>`;
    }
    case 'code':
      return tag('pre', item.text);
    case 'figure':
      return figureHtml(item, groups);
    case 'table':
      return tableHtml(item);
  }
}

function figureHtml({ label, figure }: PrintedFigure, groups: GroupStyle): string {
  const key = label.toLowerCase().replace(' ', '-');
  const { svg, note } = figureSvg(figure, { width: FIGURE_WIDTH, groups, key });
  const caption = `${tag('strong', captionLead(label, figure.title))} ${escapeMarkup(captionText(figure, note))}`;
  // Inside HTML, SVG needs no namespaces, and the file then holds no web address of ours.
  const inline = svg.replace(/^<svg xmlns="[^"]*" xmlns:xlink="[^"]*"/, '<svg');
  return `<figure id="${key}">${inline}<figcaption>${caption}</figcaption></figure>`;
}

function tableHtml({ label, title, columns, rows, footnotes }: PrintedTable): string {
  const row = (cells: string[], name: string): string =>
    `<tr>${cells.map((text, at) => tag(name, text, columns[at].numeric ? 'n' : undefined)).join('')}</tr>`;
  return [
    `<div class="table" role="group" aria-label="${label}" tabindex="0"><table>`,
    `<caption>${tag('strong', captionLead(label, title))}</caption>`,
    `<thead>${row(
      columns.map((column) => column.title),
      'th',
    )}</thead>`,
    `<tbody>${rows.map((cells) => row(cells, 'td')).join('\n')}</tbody></table></div>`,
    ...footnotes.map((text) => tag('p', text, 'footnote')),
  ].join('\n');
}
