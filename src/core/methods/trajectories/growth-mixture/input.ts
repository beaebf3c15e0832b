import { covariateNames } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { outcomeColumns } from '@core/data/outcome';
import type { Table } from '@core/data/table';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import {
  covariatesRepeatingBaseline,
  readVisits,
  requireSubjects,
  selectSubjects,
  visitTable,
  type Visits,
} from '@core/data/visits';
import { measuredValues, withYesNoAsNumbers } from '@core/data/visits/measure-types';
import { visitCounts } from '@core/families/trajectories/figures';
import {
  readRelatedColumns,
  type RelatedColumns,
} from '@core/families/trajectories/related-columns';
import { columnOf } from '@core/numeric/matrix';
import { extent, indices } from '@core/numeric/vector';
import { designOf, encodedColumns, type Cohort } from './design';
import { followUpHints, readEndings, selectEndings } from './endings';
import { firstForm, menuOf } from './form';
import { isCountKind, isUnbounded } from './kinds';
import { readMeasurements, rowsNamed } from './measurements';
import type { Options } from './options';

export interface Input extends Cohort {
  /** The `random` option, with an empty one settled. */
  random: NonNullable<Options['random']>;
  /** To be related to the classes afterwards. A subset of the subjects has none. */
  related?: RelatedColumns | null;
  warnings: string[];
}

const MIN_SUBJECTS = 5;
const MAX_STATISTICS_BYTES = 1e9;
/** With more, the search is slow, and the classes mostly reflect the measurements' correlation. */
const MOST_MEASURES = 8;

/** Keeps these subjects, in the order given. */
export function selectInput(input: Input, subjects: readonly number[]): Input {
  const { visits, endings } = input;
  return {
    ...input,
    related: null,
    visits: selectSubjects(visits, subjects),
    endings: endings && selectEndings(endings, subjects),
  };
}

const covariateOptions = ({
  covariates,
  membershipCovariates,
  eventCovariates,
  exposure,
}: Options) => ({
  covariates,
  membershipCovariates,
  eventCovariates,
  exposure: exposure === null ? [] : [exposure],
});

function requireUsable(visits: Visits, options: Options): void {
  const { source, measures, ids, covariates } = visits;
  requireSubjects(visits, Math.max(MIN_SUBJECTS, 2 * (options.k?.[0] ?? 1)));
  if (visits.times.length === ids.length) {
    const message = `${source}: every subject has a single visit, so there are no trajectories. Check the subject column.`;
    throw new InputError('single-visits', message, { option: 'subject' });
  }
  if (measures.length > MOST_MEASURES) {
    const message = `This method follows at most ${MOST_MEASURES} measurements together, but there are ${measures.length}. Choose fewer, or another method.`;
    throw new InputError('too-large', message, { option: 'value' });
  }
  const measured = measures.find((name) => options.covariates.includes(name));
  if (measured) {
    const message = `"${measured}" is the measurement, so it cannot also be a covariate. Leave it out of the covariates.`;
    throw new InputError('column-used-twice', message, { option: 'covariates' });
  }
  for (const [option, names] of Object.entries({ ...covariateOptions(options), value: measures })) {
    const twice = names.find((name) => outcomeColumns(options).includes(name));
    const message = `"${twice}" describes the event, so it cannot also be a measurement or a covariate. Leave it out.`;
    if (twice) throw new InputError('column-used-twice', message, { option });
  }
  if (8 * ids.length * (covariates.columns + 4) ** 2 > MAX_STATISTICS_BYTES) {
    const message = `${counted(covariates.columns, 'covariate term')} are too many for ${counted(ids.length, 'subject')}. Choose fewer covariates, or merge categories.`;
    throw new InputError('too-large', message, { option: 'covariates' });
  }
}

function requireConsistent({ measurements }: Input, options: Options): void {
  const { degree, random, serial, exposure, survival, eventCovariates, entry } = options;
  const kinds = measurements.flatMap((one) => one.kinds);
  const refuseIf = (isWrong: boolean, option: string, message: string) => {
    if (isWrong) throw new InputError('bad-option', message, { option });
  };
  refuseIf(
    degree === 0 && random === 'slope',
    'random',
    'A flat curve (degree 0) has no slope to vary between subjects. Raise the degree, or let subjects differ in level only.',
  );
  refuseIf(
    (degree ?? 2) < 2 && random === 'curve',
    'random',
    'A curve of degree below 2 has no bend to vary between subjects. Raise the degree, or let subjects differ in fewer ways.',
  );
  refuseIf(
    serial !== 'none' && serial !== 'auto' && !kinds.some(isUnbounded),
    'serial',
    'Likeness of nearby visits can be modelled only for a continuous or skewed measurement without a floor or ceiling. Choose none, or another kind of measurement.',
  );
  refuseIf(
    exposure !== null && !kinds.some(isCountKind),
    'exposure',
    'An exposure applies only to counts. Leave it empty, or take the measurement as a count.',
  );
  refuseIf(
    survival.length === 0 && (eventCovariates.length > 0 || entry !== null),
    'survival',
    'A time of entry and covariates of the event need the event itself. Choose the follow-up time and the status.',
  );
}

export function requireExposure(table: Table, visits: Visits, name: string | null): void {
  if (name === null) return;
  const isAmount = visits.codings.some(({ column, levels }) => column === name && !levels);
  const amounts = columnOf(visits.covariates, encodedColumns(visits.codings, [name])[0] ?? 0);
  const misfits = indices(visits.times.length).filter((visit) => !isAmount || amounts[visit] <= 0);
  if (misfits.length === 0) return;
  const message = `${visits.source}, ${rowsNamed(table, visits, misfits)}: the exposure "${name}" must be a number above 0. Correct it, or leave those rows out.`;
  throw new InputError('bad-exposure', message, { option: 'exposure' });
}

/**
 * A class model that is told the first measurement predicts that visit from itself. It then finds
 * classes in any data, and the verdict's simulations, which lack that link, cannot match them.
 */
function refuseBaselineAsPredictor(visits: Visits, options: Options): void {
  const { source, measures, codings } = visits;
  const repeating = covariatesRepeatingBaseline(visits);
  const column = encodedColumns(codings, options.membershipCovariates).find((at) =>
    repeating.includes(at),
  );
  if (column === undefined) return;
  throw new InputError(
    'baseline-predicts-class',
    `${source}: "${covariateNames(codings)[column]}" repeats "${measures[0]}" at the first visit. As a predictor ` +
      'of the class it would count that visit twice, and make classes where there are none. Leave it ' +
      'out, or remove the first visits from the table.',
    { option: 'membershipCovariates' },
  );
}

/** Floors, ceilings and coarse scales break the normal model, and classes then form around them. */
function scaleWarnings(visits: Visits, measure: number): string[] {
  const values = measuredValues(visits, measure);
  const distinct = new Set(values).size;
  const [piled] = extent(values)
    .map((end) => ({ end, share: values.filter((value) => value === end).length / values.length }))
    .sort((first, second) => second.share - first.share);
  if (distinct > 6 && (piled.share < 0.15 || values.length < 50)) return [];
  const problem =
    distinct <= 6
      ? `takes only ${distinct} different values`
      : `is at its limit of ${formatNumber(piled.end)} at ${formatPercent(piled.share)} of visits`;
  return [
    `"${visits.measures[measure]}" ${problem}. The model assumes a continuous, bell-shaped scatter, so classes may reflect the scale more than the subjects. Let the kind of measurement be chosen from the data.`,
  ];
}

function settleRandom(visits: Visits, options: Options): Pick<Input, 'random' | 'warnings'> {
  const counts = visitCounts(visits);
  const hasSlopes =
    counts.filter((count) => count >= 3).length >= Math.min(20, 0.1 * counts.length);
  const random = options.random ?? (hasSlopes && options.degree !== 0 ? 'slope' : 'intercept');
  if (hasSlopes || options.degree === 0 || ['none', 'intercept'].includes(options.random ?? ''))
    return { random, warnings: [] };
  const outcome =
    random === 'slope' || random === 'curve'
      ? 'their own slopes can hardly be told from noise'
      : `subjects within a class differ ${random === 'auto' ? 'at most in level' : 'in level only'}`;
  return { random, warnings: [`Few subjects have three or more visits, so ${outcome}.`] };
}

export function readInput(given: Dataset, options: Options): Input {
  const data = withYesNoAsNumbers(given, options.value);
  const covariates = [...new Set(Object.values(covariateOptions(options)).flat())];
  const { categorical } = options;
  const visits = readVisits(data, options, { covariates, categorical, severalMeasures: 'any' });
  const table = visitTable(data, visits.usedColumns[0]);
  requireUsable(visits, options);
  const measurements = readMeasurements(table, visits, options);
  refuseBaselineAsPredictor(visits, options);
  requireExposure(table, visits, options.exposure);
  const followed = options.survival.length > 0 ? readEndings(table, visits, options) : null;
  const { random, warnings: ofRandom } = settleRandom(visits, options);
  const warnings = [
    ...visits.warnings,
    ...measurements.flatMap(({ kinds }, at) =>
      kinds.every(isUnbounded) ? scaleWarnings(visits, at) : [],
    ),
    ...visits.codings
      .filter(({ levels }) => levels?.length === 1)
      .map(({ column }) => `"${column}" has only one category, so it plays no part in the model.`),
    ...ofRandom,
    ...(followed?.warnings ?? (options.kind === 'auto' ? followUpHints(table, visits) : [])),
  ];
  const input = { visits, measurements, endings: followed?.endings ?? null, random, warnings };
  requireConsistent(input, options);
  designOf(input, options, firstForm(menuOf(input, options)));
  const related = readRelatedColumns(table, visits, options, {
    columns: [...outcomeColumns(options), ...options.membershipCovariates],
    membership: encodedColumns(visits.codings, options.membershipCovariates),
  });
  const ofOutcomes = related?.outcomes.flatMap(({ outcome }) => outcome.warnings) ?? [];
  return { ...input, related, warnings: [...warnings, ...ofOutcomes] };
}
