import { Likelihood } from '@core/models/latent-class/likelihood';
import type { Posterior } from '@core/models/latent-class/pass';
import type { Problem } from '@core/models/latent-class/problem';
import { positions, type Classes } from '@core/models/latent-class/structure';
import { columnOf, rowOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMax, dot, indices, order, sum } from '@core/numeric/vector';
import { withNarrowerEffects } from './fresh-starts';
import { ownCurves, shifted, type OwnCurves } from './own-curves';

/** A fit with one class fewer than is wanted. */
interface Base extends Posterior {
  problem: Problem;
  classes: Classes;
  masses: number[];
  curves: OwnCurves[];
}

const COARSE = { accuracy: 'coarse' } as const;
const CANDIDATES_PER_INSERTION = 6;
/** Two new classes are alike when their members overlap by more than this cosine. */
const ALIKE = 0.8;

/** The best share for a new class beside the others as they stand, and what it gains. */
function tryNewClass(logRatios: Float64Array) {
  const ratios = logRatios.map((value) => Math.exp(Math.min(value, 300)));
  const weights = new Float64Array(ratios.length);
  let share = 0.05;
  for (let step = 0; step < 6; step++) {
    for (let at = 0; at < ratios.length; at++)
      weights[at] = (share * ratios[at]) / (share * ratios[at] + 1 - share);
    share = Math.min(0.5, Math.max(sum(weights), 1) / ratios.length);
  }
  let gain = 0;
  for (let at = 0; at < ratios.length; at++) gain += Math.log(share * ratios[at] + 1 - share);
  return { share, gain, weights, length: Math.sqrt(dot(weights, weights)) };
}

/** Adds a class on some subject's own curve, wherever that raises the likelihood most. */
function insertions(base: Base, count: number, random: Random): Classes[] {
  const { problem, classes, probabilities, logDensities, masses } = base;
  const { logits } = positions(problem.structure);
  const labels = indices(probabilities.rows).map((subject) =>
    argMax(rowOf(probabilities, subject)),
  );
  const misfits = labels.map((label, subject) => base.curves[label].shift(subject, 0.02).misfit);
  const worst = order(misfits, 'down');
  const oneClass = new Likelihood(problem, 1, COARSE);
  const candidates = indices(count * CANDIDATES_PER_INSERTION).map((at) => {
    const isExtreme = at % 2 === 0 && at / 2 < worst.length;
    const subject = isExtreme ? worst[at / 2] : random.categorical(misfits);
    // Hardly restrained curves find the classes of a few subjects who were followed briefly.
    const restraint = isExtreme ? 0.02 : 0.5 * 1e-4 ** random.uniform();
    const { shift } = base.curves[labels[subject]].shift(subject, restraint);
    const row = shifted(classes[labels[subject]], base.curves[0].terms, shift, 1);
    const logRatios = oneClass
      .posterior([row])
      .logDensities.map((value, other) => value - logDensities[other]);
    const trial = tryNewClass(logRatios);
    row[logits] += Math.log((trial.share * labels.length) / (masses[labels[subject]] + 1e-9));
    return { row, ...trial };
  });
  const chosen: typeof candidates = [];
  for (const next of candidates.sort((first, second) => second.gain - first.gain)) {
    const isNew = chosen.every(
      (one) => dot(one.weights, next.weights) <= ALIKE * one.length * next.length,
    );
    if (isNew && chosen.length < count) chosen.push(next);
  }
  return chosen.map(({ row }) => [
    ...classes.map((old) => withNarrowerEffects(problem.structure, old, 1, 1)),
    withNarrowerEffects(problem.structure, row, 1, 1),
  ]);
}

/** Splits a class: first along each term of the curve in turn, later towards one of its members. */
function split(base: Base, turn: number, random: Random): Classes {
  const { problem, classes, masses } = base;
  const { structure } = problem;
  const group = order(masses, 'down')[turn % classes.length];
  const term = Math.floor(turn / classes.length);
  const curves = base.curves[group];
  const alongTerm = term < Math.min(2, structure.varying);
  const shift = alongTerm
    ? curves.typical.map((information, at) =>
        at === term ? 1.5 * Math.sqrt(curves.variance / information) : 0,
      )
    : curves.shift(random.categorical(columnOf(base.probabilities, group)), 0.1).shift;
  const share = alongTerm ? 0.5 : 0.1 + 0.4 * random.uniform();
  const narrowing = 0.6 + 0.4 * random.uniform();
  const rows = classes.map((row) => withNarrowerEffects(structure, row, narrowing, narrowing));
  const halves = [
    shifted(rows[group], curves.terms, shift, -share),
    shifted(rows[group], curves.terms, shift, 1 - share),
  ];
  halves[0][positions(structure).logits] += Math.log(1 - share);
  halves[1][positions(structure).logits] += Math.log(share);
  return rows.toSpliced(group, 1, ...halves);
}

/** `count` starts with one class more than `classes`. */
export function grownStarts(
  problem: Problem,
  classes: Classes,
  count: number,
  random: Random,
): Classes[] {
  const posterior = new Likelihood(problem, classes.length, COARSE).posterior(classes);
  const masses = classes.map((_, group) => sum(columnOf(posterior.probabilities, group)));
  const base = {
    ...posterior,
    problem,
    classes,
    masses,
    curves: classes.map((row) => ownCurves(problem, row)),
  };
  const inserted = insertions(base, Math.floor(count / 2), random.fork('insert'));
  const splits = indices(count - inserted.length).map((turn) =>
    split(base, turn, random.fork(turn)),
  );
  return [...inserted, ...splits];
}
