const withoutCase = (id: string): string => id.toLowerCase().replace(/\s+/g, '');

/** R puts an X before a leading digit, and turns punctuation into dots. */
const withoutPunctuation = (id: string): string =>
  id
    .trim()
    .replace(/^X(?=[\d._])/, '')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, '.');

const withoutZeros = (id: string): string => withoutPunctuation(id).replace(/(?<!\d)0+(?=\d)/g, '');

const withoutPath = (id: string): string =>
  id
    .replace(/^.*[\\/](?=.)/, '')
    .replace(
      /([._]?(Aligned|sorted|sortedByCoord|dedup|markdup|out))*\.(bam|sam|cram|cel|idat|raw|txt|counts)(\.gz)?$/i,
      '',
    );

function barcode(length: number): (id: string) => string {
  return (id) => withoutPunctuation(/^tcga/i.test(id) ? id.slice(0, length) : id);
}

/** Ids that give one key mean one sample. The strictest rules come first. */
export const ID_RULES = {
  exact: { label: 'Exactly', key: (id: string): string => id },
  'ignore-case': { label: 'Ignoring case and spaces', key: withoutCase },
  'r-names': { label: "Ignoring case, R's X prefix, and dots for dashes", key: withoutPunctuation },
  'ignore-zeros': { label: 'Ignoring leading zeros too (007 is 7)', key: withoutZeros },
  'file-names': {
    label: 'Ignoring folders and endings such as .bam',
    key: (id: string): string => withoutPunctuation(withoutPath(id)),
  },
  'tcga-sample': { label: 'By TCGA sample (the first 15 characters)', key: barcode(15) },
  'tcga-patient': { label: 'By TCGA patient (the first 12 characters)', key: barcode(12) },
};

export type IdRule = keyof typeof ID_RULES;

/** What is left of an id under all the rules together. */
export function looseId(id: string): string {
  return withoutZeros(barcode(12)(withoutPath(id))).replaceAll('.', '');
}
