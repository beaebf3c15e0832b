import { gunzipSync, strFromU8 } from 'fflate';
import { z } from 'zod';

export interface GeneSet {
  name: string;
  description: string;
  genes: string[];
}

/** Each map leads from an id, in capitals, to a current human symbol. */
export interface GeneNames {
  /** Symbols, Entrez ids and Ensembl ids. */
  current: Map<string, string>;
  /** Former symbols and synonyms that can mean only one gene. */
  former: Map<string, string>;
  /** `spellings` keep their case, which tells Actb from ACTB. */
  species: { name: string; spellings: Set<string>; orthologues?: Map<string, string> }[];
  /** The sets were drawn from these very genes, so an unknown id has no place in the background. */
  coversSets: boolean;
}

export interface BundledGeneSets {
  sets: GeneSet[];
  aliases: GeneNames;
  credit: string;
}

/** As resources/gene-sets/export.R writes it. */
const bundleSchema = z.object({
  credit: z.string(),
  /** The symbol, then the gene's other ids. */
  genes: z.array(z.array(z.string())),
  /** For each of `genes`, names separated by spaces. */
  former: z.array(z.string()),
  orthologues: z.record(z.string(), z.array(z.string())),
  /** The symbols of species that are recognised but not mapped. */
  foreign: z.record(z.string(), z.array(z.string())),
  /** `steps` are the differences between successive positions in `genes`, which compress well. */
  sets: z.array(
    z.object({ name: z.string(), description: z.string(), steps: z.array(z.number()) }),
  ),
});

export function parseBundledGeneSets(bytes: Uint8Array): BundledGeneSets {
  const bundle = bundleSchema.parse(JSON.parse(strFromU8(gunzipSync(bytes))));
  const { credit, genes, sets } = bundle;
  const split = (texts: string[]) => texts.map((text) => text.split(' ').filter(Boolean));
  const toSymbols = (ids: string[][]) =>
    new Map(ids.flatMap((own, at) => own.map((id) => [id.toUpperCase(), genes[at][0]])));
  const mapped = Object.entries(bundle.orthologues).map(([name, texts]) => {
    const ids = split(texts);
    return { name, spellings: new Set(ids.flat()), orthologues: toSymbols(ids) };
  });
  const foreign = Object.entries(bundle.foreign).map(([name, symbols]) => {
    return { name, spellings: new Set(symbols) };
  });
  return {
    credit,
    aliases: {
      current: toSymbols(genes),
      former: toSymbols(split(bundle.former)),
      species: [...mapped, ...foreign],
      coversSets: true,
    },
    sets: sets.map(({ name, description, steps }) => {
      let position = 0;
      return { name, description, genes: steps.map((step) => genes[(position += step)][0]) };
    }),
  };
}
