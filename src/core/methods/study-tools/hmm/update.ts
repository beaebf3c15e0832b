// From expected counts to the next Baum–Welch step, and to the gradient of the log-likelihood.
import { indices, sum } from '@core/numeric/vector';
import { chancesAt, emissionOf, LEAST_DEVIATION, type Layout } from './model';
import type { Expectation } from './passes';

/** Keeps the logarithm of an empty count finite. */
const TRACE = 1e-9;

/** The expected first stages and steps of each process, laid out as their logits are. */
export function chainCounts(layout: Layout, { initial, transitions }: Expectation): Float64Array {
  const { states } = layout;
  const counts = new Float64Array(layout.effect(0, 0, 0));
  layout.stageOf.forEach((own, process) => {
    own.forEach((stage, state) => (counts[layout.initial(process) + stage] += initial[state]));
    for (let row = 0; row * states < transitions.length; row++) {
      const start = layout.transition(process, Math.floor(row / states), own[row % states]);
      own.forEach((stage, state) => (counts[start + stage] += transitions[row * states + state]));
    }
  });
  return counts;
}

/** Stages × symbols of one process: the counts seen, and those that the model expects. */
function symbolMargins(
  layout: Layout,
  point: Float64Array,
  counts: Float64Array,
  measure: number,
  process: number,
) {
  const width = layout.widths[measure];
  const chances = emissionOf(layout, point, measure);
  const [seen, expected] = [0, 0].map(() => new Float64Array(layout.shape.stages * width));
  layout.stageOf[process].forEach((stage, state) => {
    const total = sum(counts.subarray(state * width, (state + 1) * width));
    for (let symbol = 0; symbol < width; symbol++) {
      seen[stage * width + symbol] += counts[state * width + symbol];
      expected[stage * width + symbol] += total * chances[state * width + symbol];
    }
  });
  return { seen, expected };
}

/** Each state's count, with the sum of its residuals and of their squares. */
function residualsOf(layout: Layout, point: Float64Array, counts: Float64Array, measure: number) {
  const table = emissionOf(layout, point, measure);
  return indices(layout.states).map((state) => {
    const [count, total, squares] = counts.subarray(3 * state);
    const [centre, deviation] = table.subarray(2 * state);
    const spread = Math.max(0, squares - 2 * centre * total + count * centre ** 2);
    return { count, residual: total - count * centre, squares: spread, variance: deviation ** 2 };
  });
}

/** One round of proportional fitting, which is exact for a single process. */
function updateSymbols(
  layout: Layout,
  point: Float64Array,
  counts: Float64Array,
  measure: number,
): void {
  const width = layout.widths[measure];
  for (let process = 0; process < layout.shape.processes; process++) {
    const { seen, expected } = symbolMargins(layout, point, counts, measure, process);
    for (let stage = 0; stage < layout.shape.stages; stage++) {
      const start = layout.effect(measure, process, stage);
      const scaled = chancesAt(point, start, width).map((chance, symbol) => {
        const at = stage * width + symbol;
        return (chance * (seen[at] + TRACE)) / (expected[at] + TRACE);
      });
      point.set(scaled.map(Math.log), start);
    }
  }
}

/** One round of backfitting, likewise. */
function updateAmounts(
  layout: Layout,
  point: Float64Array,
  counts: Float64Array,
  measure: number,
): void {
  layout.stageOf.forEach((own, process) => {
    const residuals = residualsOf(layout, point, counts, measure);
    for (let stage = 0; stage < layout.shape.stages; stage++) {
      const members = residuals.filter((_, state) => own[state] === stage);
      const count = sum(members.map((member) => member.count)) + TRACE;
      point[layout.effect(measure, process, stage)] +=
        sum(members.map(({ residual }) => residual)) / count;
    }
  });
  const residuals = residualsOf(layout, point, counts, measure);
  const places = residuals.map((_, state) => layout.logDeviation(measure, state));
  for (const place of new Set(places)) {
    const members = residuals.filter((_, state) => places[state] === place);
    const variance =
      sum(members.map(({ squares }) => squares)) / (sum(members.map(({ count }) => count)) + TRACE);
    point[place] = Math.log(Math.max(LEAST_DEVIATION, Math.sqrt(variance)));
  }
}

/** Moves `point` in place, never lowering the likelihood. */
export function maximise(layout: Layout, point: Float64Array, expectation: Expectation): void {
  point.set(chainCounts(layout, expectation).map((count) => Math.log(count + TRACE)));
  layout.shape.measures.forEach(({ symbols }, measure) => {
    const update = symbols ? updateSymbols : updateAmounts;
    update(layout, point, expectation.emissions[measure], measure);
  });
}

/** By Fisher's identity, the gradient is that of the expected complete-data log-likelihood. */
export function gradientOf(
  layout: Layout,
  point: Float64Array,
  expectation: Expectation,
): Float64Array {
  const { stages, processes, measures } = layout.shape;
  const gradient = new Float64Array(layout.size);
  const chain = chainCounts(layout, expectation);
  for (let start = 0; start < chain.length; start += stages) {
    const total = sum(chain.subarray(start, start + stages));
    gradient.set(
      chancesAt(point, start, stages).map((chance, to) => chain[start + to] - total * chance),
      start,
    );
  }
  measures.forEach(({ symbols }, measure) => {
    const counts = expectation.emissions[measure];
    if (symbols) {
      for (let process = 0; process < processes; process++) {
        const { seen, expected } = symbolMargins(layout, point, counts, measure, process);
        gradient.set(
          seen.map((count, at) => count - expected[at]),
          layout.effect(measure, process, 0),
        );
      }
      return;
    }
    residualsOf(layout, point, counts, measure).forEach(
      ({ count, residual, squares, variance }, state) => {
        for (const place of layout.effectsOf(measure, state))
          gradient[place] += residual / variance;
        gradient[layout.logDeviation(measure, state)] += squares / variance - count;
      },
    );
  });
  return gradient;
}
