import { textColumn, type Column, type Table } from '../table';
import { counted, listed } from '../text';
import { detectionLimit, isMissing, isMissingNumber, numberRepeats, repeated } from './cells';
import { quote, type Cell, type Context, type Grid } from './context';
import {
  chooseDateOrder,
  dateFromNumber,
  dateText,
  EARLIEST_YEAR,
  hasShortYear,
  looksLikeDate,
  parseDate,
  type DateOrder,
} from './dates';
import { Measurements } from './measurements';
import { namesDates, namesIds, namesOnlyIds } from './names';
import {
  chooseNumberStyle,
  isWhole,
  looksNumeric,
  parseNumber,
  type CellsOfColumn,
} from './numbers';
import { warnOfSlips } from './suspicions';

/** A column with this share of numbers is a measurement, and its words are typing errors. */
const MOSTLY = 2 / 3;

type Kind = Column['type'] | 'ids';

function isGap(context: Context, cell: Cell): boolean {
  return isMissing(cell) || context.choices.missingCodes.includes(String(cell));
}

/** Leading zeros, or more digits than a number can hold. */
function isCode(cell: Cell): boolean {
  return typeof cell === 'string' && /^\d+$/.test(cell) && String(Number(cell)) !== cell;
}

function kindOf(context: Context, { name, cells, isCategory }: CellsOfColumn): Kind {
  const isWorded = (cell: Cell) =>
    !isGap(context, cell) && !looksNumeric(cell) && !looksLikeDate(cell);
  if (isCategory && cells.some(isWorded)) return 'text';
  const filled = cells.filter((cell) => !isGap(context, cell) && !isMissingNumber(cell));
  const numeric = filled.filter(looksNumeric);
  if (numeric.length === 0) {
    return filled.filter(looksLikeDate).length > MOSTLY * filled.length ? 'date' : 'text';
  }
  const isNamedIds = namesOnlyIds(name) || (namesIds(name) && numeric.every(isWhole));
  if (isNamedIds || numeric.some(isCode)) return 'ids';
  const below = filled.filter((cell) => detectionLimit(cell) !== null).length;
  if (numeric.length + below >= MOSTLY * filled.length) return 'number';
  return filled.filter(looksLikeDate).length > MOSTLY * filled.length ? 'date' : 'text';
}

class ColumnTyper {
  constructor(
    private readonly context: Context,
    private readonly lines: readonly number[],
    private readonly measurements: Measurements,
    private readonly order: DateOrder,
  ) {}

  /** Words keep their spelling; any numbers among them can still be used. */
  text({ name, cells }: CellsOfColumn): Column {
    const texts = cells.map((cell) => (isGap(this.context, cell) ? null : String(cell)));
    const column = textColumn(name, texts);
    cells.forEach((cell, row) => {
      if (texts[row] !== null) column.numbers[row] = parseNumber(cell, this.measurements.style);
    });
    return column;
  }

  /** Ids keep their spelling, except that whole numbers saved as 12.0 lose the decimals. */
  ids(source: CellsOfColumn): Column {
    const column = this.text(source);
    if (column.cells.every((cell) => cell === null || isWhole(cell)))
      column.cells = column.cells.map((cell) => cell && cell.split(/[.,]/)[0]);
    const plain = column.cells.every(
      (cell, row) => cell === null || cell === String(column.numbers[row]),
    );
    return { ...column, type: plain ? 'number' : 'text' };
  }

  number(source: CellsOfColumn): Column {
    const { name, cells } = source;
    const values = cells.map((cell, row) => this.measurements.read(cell, this.lines[row], name));
    const numbers = Float64Array.from(values, (value) => value ?? NaN);
    if (this.measurements.hasUnknownLimits) this.measurements.fillUnknownLimits(numbers);
    const dates = namesDates(name) ? numbers.map(dateFromNumber) : null;
    const first = numbers.findIndex((value) => !Number.isNaN(value));
    if (
      !dates ||
      first < 0 ||
      dates.some((day, row) => Number.isNaN(day) !== Number.isNaN(numbers[row]))
    ) {
      return this.withStrays(source, 'number', numbers, (row) => values[row] === null);
    }
    this.context.warnOfColumn(
      'numbers that were read as dates',
      name,
      `the numbers in ${quote(name)} were read as dates: ${numbers[first]} is ${dateText(dates[first])}.`,
    );
    return this.withStrays(source, 'date', dates, (row) => values[row] === null);
  }

  date(source: CellsOfColumn): Column {
    const { name, cells } = source;
    const gaps = cells.map((cell) => isGap(this.context, cell) || isMissingNumber(cell));
    const earliest = /birth|born|dob/i.test(name) ? EARLIEST_YEAR.birth : EARLIEST_YEAR.usual;
    const days = Float64Array.from(cells, (cell, row) =>
      gaps[row] ? NaN : parseDate(cell, this.order, earliest),
    );
    if (cells.some(hasShortYear)) {
      this.context.warnOfColumn(
        'two-digit years',
        name,
        `the two-digit years in ${quote(name)} were taken to lie between ${earliest} and ${earliest + 99}.`,
      );
    }
    return this.withStrays(source, 'date', days, (row) => !gaps[row] && Number.isNaN(days[row]));
  }

  /** A stray word stays in its cell, so that using the column stops with its place. */
  private withStrays(
    { name, cells }: CellsOfColumn,
    type: 'number' | 'date',
    numbers: Float64Array,
    isStray: (row: number) => boolean,
  ): Column {
    const strays = [...cells.keys()].filter(isStray);
    if (strays.length > 0) {
      const others =
        strays.length > 1
          ? `, nor ${strays.length > 2 ? 'are' : 'is'} ${counted(strays.length - 1, 'other cell')}`
          : '';
      this.context.warnOfColumn(
        'words among numbers or dates',
        name,
        `${quote(cells[strays[0]])} is not a ` +
          `${type}${others}. Correct this before using the column as ${type}s.`,
        this.lines[strays[0]],
      );
    }
    const spell = type === 'date' ? dateText : String;
    const texts = cells.map((cell, row) => {
      if (isStray(row)) return String(cell);
      return Number.isNaN(numbers[row]) ? null : spell(numbers[row]);
    });
    return { name, type, cells: texts, numbers };
  }
}

/** Gives each column its type, and each number and date one spelling. */
export function typedTable(
  context: Context,
  grid: Grid,
  sources: readonly CellsOfColumn[],
  lines: number[],
): Table {
  const kinds = sources.map((source) => kindOf(context, source));
  const ofKind = (kind: Kind) => sources.filter((_, at) => kinds[at] === kind);
  const style = chooseNumberStyle(context, grid, ofKind('number'), lines);
  const measurements = new Measurements(context, style);
  const order = chooseDateOrder(context, ofKind('date'), lines);
  const typer = new ColumnTyper(context, lines, measurements, order);
  const given = sources.map(({ name }) => name);
  const names = numberRepeats(given);
  const repeats = repeated(given).map(quote);
  if (repeats.length > 0)
    context.warn(`several columns are called ${listed(repeats)}, so the later ones were numbered.`);
  const columns = sources.map(({ cells, label }, at) => ({
    ...typer[kinds[at]]({ name: names[at], cells }),
    ...(label && { label }),
  }));
  measurements.report();
  for (const column of columns) warnOfSlips(context, column);
  return { name: context.name, columns, lines };
}
