import { requireFewDimensions } from '@core/families/grouping/compact-space';
import { readSamples } from '@core/families/matrices/samples';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { numbersOf } from '@core/data/table';
import { counted, formatNumber } from '@core/data/text';
import { effectiveSize } from '@core/models/weighted-mixture';
import type { Options } from './options';
import type { Input } from './result';
import { targetOf } from './target';

const FEWEST_SAMPLES = 10;

function weightsIn({ clinical }: Dataset, column: string, sampleIds: string[]): Float64Array {
  const remedy = { option: 'weights' };
  if (!clinical) {
    const message = `The weights are to come from the column "${column}", but there is no clinical table. Add one.`;
    throw new InputError('needs-clinical', message, remedy);
  }
  const weights = numbersOf(clinical, column);
  const place = `${clinical.name}, column "${column}"`;
  const bad = weights.findIndex((weight) => !(weight >= 0 && weight < Infinity));
  if (bad >= 0) {
    const message = `${place}: sample "${sampleIds[bad]}" needs a weight of zero or more. Give it one, or leave the sample out.`;
    throw new InputError('bad-weight', message, remedy);
  }
  const size = effectiveSize(weights);
  if (size >= FEWEST_SAMPLES / 2) return weights;
  const message = `${place}: these weights leave the worth of only ${formatNumber(size, 2)} equally weighted samples. Check them, or choose another column.`;
  throw new InputError('bad-weight', message, remedy);
}

export function read(data: Dataset, options: Options): Input {
  if (options.target !== 'samples') {
    targetOf(options);
    const warnings = ['The estimate comes from the formula alone. The data file was not used.'];
    return { samples: null, warnings };
  }
  if (options.formula !== null) {
    const message = 'A formula was given. Say whether it is an event or is to be integrated.';
    throw new InputError('bad-option', message, { option: 'target' });
  }
  const scaleFree = options.standardise !== 'never';
  const samples = readSamples(data, { fewestSamples: FEWEST_SAMPLES, scaleFree });
  const { sampleIds } = samples.matrix;
  requireFewDimensions(samples.matrix, options);
  const weights =
    options.weights === null
      ? new Float64Array(sampleIds.length).fill(1)
      : weightsIn(data, options.weights, sampleIds);
  const idle = weights.filter((weight) => weight === 0).length;
  const warnings = [...samples.warnings];
  if (idle > 0) {
    warnings.push(
      `${counted(idle, 'sample')} with no weight did not shape the mixture, but got a group.`,
    );
  }
  return { samples: { ...samples, weights }, warnings };
}
