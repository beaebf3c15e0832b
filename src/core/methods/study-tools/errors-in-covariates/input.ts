import { codeCovariates, covariateNames, encodeCovariates } from '@core/data/covariates';
import { asTableData, type Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn, levelsOf, numbersOf, selectTableRows, type Table } from '@core/data/table';
import { counted, formatNumber, listed } from '@core/data/text';
import { visitTable } from '@core/data/visits';
import { symmetricEigen } from '@core/numeric/eigen';
import { columnOf, matrixOf } from '@core/numeric/matrix';
import { findWhitening } from '@core/numeric/orthonormal-design';
import { argMax, indices, mean, present, standardDeviation, sum } from '@core/numeric/vector';
import { fitNaive } from './estimators';
import type { Options } from './options';
import { summariseRepeats } from './repeats';
import { calibrate, errorCovariance, sampleOf, type Cohort } from './sample';

export interface Predictor {
  name: string;
  /** Its SD, by which it was divided. */
  scale: number;
  /** The increase that its odds ratio is for: a power of ten that suits its spread. */
  step: number;
}

export interface Input extends Cohort {
  /** The biomarkers, then the exact covariates. Coefficient 0 is the intercept, so theirs are one on. */
  predictors: Predictor[];
  /** Such as `status = "case"`. */
  event: string;
  warnings: string[];
}

interface Marker {
  columns: string[];
  variance: number | null;
  /** The option that holds `variance`. */
  option: string;
}

/** Any other coding, such as 1 and 2, is asked about: a wrong guess would invert every odds ratio. */
const PLAINLY_YES = /^(1(\.0*)?|y|yes|true|case|positive)$/i;
const PLAINLY_NO = /^(0(\.0*)?|n|no|false|control|negative)$/i;
const FEWEST_EVENTS = 10;
const FEWEST_PER_COEFFICIENT = 3;
const FEWEST_DEGREES = 10;
const MOST_COEFFICIENTS = 25;

function chosenMarkers(options: Options): Marker[] {
  return (['', '2', '3', '4'] as const)
    .map((suffix) => ({
      columns: options[`value${suffix}`],
      variance: options[`errorVariance${suffix}`],
      option: `errorVariance${suffix}`,
    }))
    .filter(({ columns }) => columns.length > 0);
}

/** A second table is joined on the column that shares most ids with its first. */
function joinedTable(data: Dataset): Table {
  const { table, clinical } = asTableData(data);
  if (!clinical || table.columns.length === 0) return table;
  const ids = new Set(clinical.columns[0]?.cells);
  const shared = table.columns.map(
    ({ cells }) => new Set(cells.filter((cell) => ids.has(cell))).size,
  );
  return visitTable(data, table.columns[argMax(shared)].name);
}

function usableRows(
  table: Table,
  markers: Marker[],
  exact: string[],
): { used: Table; warnings: string[] } {
  const all = [...exact, ...markers.flatMap(({ columns }) => columns)];
  const twice = all.find((name, at) => all.indexOf(name) < at);
  if (twice)
    throw new InputError(
      'column-used-twice',
      `"${twice}" is chosen twice. Give each column one role.`,
    );
  const needs = [...exact.map((name) => [name]), ...markers.map(({ columns }) => columns)].map(
    (names) => names.map((name) => findColumn(table, name).cells),
  );
  const rows = indices(table.lines.length).filter((row) =>
    needs.every((any) => any.some((cells) => cells[row] !== null)),
  );
  const lost = counted(table.lines.length - rows.length, 'row');
  const warnings =
    rows.length < table.lines.length
      ? [`Left out ${lost} without the outcome, a biomarker or a covariate.`]
      : [];
  return { used: selectTableRows(table, rows), warnings };
}

function readSigns(
  table: Table,
  outcome: string,
  chosen: string[],
): { signs: Float64Array; event: string } {
  const column = findColumn(table, outcome);
  const levels = levelsOf(column);
  const place = `${table.name}, column "${outcome}"`;
  if (levels.length !== 2) {
    const message = `${place} has ${counted(levels.length, 'different value')} in the usable rows. Choose a yes/no column, with exactly two.`;
    throw new InputError('not-binary', message, { option: 'outcome' });
  }
  const event =
    chosen[0] ??
    levels.find(
      ({ value }) =>
        PLAINLY_YES.test(value) && levels.some((other) => PLAINLY_NO.test(other.value)),
    )?.value;
  if (chosen.length > 1 || !levels.some(({ value }) => value === event)) {
    const choices = levels.map(({ value }) => ({ value, label: value }));
    const message = `${place} holds "${levels[0].value}" and "${levels[1].value}". Say which one of them means yes.`;
    throw new InputError('which-event', message, { option: 'event', choices });
  }
  return {
    signs: Float64Array.from(column.cells, (cell) => (cell === event ? 1 : -1)),
    event: `${outcome} = "${event}"`,
  };
}

function requireSize(source: string, signs: Float64Array, coefficients: number): void {
  if (coefficients > MOST_COEFFICIENTS) {
    const message = `The model would have ${coefficients} coefficients, and at most ${MOST_COEFFICIENTS} can be corrected. Use fewer covariates, or merge categories.`;
    throw new InputError('too-large', message, { option: 'covariates' });
  }
  const rarer = (signs.length - Math.abs(sum(signs))) / 2;
  const needed = Math.max(FEWEST_EVENTS, FEWEST_PER_COEFFICIENT * coefficients);
  if (rarer >= needed) return;
  throw new InputError(
    'too-small',
    `${source} has ${counted(rarer, 'usable row')} with the rarer outcome. This model needs at least ${needed}.`,
  );
}

/** Errors are correlated within an occasion, and occasions are matched by their columns' positions. */
function requireSharedOccasions(correlations: number[], markers: Marker[]): void {
  const pairs = markers.flatMap((later, at) =>
    markers.slice(0, at).map((earlier) => [earlier.columns, later.columns]),
  );
  const unmatched = pairs.find(
    ([first, second], at) => correlations[at] !== 0 && first.length !== second.length,
  );
  if (!unmatched) return;
  const [first, second] = unmatched.map(markerName);
  const message = `"${first}" and "${second}" have different numbers of columns, so it is unknown which measurements share a correlated error. Choose equally many columns, in the same order, or enter 0 for this pair.`;
  throw new InputError('bad-correlations', message, { option: 'errorCorrelations' });
}

function readCorrelations(
  { errorCorrelations: given }: Options,
  markers: Marker[],
): number[] | null {
  if (given.length === 0) return null;
  const [correlations, pairs] = [given.map(Number), (markers.length * (markers.length - 1)) / 2];
  if (given.length === pairs && correlations.every((value) => Math.abs(value) <= 1)) {
    requireSharedOccasions(correlations, markers);
    return correlations;
  }
  const message = `Give ${counted(pairs, 'correlation')} between −1 and 1, one per pair of biomarkers, or none.`;
  throw new InputError('bad-correlations', message, { option: 'errorCorrelations' });
}

function requireCorrectable(input: Input, markers: Marker[], source: string): void {
  const { evidence, predictors } = input;
  const single = errorCovariance(evidence, indices(input.signs.length));
  markers.forEach(({ variance, option }, at) => {
    if (
      variance !== null ||
      sum(columnOf(evidence.degrees, at * (markers.length + 1))) >= FEWEST_DEGREES
    )
      return;
    throw new InputError(
      'no-error-variance',
      `Nothing says how noisy "${predictors[at].name}" is. Enter its error variance, or choose columns with repeats for at least ${FEWEST_DEGREES} people.`,
      { option },
    );
  });
  if (Math.min(...symmetricEigen(single).values) < -1e-9) {
    const message =
      'No errors could have these correlations with each other. Enter ones that are closer to zero.';
    throw new InputError('bad-correlations', message, { option: 'errorCorrelations' });
  }
  const sample = sampleOf(input);
  if (!calibrate(sample)) {
    const totals = markers.map(
      (_, at) => `${formatNumber(predictors[at].scale ** 2)} for "${predictors[at].name}"`,
    );
    throw new InputError(
      'error-too-large',
      `The measurement error is as large as all the variation between people that the other columns leave (total variance ${listed(totals)}), so no true variation remains. Check the error variance, its unit and the repeat columns.`,
      { option: markers[0].option },
    );
  }
  if (fitNaive(sample)) return;
  throw new InputError(
    'separation',
    `${source}: the chosen columns predict the outcome perfectly for some people, so an odds ratio is infinite. Leave out the covariate responsible, or merge its rare categories.`,
  );
}

function markerName(columns: string[]): string {
  const stems = new Set(columns.map((column) => column.replace(/[\s_.-]*\d+$/, '')));
  const [stem] = stems;
  if (columns.length === 1) return columns[0];
  return stems.size === 1 && stem ? stem : columns.join('/');
}

function predictorOf(name: string, values: ArrayLike<number>): Predictor {
  const scale = standardDeviation(values);
  const suitsUnits = new Set(Array.from(values)).size <= 2 || (scale >= 0.1 && scale <= 10);
  return { name, scale, step: suitsUnits ? 1 : Number(`1e${Math.round(Math.log10(scale))}`) };
}

export function readInput(data: Dataset, options: Options): Input {
  const { outcome, covariates, categorical } = options;
  const markers = chosenMarkers(options);
  if (outcome === null)
    throw new InputError('no-outcome', 'Choose the column with the yes/no outcome.', {
      option: 'outcome',
    });
  if (markers.length === 0)
    throw new InputError('no-value', 'Choose the column with the noisy biomarker.', {
      option: 'value',
    });
  const { used, warnings } = usableRows(joinedTable(data), markers, [outcome, ...covariates]);
  const { signs, event } = readSigns(used, outcome, options.event);
  const codings = codeCovariates(used, covariates, categorical);
  const exact = encodeCovariates(used, codings);
  const repeats = markers.map(({ columns }) => {
    const occasions = columns.map((name) => numbersOf(used, name));
    return used.lines.map((_, row) => occasions.map((values) => values[row]));
  });
  const names = [...markers.map(({ columns }) => markerName(columns)), ...covariateNames(codings)];
  const columns = [
    ...repeats.map((people) => people.map((own) => mean(present(own)))),
    ...indices(exact.columns).map((at) => columnOf(exact, at)),
  ];
  requireSize(used.name, signs, names.length + 1);
  const whitening = findWhitening(
    matrixOf(signs.length, names.length + 1, (row, at) => (at === 0 ? 1 : columns[at - 1][row])),
  );
  if (typeof whitening === 'number') {
    const message = `${used.name}: "${names[whitening - 1]}" is constant, or follows from the other columns chosen. Leave it out.`;
    throw new InputError('redundant-covariate', message);
  }
  const predictors = columns.map((values, at) => predictorOf(names[at], values));
  const design = matrixOf(signs.length, names.length + 1, (row, at) =>
    at === 0 ? 1 : (columns[at - 1][row] - whitening.means[at]) / predictors[at - 1].scale,
  );
  const { patterns, ...summary } = summariseRepeats(
    repeats.map((people, at) =>
      people.map((own) => own.map((value) => value / predictors[at].scale)),
    ),
  );
  const evidence = {
    ...summary,
    variances: markers.map(({ variance }, at) => variance && variance / predictors[at].scale ** 2),
    correlations: readCorrelations(options, markers),
  };
  const input = { design, signs, patterns, evidence, predictors, event, warnings };
  requireCorrectable(input, markers, used.name);
  return input;
}
