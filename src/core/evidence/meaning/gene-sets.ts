import { gunzipSync, strFromU8 } from 'fflate';
import { z } from 'zod';

export interface GeneSet {
  name: string;
  description: string;
  genes: string[];
}

export interface BundledGeneSets {
  sets: GeneSet[];
  /** From a symbol, an Entrez id or an Ensembl id, to the symbol that the sets use. */
  aliases: Map<string, string>;
  credit: string;
}

/** As resources/gene-sets/export.R writes it. */
const bundleSchema = z.object({
  credit: z.string(),
  /** The symbol, then the gene's other ids. */
  genes: z.array(z.array(z.string())),
  /** `steps` are the differences between successive positions in `genes`, which compress well. */
  sets: z.array(
    z.object({ name: z.string(), description: z.string(), steps: z.array(z.number()) }),
  ),
});

export function parseBundledGeneSets(bytes: Uint8Array): BundledGeneSets {
  const { credit, genes, sets } = bundleSchema.parse(JSON.parse(strFromU8(gunzipSync(bytes))));
  return {
    credit,
    aliases: new Map(genes.flatMap((ids) => ids.map((id) => [id, ids[0]]))),
    sets: sets.map(({ name, description, steps }) => {
      let position = 0;
      return { name, description, genes: steps.map((step) => genes[(position += step)][0]) };
    }),
  };
}
