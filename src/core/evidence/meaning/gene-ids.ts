import type { FeatureMatrix } from '../../data/dataset';
import { InputError } from '../../data/errors';
import { listed } from '../../data/text';
import type { GeneSet } from './gene-sets';

export interface MappedGenes {
  /** Each feature's gene; null when it stands for no known gene. */
  geneOf: (string | null)[];
  /** The distinct genes that were analysed. */
  background: Set<string>;
  /** Each set's members within the background. */
  members: string[][];
}

const PROBE = /(_[sa]t|_[sxaifrg]_at)$|^(AFFX|ILMN_|A_\d+_P|cg\d{6}|TC\d{2}|GE_)|^\d{7,8}$/i;

/** Ignores case, and the version of an Ensembl id. */
const normalise = (id: string): string =>
  id
    .trim()
    .toUpperCase()
    .replace(/^(ENS[A-Z]*\d+)\.\d+$/, '$1');

export function isNumbered({ featureIds, symbols }: FeatureMatrix): boolean {
  return !symbols && featureIds.filter((id) => /^\d+$/.test(id)).length > featureIds.length / 2;
}

function refuse({ name, featureIds, symbols }: FeatureMatrix): never {
  const examples = listed(featureIds.slice(0, 3).map((id) => `"${id}"`));
  if (!symbols && featureIds.filter((id) => PROBE.test(id)).length > featureIds.length / 2) {
    throw new InputError(
      'needs-platform',
      `${name} names its features by probe (${examples}). Add the platform table that gives each probe's gene symbol.`,
    );
  }
  throw new InputError(
    'no-genes-matched',
    `Hardly any feature of ${name} (${examples}) is in these gene sets. Check that both are for the same species and name genes in the same way, or add a platform table.`,
  );
}

/** With `aliases`, an id that neither they nor the sets know is unmapped; without, it is a gene in no set. */
export function mapGenes(
  matrix: FeatureMatrix,
  sets: GeneSet[],
  aliases?: Map<string, string>,
): MappedGenes {
  const symbolOf = new Map(
    [...(aliases ?? [])].map(([id, symbol]) => [normalise(id), normalise(symbol)]),
  );
  const cache = new Map<string, string>();
  const canonical = (id: string) => {
    const gene = cache.get(id) ?? symbolOf.get(normalise(id)) ?? normalise(id);
    cache.set(id, gene);
    return gene;
  };
  const setGenes = sets.map(({ genes }) => [...new Set(genes.map(canonical))]);
  const inSets = new Set(setGenes.flat());
  const isKnown = (gene: string) => inSets.has(gene) || symbolOf.has(gene);
  const geneOf = matrix.featureIds.map((id, row) => {
    // Beside symbols, a number is a probe's, and would only match an Entrez id by accident.
    const ownId = matrix.symbols && aliases && /^\d+$/.test(id) ? '' : id;
    const candidates = [matrix.symbols?.[row] ?? '', ownId].map(canonical).filter(Boolean);
    const unlisted = aliases ? null : canonical(matrix.symbols?.[row] ?? id) || null;
    return candidates.find((gene) => inSets.has(gene)) ?? candidates.find(isKnown) ?? unlisted;
  });
  const matched = geneOf.filter((gene) => gene !== null && inSets.has(gene)).length;
  if (matched === 0 || matched < Math.min(geneOf.length, inSets.size) / 100) refuse(matrix);
  const background = new Set(geneOf.filter((gene) => gene !== null));
  return {
    geneOf,
    background,
    members: setGenes.map((genes) => genes.filter((gene) => background.has(gene))),
  };
}
