// Reads what kind each measurement is, or may be.
import { InputError } from '@core/data/errors';
import type { Table } from '@core/data/table';
import { formatNumber, listed } from '@core/data/text';
import type { Visits } from '@core/data/visits';
import { coursesOf, measuredValues } from '@core/data/visits/measure-types';
import { columnOf } from '@core/numeric/matrix';
import { extent, indices, mean } from '@core/numeric/vector';
import {
  countKinds,
  demandOf,
  describeValues,
  isBounded,
  isCountKind,
  isKind,
  isUnbounded,
  KINDS,
  likelyKinds,
  MOST_LEVELS,
  normalKinds,
  traitsOf,
  type Kind,
  type Traits,
} from './kinds';
import type { Options } from './options';

export interface Measurement extends Traits {
  /** The kinds for the fit to compare: one, if the analyst named it. */
  kinds: Kind[];
  /** The kinds that the values themselves suggest. */
  likely: Kind[];
  /** What the values are like, to follow the measurement's name. */
  description: string;
}

const KIND_CHOICES = Object.entries(KINDS).map(([value, label]) => ({ value, label }));

/** "rows 4, 9 and 12 more", for these visits. */
export function rowsNamed(table: Table, visits: Visits, found: number[]): string {
  const lines = [...new Set(found.map((visit) => table.lines[visits.rows[visit]]))];
  return `${lines.length > 1 ? 'rows' : 'row'} ${listed(lines.sort((a, b) => a - b).map(String))}`;
}

/** Refuses values that the kind cannot take. */
export function requireKind(
  table: Table,
  visits: Visits,
  measure: number,
  kind: Kind,
  traits: Pick<Traits, 'levels' | 'floor'>,
  isFitted = false,
): void {
  const demand = demandOf(kind, traits);
  if (!demand) return;
  const values = columnOf(visits.values, measure);
  const misfits = indices(values.length).filter(
    (visit) => !Number.isNaN(values[visit]) && !demand.allows(values[visit]),
  );
  if (misfits.length === 0) return;
  const shown = [...new Set(misfits.map((visit) => formatNumber(values[visit], 6)))];
  throw new InputError(
    'wrong-measure-type',
    `${visits.source}, ${rowsNamed(table, visits, misfits)}: "${visits.measures[measure]}" is taken as ` +
      `“${KINDS[kind]}”, so it must be ${demand.text}, but it holds ${listed(shown)}. ` +
      `Correct the values${isFitted ? '' : ', or choose another kind of measurement'}.`,
    isFitted ? undefined : { option: 'kind', choices: KIND_CHOICES },
  );
}

function askedKinds({ kind, kinds }: Options, measures: string[]): (Kind | 'auto')[] {
  const asked = measures.map(() => kind);
  for (const entry of kinds) {
    const split = entry.lastIndexOf('=');
    const [measure, own] = [measures.indexOf(entry.slice(0, split)), entry.slice(split + 1)];
    if (split < 0 || measure < 0 || !(own === 'auto' || isKind(own))) {
      throw new InputError(
        'bad-option',
        `"${entry}" is not a measurement and its kind, such as "${measures[0]}=ordered". The ` +
          `measurements are ${listed(measures, 10)}, and the kinds ${listed(Object.keys(KINDS), 20)}.`,
        { option: 'kinds' },
      );
    }
    asked[measure] = own;
  }
  return asked;
}

function commonest(values: Float64Array, count: number): number[] {
  const tally = new Map<number, number>();
  for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
  const ranked = [...tally].sort((first, second) => second[1] - first[1]);
  return ranked
    .slice(0, count)
    .map(([value]) => value)
    .sort((a, b) => a - b);
}

/** Why a named kind cannot be fitted, whichever rows hold what; to follow the measurement's name. */
function obstacleTo(kind: Kind, values: Float64Array, traits: Traits): string | null {
  const { levels, floor, ceiling } = traits;
  if (kind === 'ordered' && !levels)
    return `takes more than ${MOST_LEVELS} different values, which is too many for ordered categories`;
  if (isBounded(kind) && floor === null && ceiling === null)
    return 'has no repeated value at either end, and no floor or ceiling was given';
  const inside = isBounded(kind)
    ? values.filter((value) => value > (floor ?? -Infinity) && value < (ceiling ?? Infinity))
    : values;
  const fewest = kind.endsWith('spline') ? 6 : isBounded(kind) ? 2 : 0;
  if (new Set(inside).size >= fewest) return null;
  return `takes fewer than ${fewest} different values${isBounded(kind) ? ' between its limits' : ''}, which is too few for “${KINDS[kind]}”`;
}

function unchangedShare(visits: Visits, measure: number): number {
  const repeats = coursesOf(visits, measure).flatMap((own) =>
    own.slice(1).map((value, step) => +(value === own[step])),
  );
  return mean(repeats);
}

/** The other options can say what the values alone cannot. */
function narrowed(likely: Kind[], values: Float64Array, traits: Traits, options: Options): Kind[] {
  const { exposure, floor, ceiling, serial, value } = options;
  if (floor !== null || ceiling !== null) return normalKinds(values, traits, true);
  if (exposure !== null && (value.length === 1 || likely.some(isCountKind)))
    return countKinds(values);
  const needsNormal = serial !== 'none' && serial !== 'auto' && likely.some(isUnbounded);
  return needsNormal ? likely.filter(isUnbounded) : likely;
}

function withLimits(kind: Kind, { floor, ceiling }: Options): Kind {
  if ((floor === null && ceiling === null) || isBounded(kind)) return kind;
  if (kind === 'continuous') return 'bounded';
  if (kind === 'log' || kind === 'spline') return `bounded-${kind}`;
  const message = `A measurement taken as “${KINDS[kind]}” has no floor or ceiling to set. Leave them empty, or choose another kind.`;
  throw new InputError('bad-option', message, { option: floor === null ? 'ceiling' : 'floor' });
}

export function readMeasurements(table: Table, visits: Visits, options: Options): Measurement[] {
  const { source, measures } = visits;
  const { floor, ceiling } = options;
  if (measures.length > 1 && (floor !== null || ceiling !== null)) {
    const message =
      'With several measurements, each one’s floor and ceiling are read from its values. Leave them empty.';
    throw new InputError('bad-option', message, { option: floor === null ? 'ceiling' : 'floor' });
  }
  return askedKinds(options, measures).map((asked, measure) => {
    const values = measuredValues(visits, measure);
    const [low, high] = extent(values);
    if (!(low < high)) {
      const message = `${source}: "${measures[measure]}" is ${values.length > 0 ? 'the same' : 'empty'} at every visit. Choose another measurement.`;
      throw new InputError('constant-measurement', message, { option: 'value' });
    }
    const traits = traitsOf(values, { floor, ceiling });
    const suggested = likelyKinds(values, traits, unchangedShare(visits, measure));
    const likely = narrowed(suggested, values, traits, options);
    const wanted = asked === 'auto' ? likely : [withLimits(asked, options)];
    const isPossible = (kind: Kind) => !obstacleTo(kind, values, traits);
    const kinds = wanted.filter(isPossible);
    if (kinds.length === 0) {
      const message = `${source}: "${measures[measure]}" ${obstacleTo(wanted[0], values, traits)}. Choose another kind of measurement.`;
      throw new InputError('wrong-measure-type', message, {
        option: 'kind',
        choices: KIND_CHOICES,
      });
    }
    const levels = asked === 'yes-no' ? commonest(values, 2) : traits.levels;
    for (const kind of kinds) requireKind(table, visits, measure, kind, { ...traits, levels });
    const description = describeValues(values, traits);
    return { ...traits, kinds, likely: likely.filter(isPossible), description };
  });
}
