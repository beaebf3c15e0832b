import { commonOptions } from '@core/analysis/common-options';
import { degreeOption } from '@core/families/trajectories/covariate-classes';
import { option, type ValuesOf } from '@core/data/options';
import { visitOptions } from '@core/data/visits';

export const options = {
  ...visitOptions,
  covariates: commonOptions.covariates(
    'Laboratory or clinical values, fixed or changing over time. They both describe the classes and explain the measurement in each.',
  ),
  categorical: commonOptions.categorical(),
  k: commonOptions.k('classes', 1, 20),
  degree: degreeOption,
  random: option.choice({
    label: 'How subjects of one class differ',
    help: 'Whether each subject has their own level, or their own level and slope, around their class’s curve.',
    choices: { none: 'Not at all', intercept: 'In level', slope: 'In level and slope' },
    default: 'slope',
  }),
  lambda: option.number({
    label: 'Strength of the ridge penalty',
    help: 'Larger values pull the covariates’ effects towards zero. Leave empty to choose among 0.1, 1, 10 and 100 by cross-validation.',
    default: null,
    min: 0,
    max: 1_000_000,
  }),
  covariance: option.choice({
    label: 'Links between covariates',
    help: 'Whether covariates may be correlated within a class. Automatic allows it for up to 500 covariates; it is the slow part of the fit.',
    choices: {
      automatic: 'Automatic',
      sparse: 'The strong links (graphical lasso)',
      diagonal: 'None',
    },
    default: 'automatic',
  }),
  rho: option.number({
    label: 'Strength of the penalty on links',
    help: 'Larger values keep fewer links between covariates. Leave empty for the paper’s rule, which grows with the numbers of subjects and covariates.',
    default: null,
    min: 0,
    max: 1_000_000,
  }),
  refit: option.boolean({
    label: 'Refit each class without the penalty',
    help: 'Fits an ordinary mixed model to each final class, and reports and predicts with that. It suits classes with many more visits than covariates.',
    default: false,
  }),
  holdOut: option.boolean({
    label: 'Test on held-out subjects',
    help: 'Measures by cross-validation how well new patients are placed and predicted. It is always done when the number of classes is being chosen.',
    default: true,
  }),
  starts: commonOptions.starts(5),
  iterations: commonOptions.iterations(300),
};

export type Options = ValuesOf<typeof options>;
