import { argMax } from '../../numeric/vector';
import type { GeneNames } from './gene-sets';

export type Species = GeneNames['species'][number];

export interface Resolved {
  gene: string;
  by: 'its name' | 'a former symbol' | 'an orthologue';
}

/** Another species must know this share of the names that pass for human when case is ignored. */
const RIVAL_SHARE = 0.8;
const FEWEST_VOTES = 3;
/** Mouse and rat share most symbols. */
const CLEAR_LEAD = 1.02;

export const isNumber = (id: string): boolean => /^\d+$/.test(id);

/** Without our own numbering of repeats, or the version of an Ensembl id. */
const bare = (id: string): string =>
  id
    .trim()
    .replace(/ \(\d+\)$/, '')
    .replace(/^(ENS[A-Z]*\d+)\.\d+(_PAR_Y)?$/i, '$1');

/** The names in an id such as "HBA1;HBA2", "A /// B" or "A1BG|1", in the order in which to try them. */
export function namesIn(id: string): string[] {
  const whole = bare(id);
  const [, symbol, entrez] = /^([^|]+)\|(\d+)$/.exec(whole) ?? [];
  if (entrez) return [symbol, entrez];
  const parts = whole
    .split(/\/\/\/|[;|,]/)
    .map(bare)
    .filter(Boolean);
  // A number among words is no Entrez id.
  return parts.every(isNumber) ? parts : parts.filter((part) => !isNumber(part));
}

/** The species whose names fit best, or null for human or none that is known. */
export function speciesOf(ids: string[][], { current, species }: GeneNames): Species | null {
  const votes = (knows: (name: string) => boolean) => ids.filter((own) => own.some(knows)).length;
  const human = votes((name) => current.has(name));
  const humanInAnyCase = votes((name) => current.has(name.toUpperCase()));
  const others = species.map(({ spellings }) => votes((name) => spellings.has(name)));
  const [best, most] = [species[argMax(others)], Math.max(...others)];
  if (most <= human || most < Math.max(FEWEST_VOTES, RIVAL_SHARE * humanInAnyCase)) return null;
  const level = species.filter((_, at) => CLEAR_LEAD * others[at] >= most);
  return { ...best, name: level.map(({ name }) => name).join(' or ') };
}

/** The human gene that a name stands for in that species. */
export function resolve(name: string, names: GeneNames, species: Species | null): Resolved | null {
  const key = name.toUpperCase();
  const found = (gene: string | undefined, by: Resolved['by']) =>
    gene === undefined ? null : { gene: gene.toUpperCase(), by };
  // Rodents' genes are named after their human orthologues, so a shared symbol will do.
  if (species)
    return found(species.orthologues?.get(key) ?? names.current.get(key), 'an orthologue');
  return (
    found(names.current.get(key), 'its name') ?? found(names.former.get(key), 'a former symbol')
  );
}
