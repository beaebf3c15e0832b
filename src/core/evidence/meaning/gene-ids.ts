import type { FeatureMatrix } from '../../data/dataset';
import { InputError } from '../../data/errors';
import { listed } from '../../data/text';
import { isNumber, namesIn, resolve, speciesOf, type Resolved, type Species } from './gene-names';
import type { GeneNames, GeneSet } from './gene-sets';

export interface MappedGenes {
  /** Each feature's gene; null when it stands for no known gene. */
  geneOf: (string | null)[];
  mappedBy: (Resolved['by'] | null)[];
  /** Set when the data's genes were read as their human orthologues. */
  species: string | null;
  /** The distinct genes that were analysed. */
  background: Set<string>;
  /** Each set's members within the background. */
  members: string[][];
}

const PROBE = /(_[sa]t|_[sxaifrg]_at)$|^(AFFX|ILMN_|A_\d+_P|cg\d{6}|TC\d{2}|GE_)|^\d{7,8}$/i;

/** Sets are taken to be of a species that the names cover when they know this share of the genes. */
const KNOWN_SHARE = 0.5;

export function isNumbered({ featureIds, symbols, entrezIds }: FeatureMatrix): boolean {
  return !entrezIds && (symbols ?? featureIds).filter(isNumber).length > featureIds.length / 2;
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

/** Each feature's names, the surest first. */
function namesOfFeatures({ featureIds, symbols, entrezIds }: FeatureMatrix, readsEntrez: boolean) {
  return featureIds.map((id, row) => {
    // Beside other names, a number is a probe's, and would only match an Entrez id by accident.
    const ownId = (symbols ?? entrezIds) && readsEntrez && isNumber(id) ? '' : id;
    return [symbols?.[row], ownId, entrezIds?.[row]].map((text = '') => namesIn(text));
  });
}

type Translate = (name: string) => Resolved | null;

const isCurrent = ({ by }: Resolved): boolean => by !== 'a former symbol';

const asItIs = (name: string): Resolved => ({ gene: name.toUpperCase(), by: 'its name' });

/** How the data's names and the sets' become human symbols; null when they are compared as they are. */
function translation(matrix: FeatureMatrix, inSets: string[], names: GeneNames) {
  const ofFeatures = namesOfFeatures(matrix, true).map((own) => own.flat());
  const ofData = speciesOf(ofFeatures, names);
  const ofSets = names.coversSets ? null : speciesOf(inSets.map(namesIn), names);
  const from =
    (species: Species | null): Translate =>
    (name) =>
      resolve(name, names, species);
  const areAlike = ofData && ofSets && ofData.spellings === ofSets.spellings;
  const found = inSets.flatMap((name) => from(ofSets)(namesIn(name)[0] ?? '') ?? []);
  // Made-up names, such as G10, are often some gene's synonym, but hardly ever its symbol.
  const areGenes =
    found.some(isCurrent) || ofFeatures.flat().some((name) => names.current.has(name));
  const known = areGenes ? found.length : 0;
  if (areAlike || (ofSets && !ofSets.orthologues) || known < KNOWN_SHARE * inSets.length)
    return null;
  if (ofData && !ofData.orthologues) {
    throw new InputError(
      'other-species',
      `The genes of ${matrix.name} look like those of ${ofData.name}, and these gene sets are ${ofSets?.name ?? 'human'}. ` +
        'Names that the two share need not mean the same gene. Use a GMT file of gene sets for that species.',
    );
  }
  return { data: from(ofData), sets: from(ofSets), species: ofData?.name ?? null };
}

/** An id that nothing knows is unmapped when `names` cover the sets, and otherwise a gene in no set. */
export function mapGenes(matrix: FeatureMatrix, sets: GeneSet[], names?: GeneNames): MappedGenes {
  const listedGenes = [...new Set(sets.flatMap(({ genes }) => genes))];
  const translate = names ? translation(matrix, listedGenes, names) : null;
  const canonical = new Map(
    listedGenes.map((id) => {
      const [name = id] = namesIn(id);
      return [id, (translate?.sets(name) ?? asItIs(name)).gene];
    }),
  );
  const setGenes = sets.map(({ genes }) => [
    ...new Set(genes.map((id) => canonical.get(id) ?? id)),
  ]);
  const inSets = new Set(canonical.values());
  const found = namesOfFeatures(matrix, translate !== null).map((sources, row) => {
    const firsts = sources.flatMap((own) =>
      own.flatMap((name) => translate?.data(name) ?? []).slice(0, 1),
    );
    // A synonym can mislead, so any current id of the feature outranks it.
    const known = firsts.find(isCurrent) ?? firsts[0];
    if (known || names?.coversSets) return known;
    const plain = sources.flat().map(asItIs);
    const isNameless = matrix.symbols?.[row] === '';
    return plain.find(({ gene }) => inSets.has(gene)) ?? (isNameless ? undefined : plain[0]);
  });
  const geneOf = found.map((one) => one?.gene ?? null);
  const matched = geneOf.filter((gene) => gene !== null && inSets.has(gene)).length;
  if (matched === 0 || matched < Math.min(geneOf.length, inSets.size) / 100) refuse(matrix);
  const background = new Set(geneOf.filter((gene) => gene !== null));
  return {
    geneOf,
    mappedBy: found.map((one) => one?.by ?? null),
    species: translate?.species ?? null,
    background,
    members: setGenes.map((genes) => genes.filter((gene) => background.has(gene))),
  };
}
