import { copyMatrix, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { truncatedNormal } from '@core/numeric/truncated-normal';
import { indices } from '@core/numeric/vector';
import type { Study } from './input';
import type { Specification } from './specification';
import { roughAnswers, summariseItems } from './starting-values';

/** A random walk with steps this many SDs long is accepted a little under half the time. */
const WALK_STEP = 2.2;

/** A drawn trait, and the places in a record of the products that it enters. */
interface DrawnTrait {
  at: number;
  products: { at: number; partner: number }[];
  square: number | null;
}

function drawnTraits({ answers }: Study, { measured, products }: Specification): DrawnTrait[] {
  return indices(measured)
    .slice(answers.columns)
    .map((at) => {
      const own = products
        .filter(({ variables }) => variables.includes(at))
        .map(({ variables: [a, b], regressor }) => ({
          at: measured + regressor,
          partner: a + b - at,
        }));
      return {
        at,
        products: own.filter(({ partner }) => partner !== at),
        square: own.find(({ partner }) => partner === at)?.at ?? null,
      };
    });
}

/** Gibbs sampling of what the records lack: gaps, values behind categories, multiplied traits. */
export class Chain {
  /** subjects × record. The weights of estimated cut points are left at zero. */
  readonly state: Matrix;
  /** False when the records are complete, and the likelihood is exact. */
  readonly hasUnknowns: boolean;
  private readonly unknownCells: number[][];
  private readonly traits: DrawnTrait[];
  private readonly liveWidth: number;
  /** Scratch: the places that a move changes, and their rates of change. */
  private readonly places: Int32Array;
  private readonly rates: Float64Array;
  private energy: Float64Array = new Float64Array();
  private edges: number[][] = [];

  constructor(
    private readonly study: Study,
    private readonly model: Specification,
    private readonly random: Random,
  ) {
    const { answers, items, covariates } = study;
    const [rough, summaries] = [roughAnswers(study), summariseItems(study)];
    this.state = zeros(answers.rows, model.measured + model.regressors);
    this.unknownCells = indices(answers.rows).map((subject) => {
      const [record, own] = [rowOf(this.state, subject), rowOf(rough, subject)];
      own.forEach((value, cell) => {
        record[cell] = Number.isNaN(value) ? summaries[cell % items.length].mean || 0 : value;
      });
      const regressors = covariates.flatMap(({ values }) => [...rowOf(values, subject)]);
      record.set([1, ...regressors], model.measured);
      return indices(own.length).filter(
        (cell) => Number.isNaN(own[cell]) || items[cell % items.length].cuts.length > 0,
      );
    });
    this.traits = drawnTraits(study, model);
    this.hasUnknowns = this.traits.length > 0 || this.unknownCells.some((own) => own.length > 0);
    this.liveWidth = this.state.columns - model.freeCuts.length;
    this.places = new Int32Array(this.liveWidth);
    this.rates = new Float64Array(this.liveWidth);
  }

  /** From now on records h are drawn in proportion to exp(−hᵀ·energy·h / 2), within the edges. */
  aim(energy: Matrix, edges: number[][]): void {
    this.energy = energy.values;
    this.edges = edges;
  }

  sweep(times = 1): void {
    const { rows, columns } = this.state;
    for (let subject = 0; subject < rows; subject++) {
      for (let time = 0; time < times; time++) {
        for (const cell of this.unknownCells[subject]) this.drawAnswer(subject, cell);
        for (const trait of this.traits) this.drawTrait(subject * columns, trait);
      }
    }
  }

  /** The state, with each answer beside an estimated cut point split as `FreeCut` describes. */
  records(): Matrix {
    const { state, model, study, edges } = this;
    if (model.freeCuts.length === 0) return state;
    const records = copyMatrix(state);
    for (const { cell, cut, regressor } of model.freeCuts) {
      const edge = edges[cell][cut + 1];
      for (let subject = 0; subject < state.rows; subject++) {
        const category = study.answers.values[subject * study.answers.columns + cell];
        if (category !== cut && category !== cut + 1) continue;
        const start = subject * state.columns;
        const far = edges[cell][category === cut ? cut : cut + 2];
        const weight = (state.values[start + cell] - far) / (edge - far);
        records.values[start + model.measured + regressor] = weight;
        records.values[start + cell] -= weight * edge;
      }
    }
    return records;
  }

  /** The energy's derivative in one place of the record that begins at `start`. */
  private slope(start: number, place: number): number {
    const { energy, liveWidth } = this;
    const { values, columns } = this.state;
    const row = place * columns;
    let total = 0;
    for (let at = 0; at < liveWidth; at++) total += energy[row + at] * values[start + at];
    return total;
  }

  private drawAnswer(subject: number, cell: number): void {
    const { values, columns } = this.state;
    const { answers } = this.study;
    const start = subject * columns;
    const precision = this.energy[cell * (columns + 1)];
    const centre = values[start + cell] - this.slope(start, cell) / precision;
    const root = Math.sqrt(precision);
    const category = answers.values[subject * answers.columns + cell];
    const edges = this.edges[cell];
    const standard = Number.isNaN(category)
      ? this.random.normal()
      : truncatedNormal(
          this.random,
          (edges[category] - centre) * root,
          (edges[category + 1] - centre) * root,
        );
    values[start + cell] = centre + standard / root;
  }

  /** Given all else a trait is normal, unless it is squared: then it takes a Metropolis step. */
  private drawTrait(start: number, { at, products, square }: DrawnTrait): void {
    const { energy, places, rates, random } = this;
    const { values, columns } = this.state;
    let count = 0;
    places[count] = at;
    rates[count++] = 1;
    for (const product of products) {
      places[count] = product.at;
      rates[count++] = values[start + product.partner];
    }
    let [slope, curvature] = [0, 0];
    for (let a = 0; a < count; a++) {
      slope += rates[a] * this.slope(start, places[a]);
      for (let b = 0; b < count; b++) {
        curvature += rates[a] * rates[b] * energy[places[a] * columns + places[b]];
      }
    }
    const noise = random.normal() / Math.sqrt(curvature);
    const move = square === null ? noise - slope / curvature : WALK_STEP * noise;
    if (square !== null) {
      const growth = move * (2 * values[start + at] + move);
      let pull = this.slope(start, square) + (growth * energy[square * (columns + 1)]) / 2;
      for (let a = 0; a < count; a++)
        pull += move * rates[a] * energy[square * columns + places[a]];
      const rise = move * (slope + (move * curvature) / 2) + growth * pull;
      if (Math.log(random.uniform()) > -rise) return;
      values[start + square] += growth;
    }
    for (let a = 0; a < count; a++) values[start + places[a]] += move * rates[a];
  }
}
