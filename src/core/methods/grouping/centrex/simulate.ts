import { labelledMatrix } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { asMatrixData } from '@core/data/dataset';
import { tableOf, textColumn } from '@core/data/table';
import { matrixOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

const PAPER_DESIGN = {
  groups: 5,
  samples: 1000,
  features: 100,
  noise: 2,
  sparse: false,
  sites: 20,
};
const CENTRE_SPREAD = 2;
const SPARSE_SHARE = 0.2;

/** The paper's dense or sparse model, compressed to 50 dimensions, with a column of sites. */
export function simulateCentres(
  random: Random,
  changes: Partial<typeof PAPER_DESIGN> = {},
): Simulation {
  const { groups, samples, features, noise, sparse, sites } = { ...PAPER_DESIGN, ...changes };
  const centres = matrixOf(groups, features, () =>
    sparse && random.uniform() >= SPARSE_SHARE ? 0 : random.normal(0, CENTRE_SPREAD),
  );
  const labels = indices(samples).map(() => 1 + random.integer(groups));
  const values = matrixOf(features, samples, (feature, sample) =>
    random.normal(centres.values[(labels[sample] - 1) * features + feature], noise),
  );
  const { data, truth } = labelledMatrix(values, labels);
  const { matrix } = asMatrixData(data);
  const siteNames = labels.map((_, sample) => `Site ${1 + (sample % sites)}`);
  const columns = [textColumn('sample', matrix.sampleIds), textColumn('site', siteNames)];
  return {
    data: { shape: 'matrix', matrix, clinical: tableOf('clinical.csv', columns) },
    options: { noise, compression: sparse ? 'projection' : 'selection' },
    truth,
  };
}
