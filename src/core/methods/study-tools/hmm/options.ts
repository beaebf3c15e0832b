import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { sequenceOptions } from '@core/data/sequences';

export const options = {
  ...sequenceOptions,
  value: option.columns({
    label: 'What was recorded',
    help: 'One or more columns recorded at each visit: symbols such as a symptom grade, or numbers such as a test result.',
    level: 'data',
    required: true,
  }),
  covariates: commonOptions.covariates(
    'Categories, such as the treatment given at a visit, that may change the chances of the next stage (the input–output model).',
  ),
  k: commonOptions.k('stages', 1, 12),
  valueType: option.choice({
    label: 'Read the values as',
    help: 'Automatically, words and columns of a few whole numbers are symbols, and other columns are amounts.',
    choices: { automatic: 'Automatic', symbols: 'Symbols', numbers: 'Amounts' },
    default: 'automatic',
  }),
  processes: option.number({
    label: 'Parallel processes',
    help: 'With more than one, independent processes each pass through their own stages and their effects add up (the factorial model). The number of stages is then that of each process.',
    default: 1,
    integer: true,
    min: 1,
    max: 4,
  }),
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(500),
};

export type Options = ValuesOf<typeof options>;
