import type { MethodInput } from '@core/analysis/method';
import { asTableData, type Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { forEachStep, readSequences } from '@core/data/sequences';
import { findColumn, levelsOf, numbersOf } from '@core/data/table';
import { counted, formatCount, formatPercent } from '@core/data/text';
import { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';
import type { Options } from './options';

/** Transitions in the order in which they happened; `from` and `to` are positions in `codes`. */
export interface Transitions extends MethodInput {
  codes: string[];
  /** How often each code was seen. */
  visits: number[];
  from: Int32Array;
  to: Int32Array;
}

interface Steps {
  codes: string[];
  visits: number[];
  from: number[];
  to: number[];
  warnings: string[];
}

const POOLED = '(rare codes)';
const FEWEST_CODES = 4;
const MOST_CODES = 4000;
const MOST_TRANSITIONS = 20_000_000;
const FEWEST_PER_CODE = 3;
const RARE = 10;
const MANY_REPEATS = 0.1;

function stepsOfEvents(data: Dataset, options: Options): Steps {
  if (options.value.length !== 1) {
    throw new InputError('one-code-column', 'Choose exactly one column of codes.', {
      option: 'value',
    });
  }
  const { table, offsets, warnings } = readSequences(data, options);
  const column = findColumn(table, options.value[0]);
  const levels = levelsOf(column);
  const positions = new Map<string | null, number>(levels.map(({ value }, at) => [value, at]));
  const events = column.cells.map((cell) => positions.get(cell) ?? -1);
  const [from, to]: number[][] = [[], []];
  forEachStep(offsets, (later) => {
    if (events[later - 1] < 0 || events[later] < 0) return;
    from.push(events[later - 1]);
    to.push(events[later]);
  });
  const gaps = events.filter((event) => event < 0).length;
  if (gaps > 0) {
    warnings.push(
      `No transition was counted into, out of or across ${counted(gaps, 'row')} without a code.`,
    );
  }
  const codes = levels.map(({ value }) => value);
  return { codes, visits: levels.map(({ count }) => count), from, to, warnings };
}

function stepsOfCounts(data: Dataset): Steps {
  const { table } = asTableData(data);
  const [first, ...rest] = table.columns;
  const codes = rest.map(({ name }) => name);
  const origins = first.cells.map((cell) => codes.indexOf(cell ?? ''));
  if (
    origins.includes(-1) ||
    new Set(origins).size !== codes.length ||
    origins.length !== codes.length
  ) {
    const message = `${table.name} is not a square of counts. Its first column must list the same codes as its header, once each.`;
    throw new InputError('not-square', message, { option: 'countMatrix' });
  }
  const cells: number[] = [];
  const visits = codes.map((code, target) => {
    const counts = numbersOf(table, code);
    counts.forEach((count, row) => {
      if (!Number.isInteger(count) || count < 0 || cells.length + count > MOST_TRANSITIONS) {
        throw new InputError(
          'not-a-count',
          `${table.name}, row ${table.lines[row]}, column "${code}": give whole numbers from 0 up, ` +
            `adding up to at most ${formatCount(MOST_TRANSITIONS)}.`,
        );
      }
      for (let copy = 0; copy < count; copy++) cells.push(origins[row] * codes.length + target);
    });
    return sum(counts);
  });
  // Counts have no order of their own, so their halves are drawn at random.
  new Random(0, 'halves').shuffle(cells);
  const from = cells.map((cell) => Math.floor(cell / codes.length));
  return { codes, visits, from, to: cells.map((cell) => cell % codes.length), warnings: [] };
}

/** Pools rare codes, skips repeats if asked, and leaves out codes that are in no transition. */
function tidied(steps: Steps, { poolBelow, skipRepeats }: Options): Transitions {
  const warnings = [...steps.warnings];
  const kept = indices(steps.from.length).filter(
    (at) => !skipRepeats || steps.from[at] !== steps.to[at],
  );
  const used = new Set(kept.flatMap((at) => [steps.from[at], steps.to[at]]));
  const present = indices(steps.codes.length).filter((code) => used.has(code));
  const isRare = (code: number) => poolBelow > 1 && steps.visits[code] < poolBelow;
  const common = present.filter((code) => !isRare(code));
  const rare = present.filter(isRare);
  const codes = common.map((code) => steps.codes[code]);
  const visits = common.map((code) => steps.visits[code]);
  if (rare.length > 0) {
    codes.push(POOLED);
    visits.push(sum(rare.map((code) => steps.visits[code])));
    warnings.push(
      `Pooled ${counted(rare.length, 'code')} seen fewer than ${poolBelow} times as "${POOLED}".`,
    );
  }
  if (present.length < steps.codes.length) {
    warnings.push(
      `Left out ${counted(steps.codes.length - present.length, 'code')} found in no transition.`,
    );
  }
  const positions = new Int32Array(steps.codes.length).fill(common.length);
  common.forEach((code, at) => (positions[code] = at));
  const from = Int32Array.from(kept, (at) => positions[steps.from[at]]);
  const to = Int32Array.from(kept, (at) => positions[steps.to[at]]);
  return { codes, visits, from, to, warnings };
}

function cautions({ codes, visits, from, to }: Transitions): string[] {
  const warnings: string[] = [];
  const rare = visits.filter((count) => count < RARE).length;
  if (rare > 0) {
    warnings.push(
      `The kind of the ${counted(rare, 'code')} seen fewer than ${RARE} times is uncertain. Consider pooling rare codes.`,
    );
  }
  const repeats =
    from.filter((code, at) => code === to[at] && codes[code] !== POOLED).length / from.length;
  const byChance = sum(visits.map((count) => count ** 2)) / sum(visits) ** 2;
  if (repeats > MANY_REPEATS && repeats > 4 * byChance) {
    warnings.push(
      `${formatPercent(repeats)} of transitions repeat the same code, which alone can make arbitrary sets of codes look alike. ` +
        'Run again ignoring repeats, and trust only the kinds that remain.',
    );
  }
  return warnings;
}

export function readTransitions(data: Dataset, options: Options): Transitions {
  const input = tidied(
    options.countMatrix ? stepsOfCounts(data) : stepsOfEvents(data, options),
    options,
  );
  const { codes, from } = input;
  const found = `${asTableData(data).table.name} gives ${counted(from.length, 'transition')} between ${counted(codes.length, 'code')}.`;
  if (codes.length < FEWEST_CODES) {
    const message = `${found} At least ${FEWEST_CODES} codes are needed. Check the columns chosen.`;
    throw new InputError('too-few-codes', message, { option: 'value' });
  }
  if (codes.length > MOST_CODES || from.length < FEWEST_PER_CODE * codes.length) {
    throw new InputError(
      'too-many-codes',
      `${found} This method needs at least ${FEWEST_PER_CODE} transitions per code, and takes up to ` +
        `${formatCount(MOST_CODES)} codes. Pool the rare codes, or use broader ones.`,
      { option: 'poolBelow' },
    );
  }
  if (options.k && options.k[0] > codes.length) {
    const message = `${found} Ask for no more kinds than there are codes.`;
    throw new InputError('too-many-groups', message, { option: 'k' });
  }
  return { ...input, warnings: [...input.warnings, ...cautions(input)] };
}
