import { option, type ValuesOf } from '../options';

/** All are off by default. They are applied in the order in which they are declared. */
export const preparationOptions = {
  excludeSamples: option.list({
    label: 'Leave out samples',
    help: 'The ids of samples to leave out, such as failed arrays.',
    level: 'basic',
  }),
  maxMissing: option.number({
    label: 'Most gaps allowed in a feature (%)',
    help: 'Features that are missing in more than this percentage of the samples are left out.',
    min: 0,
    max: 100,
    default: null,
    level: 'basic',
  }),
  minCount: option.number({
    label: 'Leave out genes with low counts',
    help: 'For raw counts: keep genes with about this many reads (usually 10) in enough samples.',
    min: 0,
    max: 1e6,
    default: null,
    level: 'basic',
  }),
  minCountSamples: option.number({
    label: 'Samples that must reach that count',
    help: 'The size of the smallest group that you hope to find. By default a tenth of the samples, and at least 2.',
    integer: true,
    min: 1,
    max: 1e6,
    default: null,
    shownWhen: { option: 'minCount' },
  }),
  logCpm: option.boolean({
    label: 'Convert counts to log-CPM (TMM)',
    help: 'For raw counts: corrects for sequencing depth and composition, then takes logarithms.',
    default: false,
    level: 'basic',
  }),
  log2: option.boolean({
    label: 'Take logarithms (log2)',
    help: 'For unlogged intensities. When there are zeros, 1 is added first.',
    default: false,
    level: 'basic',
  }),
  logFloor: option.number({
    label: 'Raise low values to',
    help: 'Values below this are set to it before the logarithm. Needed when some are negative.',
    min: 1e-12,
    max: 1e12,
    default: null,
    shownWhen: { option: 'log2', is: [true] },
  }),
  quantileNormalise: option.boolean({
    label: 'Quantile normalisation',
    help: 'Gives every sample the same distribution of values.',
    default: false,
    level: 'basic',
  }),
  removeBatch: option.column({
    label: 'Remove batch differences',
    help: 'The clinical column that names the batch. Each batch is brought into line with the others.',
    level: 'basic',
  }),
  batchMethod: option.choice({
    label: 'Correct batches by',
    help: 'ComBat evens out spread as well as level, and is steadier in small batches because features share their evidence.',
    choices: { means: 'Shifting each to a common mean', combat: 'ComBat' },
    default: 'means',
    level: 'basic',
    shownWhen: { option: 'removeBatch' },
  }),
  protect: option.columns({
    label: 'Differences to protect',
    help: 'Clinical columns, such as the diagnosis, whose effect must survive batch removal. Never the outcome that guides the fit.',
    level: 'basic',
    shownWhen: { option: 'removeBatch' },
  }),
  protectCategories: option.columns({
    label: 'Numbers to protect as categories',
    help: 'Columns whose numbers are codes, such as diagnoses 1, 2 and 3. Other numbers are protected as amounts.',
    accepts: ['number'],
    shownWhen: { option: 'removeBatch' },
  }),
  topVariable: option.number({
    label: 'Keep the most variable features',
    help: 'How many to keep. Features that hardly vary add noise and time.',
    integer: true,
    min: 1,
    max: 1e7,
    default: null,
    level: 'basic',
  }),
  impute: option.choice({
    label: 'Fill gaps',
    help: 'Most methods need a value in every cell.',
    choices: { median: "With the feature's median", knn: 'From the 10 most similar features' },
    default: null,
    level: 'basic',
  }),
  scale: option.boolean({
    label: 'Standardise each feature',
    help: 'Gives every feature a mean of 0 and a standard deviation of 1, so that all count equally.',
    default: false,
    level: 'basic',
  }),
};

export type PreparationSettings = ValuesOf<typeof preparationOptions>;

export const UNPROTECTED: Partial<PreparationSettings> = { protect: [], protectCategories: [] };
