// The forward, backward and Viterbi passes. Arrays over visits are visits × states.
import { LOG_TWO_PI } from '@core/numeric/special';
import { argMax } from '@core/numeric/vector';
import type { Tables } from './model';
import type { Histories } from './input';

/** Expected counts. For amounts, `emissions` holds states × (count, sum, sum of squares). */
export interface Expectation extends Tables {
  /** Of the scaled amounts. */
  logLikelihood: number;
  posterior: Float64Array;
}

/** Each state's chance of each visit's values, up to a factor per visit, and the factors' log total. */
function evidenceOf({ emissions, initial }: Tables, { measures, values, times }: Histories) {
  const states = initial.length;
  const evidence = new Float64Array(times.length * states);
  measures.forEach(({ symbols }, measure) => {
    const [own, table] = [values[measure], emissions[measure]];
    const logs = table.map(Math.log);
    for (let visit = 0; visit < own.length; visit++) {
      const value = own[visit];
      if (Number.isNaN(value)) continue;
      for (let state = 0, at = visit * states; state < states; state++, at++) {
        if (symbols) evidence[at] += logs[state * symbols.length + value];
        else {
          const z = (value - table[2 * state]) / table[2 * state + 1];
          evidence[at] -= (z * z + LOG_TWO_PI) / 2 + logs[2 * state + 1];
        }
      }
    }
  });
  let logFactor = 0;
  for (let row = 0; row < evidence.length; row += states) {
    let highest = evidence[row];
    for (let at = row + 1; at < row + states; at++)
      if (evidence[at] > highest) highest = evidence[at];
    for (let at = row; at < row + states; at++) evidence[at] = Math.exp(evidence[at] - highest);
    logFactor += highest;
  }
  return { evidence, logFactor };
}

function forward(
  { initial, transitions }: Tables,
  { offsets, stepConditions }: Histories,
  evidence: Float64Array,
) {
  const states = initial.length;
  const filtered = new Float64Array(evidence.length);
  const scales = new Float64Array(stepConditions.length);
  let logScale = 0;
  for (let subject = 1; subject < offsets.length; subject++) {
    for (let visit = offsets[subject - 1]; visit < offsets[subject]; visit++) {
      const row = visit * states;
      const matrix = stepConditions[visit] * states * states;
      let total = 0;
      for (let to = 0; to < states; to++) {
        let chance = 0;
        if (visit === offsets[subject - 1]) chance = initial[to];
        else {
          for (let from = 0; from < states; from++) {
            chance += filtered[row - states + from] * transitions[matrix + from * states + to];
          }
        }
        filtered[row + to] = chance * evidence[row + to];
        total += filtered[row + to];
      }
      for (let at = row; at < row + states; at++) filtered[at] /= total;
      scales[visit] = total;
      logScale += Math.log(total);
    }
  }
  return { filtered, scales, logScale };
}

function emissionCounts(
  { measures, values }: Histories,
  posterior: Float64Array,
  states: number,
): Float64Array[] {
  return measures.map(({ symbols }, measure) => {
    const counts = new Float64Array(states * (symbols?.length ?? 3));
    const own = values[measure];
    for (let visit = 0; visit < own.length; visit++) {
      const value = own[visit];
      if (Number.isNaN(value)) continue;
      for (let state = 0; state < states; state++) {
        const weight = posterior[visit * states + state];
        if (symbols) counts[state * symbols.length + value] += weight;
        else {
          counts[3 * state] += weight;
          counts[3 * state + 1] += weight * value;
          counts[3 * state + 2] += weight * value * value;
        }
      }
    }
    return counts;
  });
}

/** Pools every subject's expected counts. */
export function expectationOf(tables: Tables, histories: Histories): Expectation {
  const { offsets, stepConditions } = histories;
  const states = tables.initial.length;
  const chances = tables.transitions;
  const { evidence, logFactor } = evidenceOf(tables, histories);
  const { filtered: posterior, scales, logScale } = forward(tables, histories, evidence);
  const [initial, future, ahead] = [0, 0, 0].map(() => new Float64Array(states));
  const transitions = new Float64Array(chances.length);
  for (let subject = 1; subject < offsets.length; subject++) {
    future.fill(1);
    for (let visit = offsets[subject] - 1; visit > offsets[subject - 1]; visit--) {
      const row = visit * states;
      for (let to = 0; to < states; to++)
        ahead[to] = (future[to] * evidence[row + to]) / scales[visit];
      for (let from = 0, at = stepConditions[visit] * states * states; from < states; from++) {
        const before = posterior[row - states + from];
        let total = 0;
        for (let to = 0; to < states; to++, at++) {
          const share = chances[at] * ahead[to];
          transitions[at] += before * share;
          total += share;
        }
        future[from] = total;
        posterior[row - states + from] = before * total;
      }
    }
    for (let state = 0; state < states; state++)
      initial[state] += posterior[offsets[subject - 1] * states + state];
  }
  const emissions = emissionCounts(histories, posterior, states);
  return { logLikelihood: logFactor + logScale, posterior, initial, transitions, emissions };
}

/** Each subject's likeliest path, with the log of their joint probability with the data. */
export function decode(
  tables: Tables,
  histories: Histories,
): { path: Int32Array; logProbability: number } {
  const { offsets, stepConditions } = histories;
  const states = tables.initial.length;
  const { evidence, logFactor } = evidenceOf(tables, histories);
  const logTransitions = tables.transitions.map(Math.log);
  const origins = new Int32Array(evidence.length);
  const path = new Int32Array(stepConditions.length);
  let logProbability = logFactor;
  for (let subject = 1; subject < offsets.length; subject++) {
    const [first, last] = [offsets[subject - 1], offsets[subject] - 1];
    let best = tables.initial.map(
      (chance, state) => Math.log(chance) + Math.log(evidence[first * states + state]),
    );
    for (let visit = first + 1; visit <= last; visit++) {
      const before = best;
      const matrix = stepConditions[visit] * states * states;
      best = before.map((_, to) => {
        let highest = -Infinity;
        for (let from = 0; from < states; from++) {
          const score = before[from] + logTransitions[matrix + from * states + to];
          if (score <= highest) continue;
          highest = score;
          origins[visit * states + to] = from;
        }
        return highest + Math.log(evidence[visit * states + to]);
      });
    }
    path[last] = argMax(best);
    logProbability += best[path[last]];
    for (let visit = last; visit > first; visit--)
      path[visit - 1] = origins[visit * states + path[visit]];
  }
  return { path, logProbability };
}
