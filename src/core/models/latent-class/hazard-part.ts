// A subject's follow-up in one class: a Weibull or piecewise constant hazard for each cause.
import { linearSpace, sum } from '../../numeric/vector';
import type { Part } from './part';
import type { FollowUp } from './problem';
import { positions, type Positions, type Structure } from './structure';

const INCIDENCE_STEPS = 60;

/** Its density is conditional on the subject's being free of every event at entry. */
export class HazardPart implements Part {
  private readonly causes: Positions['causes'];
  private readonly cuts: number[] | null;
  private row: Float64Array = new Float64Array();
  /** The exponential of each parameter. */
  private readonly factors: Float64Array;

  constructor(
    structure: Structure,
    private readonly followUp: FollowUp,
  ) {
    this.causes = positions(structure).causes;
    this.cuts = structure.hazards?.cuts ?? null;
    this.factors = new Float64Array(positions(structure).width);
  }

  set(row: Float64Array): void {
    this.row = row;
    for (let at = this.causes[0].level; at < row.length; at++) this.factors[at] = Math.exp(row[at]);
  }

  private logLevel(subject: number, cause: number): number {
    const { level, covariates } = this.causes[cause];
    const { columns, values } = this.followUp.covariates;
    let total = this.row[level];
    for (let at = 0; at < columns; at++)
      total += this.row[covariates + at] * values[subject * columns + at];
    return total;
  }

  private addLevelScore(subject: number, cause: number, by: number, score: Float64Array): void {
    const { level, covariates } = this.causes[cause];
    const { columns, values } = this.followUp.covariates;
    score[level] += by;
    for (let at = 0; at < columns; at++)
      score[covariates + at] += by * values[subject * columns + at];
  }

  /** A cause's (from 0) cumulative hazard. With `score`, adds `weight` times its derivatives. */
  cumulative(
    subject: number,
    cause: number,
    time: number,
    score?: Float64Array,
    weight = 0,
  ): number {
    if (time <= 0) return 0;
    const { cuts, factors } = this;
    const { shape } = this.causes[cause];
    const logLevel = this.logLevel(subject, cause);
    let total: number;
    if (cuts) {
      const level = Math.exp(logLevel);
      total = level * Math.min(time, cuts[0]);
      for (let at = 0; at < cuts.length && time > cuts[at]; at++) {
        const end = at + 1 < cuts.length ? Math.min(time, cuts[at + 1]) : time;
        const piece = level * factors[shape + at] * (end - cuts[at]);
        total += piece;
        if (score) score[shape + at] += weight * piece;
      }
    } else {
      const power = factors[shape] * Math.log(time);
      total = Math.exp(logLevel + power);
      if (score) score[shape] += weight * total * power;
    }
    if (score) this.addLevelScore(subject, cause, weight * total, score);
    return total;
  }

  /** ln of the chance of no event by `time`. With `score`, adds `weight` times its derivatives. */
  logSurvival(subject: number, time: number, score?: Float64Array, weight = 0): number {
    let total = 0;
    for (let cause = 0; cause < this.causes.length; cause++)
      total -= this.cumulative(subject, cause, time, score, -weight);
    return total;
  }

  private logHazard(subject: number, score?: Float64Array): number {
    const cause = this.followUp.causes[subject] - 1;
    if (cause < 0) return 0;
    const { cuts, row } = this;
    const time = this.followUp.exits[subject];
    const { shape } = this.causes[cause];
    const logLevel = this.logLevel(subject, cause);
    if (score) this.addLevelScore(subject, cause, 1, score);
    if (cuts) {
      let piece = cuts.length - 1;
      while (piece >= 0 && time <= cuts[piece]) piece--;
      if (score && piece >= 0) score[shape + piece] += 1;
      return piece < 0 ? logLevel : logLevel + row[shape + piece];
    }
    const logTime = Math.log(time);
    if (score) score[shape] += 1 + this.factors[shape] * logTime;
    return logLevel + row[shape] + (this.factors[shape] - 1) * logTime;
  }

  logDensity(subject: number): number {
    const { entries, exits } = this.followUp;
    const survival =
      this.logSurvival(subject, exits[subject]) - this.logSurvival(subject, entries[subject]);
    return survival + this.logHazard(subject) - this.logUnit(subject);
  }

  /** An event's density is per unit of the file's time. */
  private logUnit(subject: number): number {
    return this.followUp.causes[subject] > 0 ? this.followUp.logUnit : 0;
  }

  addScore(subject: number, score: Float64Array): void {
    this.logSurvival(subject, this.followUp.exits[subject], score, 1);
    this.logSurvival(subject, this.followUp.entries[subject], score, -1);
    this.logHazard(subject, score);
  }

  /** The chance that a subject who is free of every event at `from` has this cause's first, by each of `times`. */
  incidence(subject: number, cause: number, from: number, times: number[]): number[] {
    let [total, alive, previous] = [0, 1, from];
    const increase = (of: number, to: number) =>
      this.cumulative(subject, of, to) - this.cumulative(subject, of, previous);
    // Within a short step the causes' hazards are nearly proportional.
    const steps = this.causes.length > 1 ? Math.ceil(INCIDENCE_STEPS / times.length) : 1;
    return times.map((time) => {
      for (const to of linearSpace(previous, time, steps + 1).slice(1)) {
        const all = sum(this.causes.map((_, of) => increase(of, to)));
        if (all > 0) total -= (alive * Math.expm1(-all) * increase(cause, to)) / all;
        alive *= Math.exp(-all);
        previous = to;
      }
      return total;
    });
  }
}
