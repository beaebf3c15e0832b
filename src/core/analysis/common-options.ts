import { option, type Typed } from '../data/options';
import { indices } from '../numeric/vector';

/** The options that several methods share, so that they have one name and one meaning. */
export const commonOptions = {
  /** `things` is plural, such as "groups". */
  k: (things: string, min = 1, max = 20): Typed<'range', [number, number] | null> =>
    option.range({
      label: `Number of ${things}`,
      help: `Leave empty to choose the number of ${things} from the data, or give a number or a range such as 2:5.`,
      level: 'basic',
      min,
      max,
    }),
  starts: (count: number): Typed<'number', number> =>
    option.number({
      label: 'Random starts',
      help: 'The fit begins from this many different guesses. More take longer, and miss the best answer less often.',
      default: count,
      integer: true,
      min: 1,
      max: 10_000,
    }),
  iterations: (count: number): Typed<'number', number> =>
    option.number({
      label: 'Most iterations',
      help: 'Each start stops after this many steps. Raise it if the result says that the fit did not converge.',
      default: count,
      integer: true,
      min: 1,
      max: 1_000_000,
    }),
  covariates: (help: string): Typed<'columns', string[]> =>
    option.columns({ label: 'Covariates', help, level: 'data' }),
  categorical: (): Typed<'columns', string[], 'covariates'> =>
    option.columns({
      label: 'Numbers that stand for categories',
      help: 'Covariates such as a site coded 1, 2, 3, whose numbers are names and not amounts.',
      accepts: ['number'],
      level: 'data',
      shownWhen: { option: 'covariates' },
    }),
};

/** The values of K to try. */
export function valuesOfK(range: [number, number] | null, automatic: [number, number]): number[] {
  const [from, to] = range ?? automatic;
  return indices(Math.max(0, to - from + 1)).map((step) => from + step);
}
