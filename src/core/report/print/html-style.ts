import { TONE_COLOURS } from './outline';

export const HTML_STYLE = `
body { margin: 0; background: #fff; color: #1f2733; font: 15px/1.55 system-ui, "Segoe UI", Arial, sans-serif; }
main { max-width: 780px; margin: 0 auto; padding: 40px 20px 64px; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 28px; line-height: 1.2; }
h2 { margin: 36px 0 10px; padding-bottom: 4px; border-bottom: 1px solid #d5dae0; font-size: 20px; }
h3 { margin: 26px 0 6px; font-size: 16px; }
h2, h3, caption { break-after: avoid; }
p, ul, ol { margin: 8px 0; }
.subtitle, .footnote { color: #525b66; }
.verdict { padding: 6px 12px; border-left: 4px solid; background: #f4f6f8; font-weight: 600; }
.note, .warning { padding: 8px 12px; border-left: 3px solid; }
.note { border-color: ${TONE_COLOURS.note.rule}; background: ${TONE_COLOURS.note.fill}; }
.warning { border-color: ${TONE_COLOURS.warning.rule}; background: ${TONE_COLOURS.warning.fill}; }
figure { margin: 22px 0; }
figure svg { display: block; width: 100%; height: auto; }
figcaption, caption { margin: 6px 0; font-size: 13.5px; text-align: left; }
.table { margin: 24px 0 6px; overflow-x: auto; }
table { min-width: 62%; border-collapse: collapse; border-bottom: 1.5px solid; font-size: 13px; font-variant-numeric: tabular-nums; }
th { border-top: 1.5px solid; border-bottom: 1px solid; vertical-align: bottom; }
th, td { padding: 3px 8px; text-align: left; }
td { vertical-align: top; }
tbody tr:nth-child(even) { background: #f6f7f9; }
.n { text-align: right; }
td.n + td:not(.n), th.n + th:not(.n) { padding-left: 18px; }
td.n { white-space: nowrap; }
.footnote { margin: 2px 0; font-size: 12.5px; }
pre { padding: 12px; background: #f4f6f8; font-size: 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
figure, tr { break-inside: avoid; }
@page { margin: 20mm; }
@media print { main { max-width: none; padding: 0; } .table { overflow: visible; } }
`;
