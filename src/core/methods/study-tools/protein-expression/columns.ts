import { InputError } from '@core/data/errors';
import type { Table } from '@core/data/table';
import type { Options } from './options';

/** The names that each column goes by, likeliest first, in lower case and without punctuation. */
const NAMES = {
  protein: [
    'leadingrazorprotein',
    'protein',
    'proteinid',
    'leadingproteins',
    'proteins',
    'accession',
  ],
  peptide: ['peptide', 'sequence', 'peptidesequence', 'peptideid', 'modifiedsequence'],
  light: ['intensityl', 'light', 'lightintensity', 'intensitylight', 'lightarea'],
  heavy: ['intensityh', 'heavy', 'heavyintensity', 'intensityheavy', 'heavyarea'],
  occurrence: ['occurrence'],
  experiment: ['experiment', 'replicate'],
  time: ['scantime', 'time'],
  signalToNoise: ['signaltonoise', 'snr'],
  fraction: ['rawfile', 'fraction', 'run'],
};
const COVARIATES = [
  'charge',
  'trypticity',
  'missedcleavages',
  'length',
  'peptidelength',
  'xcorr',
  'score',
];
const NEEDED = {
  protein: 'names the protein',
  peptide: 'names the peptide',
  light: 'holds the light intensity',
  heavy: 'holds the heavy intensity',
};

type Role = keyof typeof NAMES;
export type Columns = Record<Role, string | null> &
  Record<keyof typeof NEEDED, string> & { covariates: string[] };

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

export function recogniseColumns({ columns }: Table): Record<Role, string | null> {
  const find = (names: string[]) =>
    names.flatMap((name) => columns.filter((column) => plain(column.name) === name))[0]?.name;
  const found = Object.entries(NAMES).map(([role, names]) => [role, find(names) ?? null]);
  return Object.fromEntries(found) as Record<Role, string | null>;
}

/** The analyst's choices, completed by the columns that are recognised by name. */
export function chooseColumns(table: Table, options: Options): Columns {
  const chosen = recogniseColumns(table);
  for (const role of Object.keys(NAMES) as Role[]) chosen[role] = options[role] ?? chosen[role];
  for (const [role, purpose] of Object.entries(NEEDED)) {
    if (chosen[role as Role] !== null) continue;
    throw new InputError(
      'needs-column',
      `Say which column of ${table.name} ${purpose}. This tool needs a labelled experiment, with a light and a heavy intensity for each peptide.`,
      { option: role },
    );
  }
  if (chosen.light === chosen.heavy) {
    throw new InputError(
      'same-column',
      `The light and heavy intensities are both "${chosen.light}". Choose two different columns.`,
      { option: 'heavy' },
    );
  }
  const covariates = options.estimator === 'regression' ? chooseCovariates(table, options) : [];
  return { ...chosen, covariates } as Columns;
}

function chooseCovariates(table: Table, options: Options): string[] {
  if (options.covariates.length > 0) return options.covariates;
  const found = table.columns.filter(({ name }) => COVARIATES.includes(plain(name)));
  if (found.length > 0) return found.map(({ name }) => name);
  throw new InputError(
    'needs-covariates',
    `Say which columns of ${table.name} hold properties of the peptides, such as charge or length, or use the weighted bootstrap.`,
    { option: 'covariates' },
  );
}
