// What every sampler shows of its chains.
import { option, type Typed } from '../../data/options';
import { counted, formatCount, listed } from '../../data/text';
import {
  HIGHEST_R_HAT,
  LOWEST_EFFECTIVE_SIZE,
  type ChainDiagnostics,
  type Trace,
} from '../../models/chains';
import { linearSpace } from '../../numeric/vector';
import type { Plot } from '../figures';
import { paragraph, type Figure, type ResultTable, type Section } from '../sections';

const MOST_POINTS = 250;
const RULE = `R-hat at most ${HIGHEST_R_HAT} and an effective sample size of at least ${LOWEST_EFFECTIVE_SIZE}`;

export const CHAIN_DIAGNOSTICS_PAPER =
  'Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C. Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 2021;16:667–718.';

export const chainOptions = {
  chains: (count: number): Typed<'number', number> =>
    option.number({
      label: 'Chains',
      help: 'Independent runs of the sampler from different starts. Their agreement is the test of convergence.',
      default: count,
      integer: true,
      min: 1,
      max: 32,
    }),
  sweeps: (count: number): Typed<'number', number> =>
    option.number({
      label: 'Sweeps in each chain',
      help: 'How long each chain runs, with its burn-in. Raise it if the result says that the chains have not converged.',
      default: count,
      integer: true,
      min: 20,
      max: 1_000_000,
    }),
};

function extremes(diagnostics: ChainDiagnostics[]): { rHat: number; size: number } | null {
  const rHats = diagnostics.flatMap(({ rHat }) => rHat ?? []);
  const sizes = diagnostics.flatMap(({ bulkSize }) => bulkSize ?? []);
  if (rHats.length === 0) return null;
  return { rHat: Math.max(...rHats), size: Math.floor(Math.min(...sizes)) };
}

/** For a fit's `summary`. */
export function chainSummary(diagnostics: ChainDiagnostics[]): Record<string, number> {
  const worst = extremes(diagnostics);
  return worst ? { highestRHat: worst.rHat, lowestEffectiveSize: worst.size } : {};
}

/** Whether the chains converged, with the figures: for the results and the Methods paragraph. */
export function describeConvergence(diagnostics: ChainDiagnostics[]): string {
  const failed = diagnostics.filter(({ converged }) => !converged).map(({ name }) => `“${name}”`);
  const worst = extremes(diagnostics);
  const figures = worst
    ? ` The highest R-hat was ${worst.rHat.toFixed(3)} and the lowest effective sample size ${formatCount(worst.size)}.`
    : '';
  if (failed.length === 0) return `The chains met the test of convergence (${RULE}).${figures}`;
  return `The chains have not converged: ${listed(failed)} failed the test (${RULE}).${figures}`;
}

/** For a fit's `warnings`. */
export function convergenceWarnings(diagnostics: ChainDiagnostics[]): string[] {
  if (diagnostics.every(({ converged }) => converged)) return [];
  return [
    `${describeConvergence(diagnostics)} Another run could give different results, so treat these as provisional and run more sweeps.`,
  ];
}

/** The sweeps at which the first and the last draw of every trace were taken. */
export type SweepRange = [first: number, last: number];

function tracePlot({ name, chains }: Trace, [first, last]: SweepRange): Plot {
  const { length } = chains[0];
  const shown = linearSpace(0, length - 1, Math.min(length, MOST_POINTS)).map(Math.round);
  const x = shown.map((draw) => first + ((last - first) * draw) / Math.max(1, length - 1));
  return {
    type: 'plot',
    title: name,
    x: { label: 'Sweep', integer: true, min: first, max: last },
    y: { label: name },
    layers: chains.map((chain, at) => ({
      type: 'line',
      name: `Chain ${at + 1}`,
      colour: { category: at },
      x,
      y: shown.map((draw) => chain[draw]),
    })),
  };
}

function traceFigure(traces: Trace[], sweeps: SweepRange): Figure {
  const { chains } = traces[0];
  const thinned = chains[0].length > MOST_POINTS;
  return {
    type: 'figure',
    id: 'chain-traces',
    title: 'Traces of the chains',
    caption:
      `Draws from ${counted(chains.length, 'chain')} after the burn-in` +
      `${thinned ? `, ${MOST_POINTS} evenly spaced from each` : ''}. ` +
      'Chains that have converged overlap and show no drift.',
    chart: { type: 'panels', panels: traces.map((trace) => tracePlot(trace, sweeps)) },
  };
}

function readingOf({ rHat, converged }: ChainDiagnostics): string {
  if (rHat === null) return converged ? 'Never changed' : 'Too few draws';
  if (converged) return 'Converged';
  return rHat > HIGHEST_R_HAT ? 'Chains disagree' : 'Too few independent draws';
}

function diagnosticsTable(diagnostics: ChainDiagnostics[]): ResultTable {
  const whole = (size: number | null) => (size === null ? null : Math.floor(size));
  return {
    type: 'table',
    id: 'chain-diagnostics',
    title: 'Convergence of the chains',
    columns: [
      { title: 'Quantity' },
      { title: 'R-hat', format: 'number', decimals: 3 },
      { title: 'Effective sample size', format: 'integer' },
      { title: 'In the tails', format: 'integer' },
      { title: 'Reading' },
    ],
    rows: diagnostics.map((one) => [
      one.name,
      one.rHat,
      whole(one.bulkSize),
      whole(one.tailSize),
      readingOf(one),
    ]),
    footnotes: [
      'R-hat compares the halves of all chains, and is 1 when they agree. The effective sample size is the number of independent draws that would be as informative.',
    ],
  };
}

export function chainSection(
  traces: Trace[],
  diagnostics: ChainDiagnostics[],
  sweeps: SweepRange,
  [warning] = convergenceWarnings(diagnostics),
): Section {
  const blocks = [
    warning ? paragraph(warning, 'warning') : paragraph(describeConvergence(diagnostics)),
  ];
  if (traces[0].chains.length === 1) {
    const note =
      'Only one chain was run. Its halves are compared, which cannot reveal an answer that it never visited.';
    blocks.push(paragraph(note, 'note'));
  }
  return {
    id: 'convergence',
    title: 'Convergence',
    blocks: [...blocks, diagnosticsTable(diagnostics), traceFigure(traces, sweeps)],
  };
}
