// What analysts and their programs call things. Each pattern is tested on a simplified name.

/** In lower case and without punctuation, so that "Raw file", Raw.file and raw_file are one name. */
export const simplified = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]+/gu, '');

const named = (pattern: RegExp) => (name: string) => pattern.test(simplified(name));

export const namesFeatures = named(
  /^((gene|probe|probeset|feature|protein|transcript|mirna|cpg|peptide|metabolite|compound|analyte|otu|target|tracking|ensembl(gene)?|entrez(gene)?|hugo|hgnc)s?(id|ids|name|names|symbol)?|symbol|idref|accession|compositeelementref|hybridizationref)$/,
);

export const namesSamples = named(
  /^((sample|patient|subject|participant|case|donor|specimen|individual|animal|mouse|cellline|record)s?(id|name|no|number|code|barcode|identifier)?|(bcrpatient)?barcode|u?subjid|patid|ptid|pid|mrn|geoaccession)$/,
);

/** Unlike "x" or "protein", these names cannot be those of a measurement. */
export function namesOnlyIds(name: string): boolean {
  const generic = /^(id|name|row\.?names?|unnamed: 0)?$|[\s_.]id$/i.test(name);
  return generic || /[a-z]I[Dd]$/.test(name) || namesSamples(name);
}

export function namesIds(name: string): boolean {
  return namesOnlyIds(name) || /^x$/i.test(name) || namesFeatures(name);
}

export const namesSymbols = named(/^((gene|hugo|hgnc|prgene)?symbols?|(external)?genenames?)$/);

export const namesEntrez = named(/^((entrez|ncbi)(gene)?(id)?|locuslink(id)?)$/);

const namesGenomics = named(
  /^(chr|chrom|chromosome(name)?|seqnames?|start|end|stop|strand|position|(gene|effective|transcript)?length|width|gc(content)?|(gene)?(description|title|biotype|type)|cytoband|locusid|refseq|uniprot|gweight|index|total|sum|mean|average|basemean|logfc|log2foldchange|pvalue|padj|fdr)$/,
);

/** As BioMart, UCSC and Bioconductor name a gene's place and size. */
const namesPositions = named(
  /^((gene|transcript|tx|cds|exon|chrom|chr|probe|peak)?(start|end|stop)(position|pos|site)?(bp)?|chromosomescaffoldname|(transcriptionstartsite)?tss|pos|mapinfo|(gene|exon|exonic|cds|tx|transcript)?length(bp|kb)?|(percentage)?(gene)?gccontent|(transcript|exon)count)$/,
);

const namesSpectra = named(
  /^((row)?(mz|retentiontime)|rt|rtmin|mass|mw|mwkda|molweightkda|charge|score|coverage|qvalue|(n|numberof|unique)?(peptides|psms)|n(proteotypic)?sequences)$/,
);

const namesStatistics = named(
  /^(lfcse|stat|aveexpr|adjpval|logcpm|foldchange|median|stdev|variance|.*detectionp(val|value)?\d*)$/,
);

/** Columns that describe a feature, even when they hold numbers. */
export function describesFeatures(name: string): boolean {
  const tests = [
    namesGenomics,
    namesPositions,
    namesSpectra,
    namesStatistics,
    namesFeatures,
    namesSymbols,
    namesEntrez,
  ];
  return tests.some((test) => test(name)) || /[\s_.]id$/i.test(name);
}

/** Columns that describe a sample or a visit, even when they hold numbers. */
export const describesSamples = named(
  /^(age(at.+|y(ea)?rs)?|sex|gender|bmi|(true|tumou?r|clinical|risk)?(class|group|label|subtype|cluster|stage|grade)|batch|plate|condition|diagnosis|treatment|arm|outcome|response|.*status|event|censored|dead|death|relapse|time|futime|visit|(day|week|month|year)s?|(os|pfs|dfs|rfs|dss|surv|survival|followup|vital)(time|days|months|years|status|event)?)$/,
);

/** Those among them that are also said of genes, lipids or peptides. */
export const namesEitherSide = named(
  /^(class|group|label|subtype|cluster|grade|status|response|time|event|stage)$/,
);

/** Rows above a matrix that label its samples, even when the labels are numbers. */
export const labelsSamples = named(
  /^(batch|plate|label|class|group|subtype|cluster|condition|sex|gender)$/,
);

/** Rows below an assay's samples that give each analyte's limits and quality. */
export const namesAssaySummary = named(
  /^((max|plate|assay)?(l?lo[dq]|uloq)|(lower|upper)?(limitof(detection|quanti[a-z]+)|detectionlimit)|lowestquantifiablelevel|missing(data)?(freq(uency)?|rate)|(percent|pct)?belowlo[dq]|assaywarning|normali[sz]ation)(pgml|ngml|npx)?$/,
);

const namesTotal = named(/^((grand)?totals?|sum|summe|gesamt|mean|average|median)$/);
const namesSpread = named(/^(sd|st(an)?d(ard)?(dev(iation)?)?|sem?|cv|n|count|m(in|ax)(imum)?)$/);

/** The first of the rows at the foot that sum up the others. MAX alone is a gene. */
export function startOfSummary(labels: readonly string[]): number {
  const isTotal = (label: string) => namesTotal(label) || namesAssaySummary(label);
  const last = labels.findLastIndex((label) => !isTotal(label) && !namesSpread(label));
  const start = labels.findIndex((label, at) => at > last && isTotal(label));
  return start > 1 && labels.indexOf(labels[start]) === start ? start : labels.length;
}

export function namesDates(name: string): boolean {
  return /(^|[^a-z])(date|datum|fecha|dob|born|diagnosed|enrolled|admitted)([^a-z]|$)/.test(
    name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase(),
  );
}

/** What a first column of row numbers is called. */
export const ROW_NUMBERS = /^(|x|row|index|no\.?|nr\.?|#|unnamed: 0|\.\.\.1)$/i;
export const SAMPLE_ID =
  /^(GSM\d+|TCGA[-.]|GTEX[-.]|[SED]RR\d+|(sample|patient|subject)[-_. ]?\d+$)/i;
export const FEATURE_ID =
  /^(ENS[A-Z]*[GTP]\d+|ILMN_\d+|cg\d{8}|A_\d+_P\d+|hsa-|(gene|probe|feature|protein)[-_. ]?\d+$)|_at$/i;

/** What ids of one series have in common: P-01 and P-17 give "P-". */
export const stemOf = (id: string | number): string => String(id).replace(/\d+/g, '');

export function shareOf<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}
