import { valuesOfK } from '@core/analysis/common-options';
import { chooseAmong, defineSolver, type Searched } from '@core/analysis/search/choice';
import { bicOf, BY_BIC, type Noun, type Trial } from '@core/analysis/search/description';
import { bestStart } from '@core/analysis/search/starts';
import type { Fit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { Z_95 } from '@core/numeric/distributions';
import { columnOf, rowOf, selectRows, withIntercept, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, mean, standardDeviation, sum } from '@core/numeric/vector';
import type { Options } from './options';
import type { Items } from './input';
import {
  hiddenChances,
  inFixedOrder,
  logProbabilities,
  startingMachine,
  trainContrastively,
  trainExactly,
  type Restricted,
} from './restricted';

export interface PatternDetails {
  machine: 'restricted';
  /** The share of patients in whom each pattern is on. */
  shares: number[];
  /** In log-likelihood per held-out patient over independent items, with its 95% margin. */
  gain: number;
  margin: number;
}

export type PatternFit = Searched<Fit<Restricted, PatternDetails>>;

interface Training extends Pick<Options, 'starts' | 'training'> {
  visible: Matrix;
  /** The patients to learn from and to test on. */
  halves: number[][];
}

const MOST_AUTOMATIC = 5;
const PATTERNS: Noun = ['pattern', 'patterns'];
const ABOUT_GAIN =
  'The gain is in log-likelihood per patient over independent items, learnt on one half of the patients and measured on the other.';

function train(visible: Matrix, hidden: number, { starts, training }: Training, random: Random) {
  const tried = indices(hidden === 0 ? 1 : starts).map(() => {
    const machine = startingMachine(visible, hidden, random);
    if (hidden > 0) trainContrastively(machine, visible, random);
    const { converged } =
      hidden > 0 && training === 'exact'
        ? trainExactly(machine, visible)
        : { converged: hidden === 0 };
    return { machine, converged, objective: sum(logProbabilities(machine, visible)) };
  });
  return bestStart(tried).best ?? tried[0];
}

const solveEachK = defineSolver(
  'boltzmann/patterns',
  (shared: Training, k, random, { progress }) => {
    const { visible } = shared;
    const { machine, converged, objective } = train(visible, k, shared, random);
    progress(0.6);
    const [learning, heldOut] = shared.halves.map((rows) => selectRows(visible, rows));
    const [own, independent] = [k, 0].map((hidden) =>
      logProbabilities(train(learning, hidden, shared, random).machine, heldOut),
    );
    const gains = own.map((value, patient) => value - independent[patient]);
    const bic = bicOf(objective, machine.values.length - 1, visible.rows);
    const gain = mean(gains);
    const margin = (Z_95 * standardDeviation(gains)) / Math.sqrt(gains.length);
    return {
      machine: inFixedOrder(machine, visible),
      ...{ k, converged, logLikelihood: objective, score: bic, gain, margin },
      figures: { 'Held-out gain': gain, 'Lower 95%': gain - margin, 'Upper 95%': gain + margin },
    };
  },
);

function warningsOf(
  { k, converged, gain, margin }: Trial & Pick<PatternDetails, 'gain' | 'margin'>,
  { training }: Options,
): string[] {
  const warnings: string[] = [];
  if (k > 0 && gain <= margin) {
    warnings.push(
      'These patterns do not clearly predict held-out patients better than independent items do, so they may be chance.',
    );
  }
  if (!converged) {
    warnings.push(
      training === 'exact'
        ? 'The fit did not converge. Ask for fewer patterns.'
        : 'Contrastive divergence ran for a fixed number of updates and need not have reached the best fit, so BIC may miss patterns.',
    );
  }
  return warnings;
}

export async function fitPatterns(
  { values, ids }: Items,
  options: Options,
  context: Context,
): Promise<PatternFit> {
  const visible = withIntercept(values);
  const shuffled = context.random.shuffle(indices(values.rows));
  const halves = [0, 1].map((half) => shuffled.filter((_, at) => at % 2 === half));
  const counts = valuesOfK(options.k, [0, MOST_AUTOMATIC]);
  const shared = { visible, halves, starts: options.starts, training: options.training };
  const trained = await solveEachK(shared, counts, context.stage('Learning patterns', 0, 1));
  const trials = trained.filter((trial) => trial !== null);
  const plan = { noun: PATTERNS, criterion: { ...BY_BIC, note: ABOUT_GAIN } };
  return chooseAmong(plan, trials, (trial): Fit<Restricted, PatternDetails> => {
    const { k, machine, converged, logLikelihood, score: bic, gain, margin } = trial;
    const chances = hiddenChances(machine, visible);
    const units = indices(k).map((unit) => unit + 1);
    return {
      ...{ k, converged, logLikelihood, bic, model: machine },
      warnings: warningsOf(trial, options),
      files: [
        {
          name: 'patterns.csv',
          columns: ['id', ...units.map((unit) => `p${unit}`)],
          rows: ids.map((id, row) => [id, ...rowOf(chances, row).subarray(1)]),
        },
      ],
      details: {
        machine: 'restricted',
        shares: units.map((unit) => mean(columnOf(chances, unit))),
        gain,
        margin,
      },
    };
  });
}
