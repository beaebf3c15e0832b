import { normalCdf } from '../../numeric/distributions';
import { columnOf, zeros, type Matrix } from '../../numeric/matrix';
import { order, ranks, sum } from '../../numeric/vector';

/** The correlation assumed between the genes of a set: limma's preset for `camera`. */
export const GENE_CORRELATION = 0.01;
/** The power of a gene's rank that weighs it in ssGSEA. */
const RANK_POWER = 0.25;

export interface RankShift {
  /** The chance that a gene of the set ranks above one outside it. */
  above: number;
  /** Two-sided. */
  p: number;
}

/** The rank-sum test with correlation inside the set (Wu and Smyth 2012), for sets of positions. */
export function rankSumTester(statistics: ArrayLike<number>): (set: number[]) => RankShift {
  const ranked = ranks(statistics);
  const total = ranked.length;
  const tied = new Map<number, number>();
  for (const rank of ranked) tied.set(rank, (tied.get(rank) ?? 0) + 1);
  const untied = 1 - sum([...tied.values()].map((size) => size ** 3 - size)) / (total ** 3 - total);
  return (set) => {
    const [inside, outside] = [set.length, total - set.length];
    const pairs = inside * outside;
    const wins = sum(set.map((at) => ranked[at])) - (inside * (inside + 1)) / 2;
    // Two comparisons share both genes, the one inside, neither, or the one outside.
    const covariances =
      Math.asin(1) +
      Math.asin(0.5) * (outside - 1) +
      Math.asin(GENE_CORRELATION / 2) * (inside - 1) * (outside - 1) +
      Math.asin((GENE_CORRELATION + 1) / 2) * (inside - 1);
    const spread = Math.sqrt((untied * pairs * covariances) / (2 * Math.PI));
    if (!(spread > 0)) return { above: 0.5, p: 1 };
    const z = (Math.abs(wins - pairs / 2) - 0.5) / spread;
    return { above: wins / pairs, p: Math.min(1, 2 * normalCdf(-z)) };
  };
}

/**
 * Single-sample GSEA (Barbie et al. 2009), as sets × samples: the area between the running shares
 * of the set and of the other genes, which needs only each member's height in the sample's order.
 */
export function singleSampleScores(genes: Matrix, sets: number[][]): Matrix {
  const { rows: total, columns } = genes;
  const scores = zeros(sets.length, columns);
  const heights = new Float64Array(total);
  for (let sample = 0; sample < columns; sample++) {
    // GSVA rounds tied ranks down.
    const ranked = ranks(columnOf(genes, sample)).map(Math.floor);
    order(ranked, 'down').forEach((gene, place) => (heights[gene] = total - place));
    const weights = ranked.map((rank) => rank ** RANK_POWER);
    sets.forEach((set, at) => {
      let [weight, weighted, plain] = [0, 0, 0];
      for (const gene of set) {
        weight += weights[gene];
        weighted += weights[gene] * heights[gene];
        plain += heights[gene];
      }
      const others = ((total * (total + 1)) / 2 - plain) / (total - set.length);
      scores.values[at * columns + sample] = set.length < total ? weighted / weight - others : 0;
    });
  }
  return scores;
}
