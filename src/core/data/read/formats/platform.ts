import { listed } from '../../text';
import { readBody } from '../body';
import { detached, isMissingNumber } from '../cells';
import { quote, type Context, type Grid } from '../context';
import { findLayout, headOf, layoutBelow } from '../layout';
import { namesEntrez, namesSymbols } from '../names';

/** Columns that hold symbols on platforms that have no column of that name, best first. */
const OTHER_NAMES = [/^ilmn_gene$/i, /^ucsc_refgene_name$/i, /^gene_assignment$/i, /^gene$/i];

/** The answer to `symbolColumn` that leaves the table unused. */
export const NO_SYMBOLS = 'none';

function findSymbols(names: string[]): number {
  const tests = [
    (name: string) => namesSymbols(name) && /symbol/i.test(name),
    namesSymbols,
    ...OTHER_NAMES.map((pattern) => (name: string) => pattern.test(name)),
    namesEntrez,
  ];
  const found = tests.map((test) => names.findIndex((name, at) => at > 0 && test(name)));
  return found.find((at) => at > 0) ?? -1;
}

/** A probe that matches several genes is given the first. */
function firstSymbol(text: string, column: string): string {
  const first = text.split(/\s*(?:\/\/\/|;)\s*/)[0];
  return /assignment/i.test(column) ? (first.split(' // ')[1] ?? '') : first;
}

/** In a family's SOFT file, the samples' tables follow the platform's. */
function untilTableEnds(grid: Grid): Grid {
  return {
    ...grid,
    *rows() {
      for (const row of grid.rows()) {
        if (/^!platform_table_end/i.test(row.text ?? '')) return;
        yield row;
      }
    },
  };
}

/** The positions of the probes and the symbols; the second is -1 when the analyst wants none. */
function chooseColumns(context: Context, names: string[]): [number, number] {
  const { featureColumn, symbolColumn } = context.choices;
  const named = names.filter(Boolean);
  const probes = names.indexOf(featureColumn ?? names[0]);
  const among = listed(named.map(quote), 12);
  context.offer('featureColumn', named);
  if (probes < 0) {
    const message = `${context.name} has no column ${quote(featureColumn ?? '')}. Choose the probes’ column among ${among}.`;
    throw context.question('which-probes', message, 'featureColumn');
  }
  context.offer(
    'symbolColumn',
    named.filter((name) => name !== names[probes]),
  );
  context.offers.symbolColumn.push({ value: NO_SYMBOLS, label: 'None: go on without symbols' });
  const detected = names.length === 2 ? 1 - probes : findSymbols(names);
  const symbols = symbolColumn === null ? detected : names.indexOf(symbolColumn);
  if (symbols < 0 && symbolColumn !== NO_SYMBOLS) {
    const lacking = symbolColumn === null ? 'named for gene symbols' : quote(symbolColumn);
    const message = `${context.name} has no column ${lacking} among ${among}. Choose the one that names the genes, or none.`;
    throw context.question('no-symbols', message, 'symbolColumn');
  }
  context.understood.featureColumn = names[probes];
  context.understood.symbolColumn = names[symbols] ?? NO_SYMBOLS;
  return [probes, symbols];
}

export function platformOf(context: Context, whole: Grid): Map<string, string> {
  const grid = untilTableEnds(whole);
  const head = headOf(context, grid);
  const { headerRow, symbolColumn } = context.choices;
  const isHeader = (names: string[]) =>
    findSymbols(names) > 0 || names.some((name) => name === symbolColumn);
  const header = headerRow === null && head.find(({ cells }) => isHeader(cells.map(String)));
  const layout = header ? layoutBelow(head, header) : findLayout(context, grid, head);
  const { names } = layout;
  const [probes, column] = chooseColumns(context, names);
  const symbols = new Map<string, string>();
  if (column < 0) return symbols;
  readBody(context, grid, layout, {
    padsRows: true,
    add(cells) {
      const symbol = firstSymbol(String(cells[column]), names[column]);
      const probe = String(cells[probes]);
      if (!isMissingNumber(symbol) && !symbols.has(probe))
        symbols.set(detached(probe), detached(symbol));
    },
  });
  return symbols;
}
