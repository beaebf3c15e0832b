// One pass of the mixture's likelihood over the subjects, for any structure.
import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { indices, softmaxInPlace } from '../../numeric/vector';
import { HazardPart } from './hazard-part';
import type { Accuracy, Part } from './part';
import { measureParts } from './parts';
import type { Pass, Posterior, Sums } from './pass';
import { runsOf, type Problem } from './problem';
import { positions, triangle, type Classes } from './structure';
import type { Transform } from './transform';

/** A class this improbable adds nothing to a subject's score. */
const NEGLIGIBLE = { coarse: 1e-8, fine: 1e-12 };
/** Added to the curvature for each member, since scores vanish where a variance is zero. */
const ROOT_CURVATURE = 0.03;

export class VisitPass implements Pass {
  /** Per class. */
  private readonly parts: Part[][];
  private readonly hazards: HazardPart[];
  private readonly transforms: Transform[];
  private readonly logits: number;
  private readonly score: Float64Array;
  private readonly priors: Float64Array;
  private readonly logPriors: Float64Array;
  private readonly weights: Float64Array;
  private readonly hasEntry: boolean;
  private readonly negligible: number;
  private classes: Classes = [];

  /** With `held` (subjects × classes), membership is taken as known in those shares. */
  constructor(
    private readonly problem: Problem,
    k: number,
    accuracy: Accuracy,
    private readonly held: Matrix | null = null,
  ) {
    const { structure, followUp } = problem;
    const measures = structure.measures.map((_, at) => measureParts(problem, at, k, accuracy));
    this.hazards = followUp ? indices(k).map(() => new HazardPart(structure, followUp)) : [];
    this.parts = indices(k).map((group) => [
      ...measures.map(({ parts }) => parts[group]),
      ...this.hazards.slice(group, group + 1),
    ]);
    this.transforms = measures.flatMap(({ transforms }) => transforms);
    this.negligible = NEGLIGIBLE[accuracy];
    this.logits = positions(structure).logits;
    this.score = new Float64Array(this.logits);
    [this.priors, this.logPriors, this.weights] = indices(3).map(() => new Float64Array(k));
    this.hasEntry = followUp?.entries.some((entry) => entry > 0) ?? false;
  }

  private set(classes: Classes): void {
    this.classes = classes;
    for (const transform of this.transforms) transform.set(classes[0]);
    this.parts.forEach((parts, group) => parts.forEach((part) => part.set(classes[group])));
  }

  /** With delayed entry these are the shares among those who lasted until the subject's entry. */
  private loadPriors(subject: number): void {
    const { priors, logPriors, classes, logits } = this;
    const { membership, followUp } = this.problem;
    const { columns, values } = membership;
    if (subject > 0 && columns === 1 && !this.hasEntry) return;
    for (let group = 0; group < priors.length; group++) {
      let logit = followUp
        ? this.hazards[group].logSurvival(subject, followUp.entries[subject])
        : 0;
      for (let at = 0; at < columns; at++)
        logit += classes[group][logits + at] * values[subject * columns + at];
      priors[group] = logPriors[group] = logit;
    }
    const logTotal = softmaxInPlace(priors);
    for (let group = 0; group < priors.length; group++) logPriors[group] -= logTotal;
  }

  /** Returns the subject's log-likelihood, and leaves the chances of the classes in `weights`. */
  private load(subject: number): number {
    const { weights, held } = this;
    this.loadPriors(subject);
    for (let group = 0; group < weights.length; group++) {
      const parts = this.parts[group];
      let log = this.logPriors[group];
      for (let at = 0; at < parts.length; at++) log += parts[at].logDensity(subject);
      weights[group] = log;
    }
    if (!held) return softmaxInPlace(weights);
    let total = 0;
    for (let group = 0; group < weights.length; group++) {
      const share = held.values[subject * weights.length + group];
      if (share > this.negligible) total += share * weights[group];
      weights[group] = share;
    }
    return total;
  }

  private scoreOf(subject: number, group: number): Float64Array {
    const { score } = this;
    const parts = this.parts[group];
    for (let at = 0; at < score.length; at++) score[at] = 0;
    for (let at = 0; at < parts.length; at++) parts[at].addScore(subject, score);
    return score;
  }

  private addSubject(subject: number, copies: number, group: number, sums: Sums): void {
    const { logits } = this;
    const { membership, followUp } = this.problem;
    const { gradient, curvature } = sums;
    const weight = copies * this.weights[group];
    const prior = copies * this.priors[group];
    for (let at = 0; at < membership.columns; at++)
      gradient[logits + at] +=
        (weight - prior) * membership.values[subject * membership.columns + at];
    if (followUp && this.hasEntry)
      this.hazards[group].logSurvival(subject, followUp.entries[subject], gradient, weight - prior);
    sums.mass += weight;
    sums.priorMass += prior;
    if (!(weight > this.negligible)) return;
    const score = this.scoreOf(subject, group);
    for (let at = 0; at < logits; at++) gradient[at] += weight * score[at];
    if (!curvature) return;
    for (let row = 0, cell = 0; row < logits; row++) {
      const scaled = weight * score[row];
      for (let at = 0; at <= row; at++) curvature[cell++] += scaled * score[at];
    }
  }

  /** The curvature is the scores' outer products within each class: roughly the complete-data information. */
  run(classes: Classes, sums: Sums[]): number {
    this.set(classes);
    const runs = runsOf(this.problem);
    let total = 0;
    for (let run = 1; run < runs.length && total > -Infinity; run++) {
      const subject = runs[run - 1];
      const copies = runs[run] - subject;
      total += copies * this.load(subject);
      for (let group = 0; group < sums.length; group++)
        this.addSubject(subject, copies, group, sums[group]);
    }
    this.steady(sums);
    return Number.isFinite(total) ? total : -Infinity;
  }

  /** Keeps steps short where few subjects, or scores of zero, would leave the curvature singular. */
  private steady(sums: Sums[]): void {
    const { structure, membership } = this.problem;
    const diagonal = (at: number) => triangle(at + 1) - 1;
    const typical = indices(this.logits).map((at) =>
      sums.reduce((total, { curvature }) => total + (curvature?.[diagonal(at)] ?? 0), 0),
    );
    for (const { curvature, mass } of sums) {
      if (!curvature) return;
      typical.forEach((total, at) => (curvature[diagonal(at)] += 0.1 + total / membership.rows));
      positions(structure).measures.forEach(({ coefficients, factor, serial, end }, measure) => {
        for (let effect = 0; effect < structure.measures[measure].randomCount; effect++) {
          const information = curvature[diagonal(coefficients + effect)];
          for (let at = 0; at <= effect; at++)
            curvature[diagonal(factor + triangle(effect) + at)] += 0.2 * information;
        }
        for (let at = serial; at < end; at++) curvature[diagonal(at)] += ROOT_CURVATURE * mass;
      });
    }
  }

  posterior(classes: Classes): Posterior {
    this.set(classes);
    const runs = runsOf(this.problem);
    const probabilities = zeros(this.problem.membership.rows, classes.length);
    const logDensities = new Float64Array(probabilities.rows);
    for (let run = 1; run < runs.length; run++) {
      logDensities.fill(this.load(runs[run - 1]), runs[run - 1], runs[run]);
      for (let subject = runs[run - 1]; subject < runs[run]; subject++)
        probabilities.values.set(this.weights, subject * classes.length);
    }
    return { probabilities, logDensities };
  }

  /** subjects × the positions before the logits: each one's score, were they all in this class. */
  scores(row: Float64Array): Matrix {
    this.set([row]);
    const scores = zeros(this.problem.membership.rows, this.logits);
    for (let subject = 0; subject < scores.rows; subject++) {
      if (Number.isFinite(this.load(subject))) rowOf(scores, subject).set(this.scoreOf(subject, 0));
    }
    return scores;
  }
}
