import { commonOptions } from '@core/analysis/common-options';
import { degreeOption } from '@core/families/trajectories/covariate-classes';
import { option, type ValuesOf } from '@core/data/options';
import { visitOptions } from '@core/data/visits';

export const PENALTY_NAMES = {
  scad: 'SCAD',
  lasso: 'Lasso',
  mcp: 'MCP',
  adaptive: 'Adaptive lasso',
};
export const CRITERION_NAMES = { bic: 'BIC', bicc: 'BICC', ebic: 'Extended BIC' };

const strength = (label: string, things: string) =>
  option.number({
    label,
    help: `Larger values select fewer ${things}; 0 keeps them all. It is counted in standard errors. Leave empty to tune it for each class.`,
    default: null,
    min: 0,
    max: 1000,
  });

export const options = {
  ...visitOptions,
  covariates: commonOptions.covariates(
    'The candidates, fixed or changing over time. Each class keeps the ones that matter in it.',
  ),
  categorical: commonOptions.categorical(),
  k: commonOptions.k('classes', 1, 12),
  degree: degreeOption,
  random: option.choice({
    label: 'How subjects of one class may differ',
    help: 'An own slope is a candidate, which each class keeps only if it needs it.',
    choices: { none: 'Not at all', intercept: 'In level', slope: 'In level and slope' },
    default: 'slope',
  }),
  randomCovariates: option.columns({
    label: 'Covariates whose effect may differ by subject',
    help: 'Candidate random effects. Choose among the covariates that change from visit to visit.',
  }),
  penalty: option.choice({
    label: 'Penalty on fixed effects',
    help: 'SCAD and MCP leave strong effects unshrunk; the lasso shrinks every effect.',
    choices: PENALTY_NAMES,
    default: 'scad',
  }),
  randomPenalty: option.choice({
    label: 'Penalty on random effects',
    help: 'It keeps or removes each candidate random effect as a whole, with its correlations.',
    choices: PENALTY_NAMES,
    default: 'scad',
  }),
  lambda: strength('Strength of the penalty on fixed effects', 'covariates'),
  randomLambda: strength('Strength of the penalty on random effects', 'random effects'),
  criterion: option.choice({
    label: 'Criterion for penalties and classes',
    help: 'Plain BIC lets in some irrelevant covariates when there are many. BICC and the extended BIC grow stricter with the number of candidates.',
    choices: CRITERION_NAMES,
    default: 'ebic',
  }),
  starts: commonOptions.starts(5),
  iterations: commonOptions.iterations(500),
};

export type Options = ValuesOf<typeof options>;
