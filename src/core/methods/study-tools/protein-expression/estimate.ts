import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { mean } from '@core/numeric/vector';
import { estimateWithGaps, type GapModel } from './missing';
import type { Options } from './options';
import { keepScans, peakRatioOf, ratiosOf, type Ratios } from './peaks';
import {
  FEWEST_TO_MODERATE,
  minque,
  moderate,
  type Moderated,
  type RatioEstimate,
} from './random-effects';
import { isComplete, scansOf, type Input, type Protein } from './input';
import { poolReplicates, type Sampling } from './replicates';
import { estimateByResampling, type Resampling } from './resampling';

/** What only some estimators have to show. */
export interface Workings {
  pooling?: Omit<Moderated, 'estimates'>;
  resampling?: Resampling;
  gapModels?: GapModel[];
  sampling?: Sampling;
}

/** In the order of the input's proteins. */
export interface Estimation extends Workings {
  estimates: (RatioEstimate | null)[];
  ratios: Ratios[];
}

function moderateProteins(proteins: Protein[], ratios: Ratios[]): Moderated | null {
  const levels = proteins.map(({ peptides }) => {
    const pairs = peptides.flatMap(scansOf).filter(isComplete);
    return mean(pairs.map(({ light, heavy }) => (light + heavy) / 2));
  });
  return moderate(ratios, levels);
}

function refuseToModerate(where: string): never {
  throw new InputError(
    'too-few-proteins',
    `Fewer than ${FEWEST_TO_MODERATE} proteins${where} have two or more peptides with different ratios, which is too few to learn the noise from. Give the whole experiment, or choose an estimate that takes each protein by itself.`,
    { option: 'estimator' },
  );
}

async function estimateFromReplicates(
  { proteins, experiments }: Input,
  options: Options,
  context: Context,
) {
  const byExperiment = experiments.map((name, at) => {
    const own = proteins.map((protein) => keepScans(protein, (_, experiment) => experiment === at));
    const ratios = own.map((protein) => ratiosOf(protein, peakRatioOf(options)));
    return (moderateProteins(own, ratios) ?? refuseToModerate(` in "${name}"`)).estimates;
  });
  const replicates = proteins.map((_, at) =>
    byExperiment.flatMap((estimates) => estimates[at] ?? []),
  );
  return poolReplicates(replicates, options, context);
}

export async function estimateRatios(
  input: Input,
  options: Options,
  context: Context,
): Promise<Estimation> {
  const { estimator } = options;
  const { proteins } = input;
  if (estimator === 'bootstrap' || estimator === 'regression')
    return estimateByResampling(input, options, context);
  const ratios = proteins.map((protein) => ratiosOf(protein, peakRatioOf(options)));
  if (estimator === 'minque') return { ratios, estimates: ratios.map(minque) };
  if (estimator === 'replicates')
    return { ratios, ...(await estimateFromReplicates(input, options, context)) };
  const { estimates, ...pooling } = moderateProteins(proteins, ratios) ?? refuseToModerate('');
  if (estimator === 'moderated') return { ratios, estimates, pooling };
  return { ratios, pooling, ...(await estimateWithGaps(proteins, estimates, options, context)) };
}
