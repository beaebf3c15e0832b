// A model is one vector of unconstrained parameters. Its states are the combinations of its
// processes' stages, so the plain model is the one with a single process and condition.
import { indices, softmaxInPlace, sum } from '@core/numeric/vector';
import type { Coding } from './input';

export interface Shape extends Coding {
  stages: number;
  processes: number;
}

/** The smallest standard deviation of a stage, as a share of the measure's own. */
export const LEAST_DEVIATION = 0.02;
/** No chance is exactly zero, so that new data are never impossible. */
const LOWEST_LOG_CHANCE = -30;

/** Where each parameter lies in the vector. Chances are held as logits. */
export class Layout {
  readonly states: number;
  readonly size: number;
  /** `stageOf[process][state]`. */
  readonly stageOf: number[][];
  /** For each measure, its number of symbols, or 1. */
  readonly widths: number[];
  private readonly measureStarts: number[] = [];

  constructor(readonly shape: Shape) {
    const { stages, processes, conditions, measures } = shape;
    this.states = stages ** processes;
    this.stageOf = indices(processes).map((process) =>
      indices(this.states).map(
        (state) => Math.floor(state / stages ** (processes - 1 - process)) % stages,
      ),
    );
    this.widths = measures.map(({ symbols }) => symbols?.length ?? 1);
    let next = processes * stages * (1 + conditions.length * stages);
    measures.forEach(({ symbols }, measure) => {
      this.measureStarts.push(next);
      next += processes * stages * this.widths[measure] + (symbols ? 0 : this.deviationCount);
    });
    this.size = next;
  }

  /** Parallel processes add to the mean and share one spread. */
  private get deviationCount(): number {
    return this.shape.processes === 1 ? this.shape.stages : 1;
  }

  /** The number of parameters that the data can determine. */
  get freeParameters(): number {
    const { stages, processes, conditions, measures } = this.shape;
    const effects = 1 + processes * (stages - 1);
    const emitted = measures.map(({ symbols }) =>
      symbols ? effects * (symbols.length - 1) : effects + this.deviationCount,
    );
    return processes * (stages - 1) * (1 + conditions.length * stages) + sum(emitted);
  }

  initial(process: number): number {
    return process * this.shape.stages;
  }

  transition(process: number, condition: number, from: number): number {
    const { stages, processes, conditions } = this.shape;
    return stages * (processes + (process * conditions.length + condition) * stages + from);
  }

  effect(measure: number, process: number, stage: number): number {
    return (
      this.measureStarts[measure] + (process * this.shape.stages + stage) * this.widths[measure]
    );
  }

  /** The effects that add up in a state. */
  effectsOf(measure: number, state: number): number[] {
    return this.stageOf.map((stages, process) => this.effect(measure, process, stages[state]));
  }

  logDeviation(measure: number, state: number): number {
    return this.effect(measure, this.shape.processes, 0) + (state % this.deviationCount);
  }
}

/** The same layout serves for a model's chances and for expected counts. */
export interface Tables {
  initial: Float64Array;
  /** Conditions × states × states. */
  transitions: Float64Array;
  /** For each measure: states × symbols, or states × (mean, standard deviation). */
  emissions: Float64Array[];
}

export function chancesOfLogits(logits: Float64Array): Float64Array {
  const highest = Math.max(...logits);
  const chances = logits.map((logit) => Math.max(logit - highest, LOWEST_LOG_CHANCE));
  softmaxInPlace(chances);
  return chances;
}

export const chancesAt = (point: Float64Array, start: number, count: number): Float64Array =>
  chancesOfLogits(point.subarray(start, start + count));

export function emissionOf(layout: Layout, point: Float64Array, measure: number): Float64Array {
  const { symbols } = layout.shape.measures[measure];
  const width = symbols?.length ?? 2;
  const table = new Float64Array(layout.states * width);
  for (let state = 0; state < layout.states; state++) {
    const row = table.subarray(state * width, (state + 1) * width);
    for (const start of layout.effectsOf(measure, state)) {
      for (let at = 0; at < layout.widths[measure]; at++) row[at] += point[start + at];
    }
    if (symbols) row.set(chancesOfLogits(row));
    else row[1] = Math.max(LEAST_DEVIATION, Math.exp(point[layout.logDeviation(measure, state)]));
  }
  return table;
}

export function tablesOf(layout: Layout, point: Float64Array): Tables {
  const { states, stageOf } = layout;
  const { stages, conditions, measures } = layout.shape;
  const initial = new Float64Array(states).fill(1);
  const transitions = new Float64Array(conditions.length * states * states).fill(1);
  stageOf.forEach((own, process) => {
    const first = chancesAt(point, layout.initial(process), stages);
    own.forEach((stage, state) => (initial[state] *= first[stage]));
    for (let row = 0; row < conditions.length * states; row++) {
      const start = layout.transition(process, Math.floor(row / states), own[row % states]);
      const next = chancesAt(point, start, stages);
      own.forEach((stage, state) => (transitions[row * states + state] *= next[stage]));
    }
  });
  return {
    initial,
    transitions,
    emissions: measures.map((_, measure) => emissionOf(layout, point, measure)),
  };
}

/** Numbers each process's stages from low to high on the first measure, and the widest process first. */
export function inFixedOrder(layout: Layout, point: Float64Array): Float64Array {
  const { stages, processes, conditions, measures } = layout.shape;
  const levelOf = (process: number, stage: number) => {
    const start = layout.effect(0, process, stage);
    if (!measures[0].symbols) return point[start];
    return sum(chancesAt(point, start, layout.widths[0]).map((chance, symbol) => chance * symbol));
  };
  const sources = indices(processes).map((process) => {
    const old = indices(stages).sort((a, b) => levelOf(process, a) - levelOf(process, b));
    return { process, old, range: levelOf(process, old[stages - 1]) - levelOf(process, old[0]) };
  });
  const sorted = point.slice();
  for (const [place, { process, old }] of sources.sort((a, b) => b.range - a.range).entries()) {
    const copyRow = (from: number, to: number) =>
      sorted.set(
        old.map((stage) => point[from + stage]),
        to,
      );
    copyRow(layout.initial(process), layout.initial(place));
    old.forEach((was, stage) => {
      conditions.forEach((_, condition) =>
        copyRow(
          layout.transition(process, condition, was),
          layout.transition(place, condition, stage),
        ),
      );
      measures.forEach(({ symbols }, measure) => {
        const start = layout.effect(measure, process, was);
        sorted.set(
          point.subarray(start, start + layout.widths[measure]),
          layout.effect(measure, place, stage),
        );
        if (!symbols)
          sorted[layout.logDeviation(measure, stage)] = point[layout.logDeviation(measure, was)];
      });
    });
  }
  return sorted;
}
