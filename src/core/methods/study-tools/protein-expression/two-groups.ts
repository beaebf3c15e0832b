// The local false discovery rate of z-scores: an empirical null over the density of all scores.
import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { argMin, indices, median, order, quantile } from '@core/numeric/vector';
import { massBetween, tabulate, type Distribution } from './densities';
import { goodnessOfFit, type Goodness } from './goodness';
import { FAMILY_NAMES, type Options } from './options';
import { densityOf, fitShape, type Family, type FittedShape, type Shape } from './shapes';

export const TEST_REPLICATES = 250;
const TEST_LEVEL = 0.05;

export interface Candidate extends FittedShape {
  goodness: Goodness;
  /** Of the bootstrap test of this second component. */
  testP: number | null;
}

/** The shapes are those of (z − centre) / spread. */
export interface TwoGroups {
  centre: number;
  spread: number;
  nullShare: number;
  nullShape: Candidate;
  overall: Candidate;
  candidates: Candidate[];
}

type Choices = Pick<Options, 'overallModel' | 'componentsBy'> & { nullModel: Family };

/** The half-width of the null region, in robust standard deviations. */
export const nullHalfWidth = (proteins: number): number => Math.max(1, 4.3 * proteins ** -0.112966);

export const robustSpread = (values: number[]): number =>
  (quantile(values, 0.75) - quantile(values, 0.25)) / 1.349;

function distributionOf(shape: FittedShape): Distribution {
  return tabulate(densityOf(shape, shape.parameters), shape.limit ?? undefined);
}

const drawGains = defineResampling(
  'protein-expression/component-test',
  ({ single, count }: { single: FittedShape; count: number }, random) => {
    const distribution = distributionOf(single);
    const scores = indices(count).map(() => distribution.quantile(random.uniform()));
    return (
      fitShape({ ...single, components: 2 }, scores).logLikelihood -
      fitShape(single, scores).logLikelihood
    );
  },
);

function candidateOf(shape: Shape, scores: number[]): Candidate {
  const fitted = fitShape(shape, scores);
  const goodness = goodnessOfFit(scores.map(distributionOf(fitted).cdf), fitted.parameters.length);
  return { ...fitted, goodness, testP: null };
}

async function fitFamily(
  family: Family,
  limit: number | null,
  scores: number[],
  choices: Choices,
  context: Context,
) {
  const single = candidateOf({ family, components: 1, limit }, scores);
  if (family === 'hyperbolic') return { tried: [single], chosen: single };
  const double = candidateOf({ family, components: 2, limit }, scores);
  const tried = [single, double];
  if (choices.componentsBy === 'bic')
    return { tried, chosen: double.bic < single.bic ? double : single };
  const gains = await drawGains({ single, count: scores.length }, TEST_REPLICATES, context);
  const observed = double.logLikelihood - single.logLikelihood;
  double.testP = (1 + gains.filter((gain) => gain >= observed).length) / (1 + gains.length);
  return { tried, chosen: double.testP <= TEST_LEVEL ? double : single };
}

export async function fitTwoGroups(
  scores: number[],
  choices: Choices,
  context: Context,
): Promise<TwoGroups> {
  const [centre, spread, limit] = [
    median(scores),
    robustSpread(scores),
    nullHalfWidth(scores.length),
  ];
  const standard = scores.map((z) => (z - centre) / spread);
  const central = standard.filter((z) => Math.abs(z) <= limit);
  const families =
    choices.overallModel === 'compare'
      ? (Object.keys(FAMILY_NAMES) as Family[])
      : [choices.overallModel];
  const stage = (label: string, at: number) =>
    context.stage(label, at / (families.length + 1), (at + 1) / (families.length + 1));
  const nulls = await fitFamily(
    choices.nullModel,
    limit,
    central,
    choices,
    stage('Fitting the unchanged proteins', 0),
  );
  const overalls = [];
  for (const [at, family] of families.entries()) {
    overalls.push(
      await fitFamily(
        family,
        null,
        standard,
        choices,
        stage(`Fitting all proteins: ${FAMILY_NAMES[family]}`, at + 1),
      ),
    );
  }
  const mass = massBetween(densityOf(nulls.chosen, nulls.chosen.parameters), -limit, limit);
  return {
    centre,
    spread,
    nullShare: Math.min(1, central.length / scores.length / mass),
    nullShape: nulls.chosen,
    overall: overalls[argMin(overalls.map(({ chosen }) => chosen.bic))].chosen,
    candidates: [nulls, ...overalls].flatMap(({ tried }) => tried),
  };
}

/** p₀f₀/f, at most 1, and never rising with the distance beyond the null region. */
export function localRates(model: TwoGroups, scores: number[]): number[] {
  const [unchanged, overall] = [model.nullShape, model.overall].map((shape) =>
    densityOf(shape, shape.parameters),
  );
  const standard = scores.map((z) => (z - model.centre) / model.spread);
  const rates = standard.map((z) =>
    Math.min(1, model.nullShare * Math.exp(unchanged(z) - overall(z))),
  );
  for (const side of [-1, 1]) {
    let ceiling = 1;
    for (const at of order(standard.map((z) => side * z))) {
      if (side * standard[at] <= (model.nullShape.limit ?? 0)) continue;
      rates[at] = ceiling = Math.min(ceiling, rates[at]);
    }
  }
  return rates;
}

/** Two-sided p-values under the fitted null. */
export function nullTails({ nullShape, centre, spread }: TwoGroups, scores: number[]): number[] {
  const { cdf } = distributionOf({ ...nullShape, limit: null });
  return scores
    .map((z) => cdf((z - centre) / spread))
    .map((level) => 2 * Math.min(level, 1 - level));
}
