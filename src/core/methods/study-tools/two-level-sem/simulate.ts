import type { Simulation } from '@core/analysis/method';
import { namedCells, tableData } from '@core/analysis/simulated';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

export interface Design {
  subjects: number;
  /** By wave: the effect of the product of the two predictor traits. */
  products: number[];
  /** Whether three of the items are cut into five categories. */
  ordinal: boolean;
  gapRate: number;
  /** Whether predictor traits are correlated between waves beyond their stable parts. */
  lasting: boolean;
}

export const PAPER_DESIGN: Design = {
  subjects: 500,
  products: [-0.4, -0.6, -0.8],
  ordinal: true,
  gapRate: 0.025,
  lasting: true,
};
export const LINEAR_DESIGN: Design = {
  subjects: 300,
  products: [0, 0, 0],
  ordinal: false,
  gapRate: 0,
  lasting: false,
};

const TRAITS = ['craving', 'distress', 'isolation'];
const ITEMS = TRAITS.flatMap((trait) => [1, 2, 3].map((item) => `${trait}_${item}`));
const ORDINAL_ITEMS = [4, 5, 8];
const CUTS = [-1.2, -0.6, 0.6, 1.2];

/** Unit variances, and covariances of 0.3. */
function correlated(count: number, random: Random): number[] {
  const shared = random.normal(0, Math.sqrt(0.3));
  return indices(count).map(() => random.normal(shared, Math.sqrt(0.7)));
}

function drawSubject({ products, ordinal, gapRate, lasting }: Design, random: Random): number[][] {
  const [style, severity, resources] = indices(3).map(() => random.normal());
  const stableTraits = correlated(TRAITS.length, random);
  const traitOf = (item: number) => Math.floor(item / 3);
  const stable = ITEMS.map((_, item) => {
    const loading = item % 3 === 0 ? 1 : 0.6;
    return random.normal(0.5 * style + loading * stableTraits[traitOf(item)], Math.sqrt(0.2));
  });
  const predictors = lasting
    ? correlated(2 * products.length, random)
    : products.flatMap(() => correlated(2, random));
  let outcome = 0;
  return products.map((product, wave) => {
    const [first, second] = predictors.slice(2 * wave);
    const exposed = +(random.uniform() < 0.6);
    const fromTraits = 0.6 * (outcome + first + second) + product * first * second;
    outcome = random.normal(severity - resources + 0.7 * exposed + fromTraits, Math.sqrt(0.5));
    const answers = ITEMS.map((_, item) => {
      const part = (item % 3 === 0 ? 1 : 0.8) * [outcome, first, second][traitOf(item)];
      const value = random.normal(stable[item] + part, Math.sqrt(0.5));
      if (random.uniform() < gapRate) return NaN;
      return ordinal && ORDINAL_ITEMS.includes(item)
        ? 1 + CUTS.filter((cut) => cut <= value).length
        : value;
    });
    return [wave + 1, ...answers, severity, resources, exposed, style];
  });
}

function trueValues({ products }: Design): Record<string, number> {
  const truth: Record<string, number> = {
    'effect: severity → craving': 1,
    'effect: resources → craving': -1,
    'stable loading: craving → craving_2': 0.6,
    'stable variance: craving': 1,
  };
  products.forEach((product, at) => {
    const effects = {
      distress: 0.6,
      isolation: 0.6,
      exposed: 0.7,
      ...(at > 0 && { 'previous craving': 0.6 }),
      ...(product !== 0 && { 'distress × isolation': product }),
    };
    for (const [source, value] of Object.entries(effects)) {
      truth[`effect: ${source} → craving, wave ${at + 1}`] = value;
    }
    for (const trait of TRAITS) truth[`loading: ${trait} → ${trait}_2, wave ${at + 1}`] = 0.8;
  });
  return truth;
}

export function simulateDesign(design: Design, random: Random): Simulation {
  const rows = indices(design.subjects).flatMap(() => drawSubject(design, random));
  const names = ['wave', ...ITEMS, 'severity', 'resources', 'exposed', 'answer_style'];
  const waves = design.products.length;
  const named = rows.map((row, at) => ({
    subject: `S${Math.floor(at / waves) + 1}`,
    ...namedCells(names, row),
  }));
  return {
    data: tableData('simulated-questionnaires.csv', named),
    options: {
      subject: 'subject',
      time: 'wave',
      outcomeItems: ITEMS.slice(0, 3),
      trait1: ITEMS.slice(3, 6),
      trait2: ITEMS.slice(6),
      covariates: ['severity', 'resources', 'exposed'],
      itemCovariates: ['answer_style'],
      itemMeans: 'constant',
      predictorsOverTime: design.lasting ? 'free' : 'stable',
      terms: design.products.some((product) => product !== 0) ? 'products' : 'linear',
      ...(design.ordinal && { thresholds: 'estimated', outerThreshold: CUTS[3] }),
    },
    truth: { estimates: trueValues(design) },
  };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateDesign(PAPER_DESIGN, random);
  const quick = simulateDesign(LINEAR_DESIGN, random);
  return { ...quick, options: { ...quick.options, draws: 4, errorDraws: 100 } };
}
