// What analysts and their programs call things. Each pattern is tested on a simplified name.
const named = (pattern: RegExp) => (name: string) =>
  pattern.test(name.toLowerCase().replace(/[^\p{L}\d]+/gu, ''));

export const namesFeatures = named(
  /^((gene|probe|probeset|feature|protein|transcript|mirna|cpg|peptide|metabolite|compound|analyte|otu|target|tracking|ensembl(gene)?|entrez(gene)?|hugo|hgnc)s?(id|ids|name|names|symbol)?|symbol|idref|accession|compositeelementref|hybridizationref)$/,
);

export const namesSamples = named(
  /^((sample|patient|subject|participant|case|donor|specimen|individual|animal|mouse|cellline|record)s?(id|name|no|number|code|barcode|identifier)?|(bcrpatient)?barcode|u?subjid|patid|pid|geoaccession)$/,
);

export function namesIds(name: string): boolean {
  const generic = /^(id|name|row\.?names?|x|unnamed: 0)?$|[\s_.]id$/i.test(name);
  return generic || namesSamples(name) || namesFeatures(name);
}

export const namesSymbols = named(/^((gene|hugo|hgnc|prgene)?symbols?|(external)?genenames?)$/);

const namesGenomics = named(
  /^(chr|chrom|chromosome(name)?|seqnames?|start|end|stop|strand|position|(gene|effective|transcript)?length|width|gc(content)?|(gene)?(description|title|biotype|type)|cytoband|locusid|refseq|uniprot|gweight|index|total|sum|mean|average|basemean|logfc|log2foldchange|pvalue|padj|fdr)$/,
);

/** Columns that describe a feature, even when they hold numbers. */
export function describesFeatures(name: string): boolean {
  return namesGenomics(name) || namesFeatures(name) || namesSymbols(name);
}

/** Columns that describe a sample or a visit, even when they hold numbers. */
export const describesSamples = named(
  /^(age|sex|gender|bmi|class|group|label|subtype|cluster|batch|plate|condition|diagnosis|stage|grade|treatment|arm|outcome|response|status|event|censored|dead|death|relapse|time|futime|visit|(day|week|month|year)s?|(os|pfs|dfs|rfs|dss|surv|survival|followup|vital)(time|days|months|years|status|event)?)$/,
);

export const namesTotal = named(/^((grand)?totals?|sum|summe|gesamt|mean|average)$/);

export function namesDates(name: string): boolean {
  return /(^|[^a-z])(date|datum|fecha|dob)([^a-z]|$)/.test(
    name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase(),
  );
}

export const SAMPLE_ID =
  /^(GSM\d+|TCGA[-.]|GTEX[-.]|[SED]RR\d+|(sample|patient|subject)[-_. ]?\d+$)/i;
export const FEATURE_ID =
  /^(ENS[A-Z]*[GTP]\d+|ILMN_\d+|cg\d{8}|A_\d+_P\d+|hsa-|(gene|probe|feature|protein)[-_. ]?\d+$)|_at$/i;

export function shareOf<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}
