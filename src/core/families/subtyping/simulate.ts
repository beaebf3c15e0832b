import type { MatrixData } from '@core/data/dataset';
import { numberColumn, tableOf, textColumn, type Column } from '@core/data/table';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { extent, indices, softmaxInPlace, sum } from '@core/numeric/vector';
import type { Simulation } from '@core/analysis/method';

/** Liu and others (2020), section 3. The defaults are its Model 2. */
const PAPER_DESIGN = {
  samples: 600,
  genes: 1000,
  /** Each of three clusters raises this many genes by `shift`; so do three irrelevant clusters. */
  markers: 5,
  shift: 1,
  /** γ: how sharply the genes decide the subtype. */
  sharpness: 1,
  /** δ: the difference in outcome between neighbouring subtypes. */
  spacing: 3,
  outcome: 'normal' as 'normal' | 'outliers' | 'lognormal' | 'survival' | 'binary',
};

export type SubtypeDesign = typeof PAPER_DESIGN;

const CENSORING_TIME = 100;

function drawExpression(random: Random, { samples, genes, markers, shift }: SubtypeDesign): Matrix {
  const splits = indices(2).map(() => random.shuffle(indices(samples).map((sample) => sample % 3)));
  return matrixOf(genes, samples, (gene, sample) => {
    const block = Math.floor(gene / markers);
    const raised = block < 6 && splits[Math.floor(block / 3)][sample] === block % 3;
    return random.normal(raised ? shift : 0);
  });
}

function drawSubtypes(
  random: Random,
  expression: Matrix,
  { samples, markers, sharpness }: SubtypeDesign,
): number[] {
  return indices(samples).map((sample) => {
    const [first, second, third] = indices(3).map((block) =>
      sum(
        indices(markers).map((at) => expression.values[(block * markers + at) * samples + sample]),
      ),
    );
    const chances = Float64Array.of(0, sharpness * (first - third), sharpness * (second - third));
    softmaxInPlace(chances);
    return random.categorical(chances);
  });
}

function drawOutcome(
  random: Random,
  design: SubtypeDesign,
  subtypes: number[],
  x1: number[],
  x2: number[],
): Column[] {
  const contrast = subtypes.map((subtype, at) => subtype * design.spacing + (x1[at] - x2[at]) / 2);
  if (design.outcome === 'binary') {
    return [
      numberColumn(
        'Y',
        contrast.map((value) => +(random.uniform() < logistic(value - design.spacing))),
      ),
    ];
  }
  if (design.outcome === 'survival') {
    const times = contrast.map((value) => Math.exp(value) * Math.sqrt(1 / random.uniform() - 1));
    return [
      numberColumn(
        'time',
        times.map((time) => Math.min(time, CENSORING_TIME)),
      ),
      numberColumn(
        'status',
        times.map((time) => +(time <= CENSORING_TIME)),
      ),
    ];
  }
  const error = () =>
    design.outcome === 'lognormal' ? Math.exp(random.normal()) - Math.exp(0.5) : random.normal();
  const values = subtypes.map(
    (subtype, at) => 1 + subtype * design.spacing + x1[at] + x2[at] + error(),
  );
  if (design.outcome === 'outliers') {
    const [least, most] = extent(values);
    for (const at of random.subset(values.length, Math.round(values.length / 10))) {
      values[at] = least - 10 + (most - least + 20) * random.uniform();
    }
  }
  return [numberColumn('Y', values)];
}

export function simulateSubtypes(random: Random, changes: Partial<SubtypeDesign> = {}): Simulation {
  const design = { ...PAPER_DESIGN, ...changes };
  const values = drawExpression(random, design);
  const subtypes = drawSubtypes(random, values, design);
  const x1 = subtypes.map(() => random.normal(1, 1));
  const x2 = subtypes.map(() => random.normal(1, 0.5));
  const ids = subtypes.map((_, sample) => `P${sample + 1}`);
  const featureIds = indices(design.genes).map((gene) => `G${gene + 1}`);
  const data: MatrixData = {
    shape: 'matrix',
    matrix: { name: 'simulated expression', featureIds, sampleIds: ids, values },
    clinical: tableOf('simulated clinical table', [
      textColumn('sample', ids),
      numberColumn('X1', x1),
      numberColumn('X2', x2),
      ...drawOutcome(random, design, subtypes, x1, x2),
    ]),
  };
  const options: Simulation['options'] =
    design.outcome === 'survival'
      ? { survival: ['time', 'status'], event: ['1'] }
      : { outcome: 'Y' };
  return {
    data,
    options: { ...options, covariates: ['X1', 'X2'] },
    truth: {
      groups: { ids, labels: subtypes.map((subtype) => subtype + 1) },
      features: featureIds.slice(0, 3 * design.markers),
    },
  };
}

/** Small and clear. */
export const QUICK_DESIGN = { samples: 120, genes: 40, markers: 3, shift: 3, spacing: 4 };
