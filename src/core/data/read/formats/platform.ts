import { InputError } from '../../errors';
import { listed } from '../../text';
import { readBody } from '../body';
import { detached, isMissingNumber } from '../cells';
import { quote, type Context, type Grid } from '../context';
import { findLayout, headOf, layoutBelow } from '../layout';
import { namesSymbols } from '../names';

/** Columns that hold symbols on platforms that have no column of that name, best first. */
const OTHER_NAMES = [/^ilmn_gene$/i, /^ucsc_refgene_name$/i, /^gene_assignment$/i, /^gene$/i];

function findSymbols(names: string[]): number {
  const tests = [
    (name: string) => namesSymbols(name) && /symbol/i.test(name),
    namesSymbols,
    ...OTHER_NAMES.map((pattern) => (name: string) => pattern.test(name)),
  ];
  const found = tests.map((test) => names.findIndex((name, at) => at > 0 && test(name)));
  return found.find((at) => at > 0) ?? -1;
}

/** A probe that matches several genes is given the first. */
function firstSymbol(text: string, column: string): string {
  const first = text.split(/\s*(?:\/\/\/|;)\s*/)[0];
  return /assignment/i.test(column) ? (first.split(' // ')[1] ?? '') : first;
}

export function platformOf(context: Context, grid: Grid): Map<string, string> {
  const head = headOf(context, grid);
  const header =
    context.choices.headerRow === null &&
    head.find(({ cells }) => findSymbols(cells.map(String)) > 0);
  const layout = header ? layoutBelow(head, header) : findLayout(context, grid, head);
  const { names } = layout;
  const probes = Math.max(0, names.indexOf(context.choices.featureColumn ?? names[0]));
  const column = names.length === 2 ? 1 - probes : findSymbols(names);
  if (column < 0) {
    throw new InputError(
      'no-symbols',
      `${context.name} has no column of gene symbols among ${listed(names.map(quote), 12)}. ` +
        'Call that column "Gene symbol".',
    );
  }
  const symbols = new Map<string, string>();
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
