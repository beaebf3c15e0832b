// Methods and checks know features by id. Gene symbols are put beside them here, for all alike.
import type { Fit, Scored } from '../analysis/results';
import type { Block, Section } from '../analysis/sections';
import type { Dataset } from '../data/dataset';

type Symbols = ReadonlyMap<string, string>;

/** Each feature whose symbol says more than its id, with that symbol. */
export function symbolsOf(data: Dataset): [string, string][] {
  if (data.shape !== 'matrix') return [];
  const { featureIds, symbols = [] } = data.matrix;
  return symbols
    .map((symbol, row): [string, string] => [featureIds[row], symbol])
    .filter(([id, symbol]) => symbol !== '' && symbol !== id);
}

export function fitWithSymbols(fit: Fit, symbols: Symbols): Fit {
  if (symbols.size === 0) return fit;
  const named = (members: Scored[]) =>
    members.map((member) => ({ ...member, symbol: symbols.get(member.id) ?? '' }));
  const { features, biclusters } = fit;
  return {
    ...fit,
    ...(features && { features: named(features) }),
    ...(biclusters && {
      biclusters: biclusters.map((one) => ({ ...one, features: named(one.features) })),
    }),
  };
}

function withSymbolColumn(block: Block, symbols: Symbols): Block {
  if (block.type !== 'table' || block.columns.some(({ title }) => title === 'Symbol')) return block;
  const at = block.columns.findIndex(({ title }) => title === 'Feature' || title === 'Gene');
  const found = at < 0 ? [] : block.rows.map((row) => symbols.get(String(row[at])) ?? '');
  if (!found.some(Boolean)) return block;
  return {
    ...block,
    columns: [...block.columns, { title: 'Symbol' }],
    rows: block.rows.map((row, line) => [...row, found[line]]),
  };
}

/** Every table that lists features by id alone gains a last column. */
export function sectionsWithSymbols(sections: Section[], symbols: Symbols): Section[] {
  if (symbols.size === 0) return sections;
  return sections.map((section) => ({
    ...section,
    blocks: section.blocks.map((block) => withSymbolColumn(block, symbols)),
  }));
}
