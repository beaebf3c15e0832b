import { assignToExemplars, recentre, type Exemplars } from '@core/families/grouping/k-centres';
import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

export interface Propagation extends Exemplars {
  converged: boolean;
}

/** The run ends when the exemplars have not changed for this many rounds. */
const STEADY_ROUNDS = 100;
/** Exact ties, as between repeated samples, would leave the messages undecided. */
const TIE_BREAK = 1e-10;

/** Frey and Dueck's messages, as samples × candidates. */
class Messages {
  private readonly responsibilities: Float64Array;
  private readonly availabilities: Float64Array;
  /** Per candidate, its own responsibility plus the positive ones sent to it. */
  private readonly support: Float64Array;

  constructor(
    private readonly similarities: Float64Array,
    private readonly size: number,
    private readonly damping: number,
  ) {
    this.responsibilities = new Float64Array(size * size);
    this.availabilities = new Float64Array(size * size);
    this.support = new Float64Array(size);
  }

  /** Returns the exemplars after one more round. */
  exchange(): number[] {
    const { size, responsibilities, availabilities } = this;
    this.support.fill(0);
    for (let sample = 0; sample < size; sample++) this.sendResponsibilities(sample);
    for (let sample = 0; sample < size; sample++) this.takeAvailabilities(sample);
    return indices(size).filter(
      (at) => responsibilities[at * (size + 1)] + availabilities[at * (size + 1)] > 0,
    );
  }

  private sendResponsibilities(sample: number): void {
    const { size, damping, similarities, responsibilities, availabilities, support } = this;
    const start = sample * size;
    let [favourite, best, second] = [0, -Infinity, -Infinity];
    for (let at = 0; at < size; at++) {
      const appeal = availabilities[start + at] + similarities[start + at];
      if (appeal <= second) continue;
      second = Math.min(best, appeal);
      if (appeal > best) favourite = at;
      best = Math.max(best, appeal);
    }
    for (let at = 0; at < size; at++) {
      const fresh = similarities[start + at] - (at === favourite ? second : best);
      const sent = damping * responsibilities[start + at] + (1 - damping) * fresh;
      responsibilities[start + at] = sent;
      if (sent > 0 || at === sample) support[at] += sent;
    }
  }

  private takeAvailabilities(sample: number): void {
    const { size, damping, responsibilities, availabilities, support } = this;
    const start = sample * size;
    for (let at = 0; at < size; at++) {
      const sent = responsibilities[start + at];
      const fromOthers = sent > 0 || at === sample ? support[at] - sent : support[at];
      const fresh = fromOthers < 0 || at === sample ? fromOthers : 0;
      availabilities[start + at] = damping * availabilities[start + at] + (1 - damping) * fresh;
    }
  }
}

/** Similarities are minus the `costs`, and the preference minus the `price`. Null without exemplars. */
export function propagate(
  costs: Matrix,
  price: number,
  { damping, iterations }: { damping: number; iterations: number },
  random: Random,
): Propagation | null {
  const similarities = costs.values.map((cost) => -cost);
  for (let at = 0; at < costs.rows; at++) {
    similarities[at * (costs.rows + 1)] = -price * (1 + TIE_BREAK * random.uniform());
  }
  const messages = new Messages(similarities, costs.rows, damping);
  let exemplars: number[] = [];
  let steady = 0;
  for (let round = 0; round < iterations && steady < STEADY_ROUNDS; round++) {
    const latest = messages.exchange();
    steady = latest.length > 0 && latest.join() === exemplars.join() ? steady + 1 : 1;
    exemplars = latest;
  }
  if (exemplars.length === 0) return null;
  return {
    ...recentre(costs, assignToExemplars(costs, exemplars)),
    converged: steady >= STEADY_ROUNDS,
  };
}
