import { option, type ValuesOf } from '../options';

/** How one file is read. Whatever is left empty is detected. */
export const readingOptions = {
  archiveFile: option.text({
    label: 'File in the archive',
    help: 'Which file to read, when a zip archive holds several.',
    level: 'basic',
  }),
  sheet: option.text({
    label: 'Sheet',
    help: 'Which sheet of a workbook to read, or which table of an R or SAS file, by name or by number.',
    level: 'basic',
  }),
  samplesIn: option.choice({
    label: 'Samples are in',
    help: 'Which way round the matrix is.',
    choices: { columns: 'Columns (one feature per row)', rows: 'Rows (one feature per column)' },
    default: null,
    level: 'basic',
  }),
  intensity: option.text({
    label: 'Kind of intensity',
    help: 'Which measurement to use where there are several: LFQ intensity or iBAQ from MaxQuant; counts, TPM or a strand from count files.',
    level: 'basic',
  }),
  valueLabels: option.choice({
    label: 'Read labelled values as',
    help: 'SPSS and Stata store a category as a code with a label. Choose the codes to analyse ratings as numbers.',
    choices: { labels: 'Labels (Mild, Severe)', codes: 'Codes (1, 2)' },
    default: null,
    level: 'basic',
  }),
  keepFlagged: option.boolean({
    label: 'Keep flagged rows and controls',
    help: 'Keep what MaxQuant marks as decoy, contaminant or identified only by site, and the controls of an Olink or SomaScan run.',
    default: false,
  }),
  delimiter: option.choice({
    label: 'Columns are separated by',
    help: 'The character between one cell and the next.',
    choices: {
      tab: 'Tabs',
      comma: 'Commas',
      semicolon: 'Semicolons',
      bar: 'Vertical bars',
      spaces: 'Spaces',
    },
    default: null,
  }),
  decimal: option.choice({
    label: 'Decimal mark',
    help: 'The other of the two marks is taken to separate thousands.',
    choices: { point: 'Point (1,234.5)', comma: 'Comma (1.234,5)' },
    default: null,
  }),
  encoding: option.choice({
    label: 'Text encoding',
    help: 'Change this if accented or non-Latin letters look wrong.',
    choices: {
      'utf-8': 'Unicode (UTF-8)',
      'utf-16le': 'Unicode (UTF-16)',
      'utf-16be': 'Unicode (UTF-16, big-endian)',
      'windows-1252': 'Western European (Windows)',
      'windows-1250': 'Central European (Windows)',
      'windows-1251': 'Cyrillic (Windows)',
      'windows-1253': 'Greek (Windows)',
      'windows-1254': 'Turkish (Windows)',
      'windows-1255': 'Hebrew (Windows)',
      'windows-1256': 'Arabic (Windows)',
      'windows-1257': 'Baltic (Windows)',
      macintosh: 'Western European (Mac)',
      cp850: 'Western European (DOS)',
      'shift-jis': 'Japanese',
      gbk: 'Chinese, simplified',
      big5: 'Chinese, traditional',
      'euc-kr': 'Korean',
    },
    default: null,
  }),
  headerRow: option.number({
    label: 'Row with the column names',
    help: 'Counted from the top of the file. Use 0 when the file has no column names.',
    integer: true,
    min: 0,
    max: 1000,
    default: null,
  }),
  featureColumn: option.text({
    label: 'Column that names the rows',
    help: 'The column of a matrix that holds the gene or probe ids (or, with samples in rows, the sample ids).',
  }),
  symbolColumn: option.text({
    label: 'Column of gene symbols',
    help: 'In a platform table, the column that names each probe’s gene, or "none" to go on without the table.',
  }),
  annotationColumns: option.list({
    label: 'Columns that are not measurements',
    help: 'Numeric columns to keep out of the matrix, such as gene length or age.',
  }),
  measurementColumns: option.list({
    label: 'Columns that are measurements after all',
    help: 'Columns to keep in the matrix although their names suggest annotation, such as a sample called RT.',
  }),
  dateOrder: option.choice({
    label: 'Dates are written',
    help: 'Says what a date such as 01/02/2024 means.',
    choices: { 'day-first': 'Day first (31/12/2024)', 'month-first': 'Month first (12/31/2024)' },
    default: null,
  }),
  missingCodes: option.list({
    label: 'Other codes for a missing value',
    help: 'Such as -999. Empty cells, NA and the other usual spellings need not be listed.',
  }),
  belowDetection: option.choice({
    label: 'Values below the detection limit',
    help: 'What to do with cells such as <LOD or <0.05.',
    choices: {
      missing: 'Treat as missing',
      half: 'Use half the limit',
      limit: 'Use the limit',
      zero: 'Use zero',
    },
    default: null,
  }),
  repeatedFeatures: option.choice({
    label: 'Features that appear more than once',
    help: 'What to do with rows that share one id.',
    choices: {
      keep: 'Keep them all, numbered',
      highest: 'Keep the one with the highest mean',
      'most-variable': 'Keep the most variable one',
      first: 'Keep the first',
      mean: 'Average them',
      sum: 'Add them up (for counts)',
    },
    default: null,
  }),
  repairDateGenes: option.boolean({
    label: 'Repair gene symbols that became dates',
    help: 'Spreadsheets turn symbols such as SEPT2 and MARCH5 into 2-Sep and 5-Mar.',
    default: false,
  }),
};

export type ReadingChoices = ValuesOf<typeof readingOptions>;
