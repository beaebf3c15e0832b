import { componentsOption } from '@core/families/matrices/space';
import { option, type ValuesOf } from '@core/data/options';

export const options = {
  labels: option.column({
    label: 'Column that holds the answers',
    help: 'Leave empty to be asked on screen. With a column, only the samples that the method asks about are looked up in it, and the rest show how accurate it was.',
    level: 'basic',
  }),
  mostQuestions: option.number({
    label: 'Most questions',
    help: 'How many samples you are willing to label. You can stop sooner.',
    level: 'basic',
    default: 20,
    integer: true,
    min: 0,
    max: 1000,
  }),
  audits: option.number({
    label: 'Spot checks',
    help: 'At the end, label this many more samples, drawn at random, to measure how often the automatic labels are right.',
    level: 'basic',
    default: 0,
    integer: true,
    min: 0,
    max: 1000,
  }),
  explore: option.boolean({
    label: 'Use spare questions to explore',
    help: 'Classes that touch form one cluster, and a single answer would mislabel one of them. Turn this off to ask as few questions as the paper does.',
    default: true,
  }),
  components: componentsOption,
  levels: option.range({
    label: 'Levels of detail',
    help: 'The range of resolutions to work through, from coarse to fine; 2:6 when empty.',
    min: 1,
    max: 10,
  }),
  threshold: option.number({
    label: 'Density threshold',
    help: 'A sample is in a dense region when its score is at least this share of the highest.',
    default: 0.25,
    min: 0,
    max: 1,
  }),
  thresholdStep: option.number({
    label: 'Threshold step',
    help: 'When answers in one cluster conflict, the threshold is multiplied by this until the cluster splits.',
    default: 1.1,
    min: 1.01,
    max: 4,
  }),
  separation: option.number({
    label: 'Separation',
    help: 'Samples are linked when closer than half of this divided by the level. Smaller values give more clusters and more questions.',
    default: 4,
    min: 0.1,
    max: 100,
  }),
  bandwidth: option.number({
    label: 'Bandwidth',
    help: 'Distances are divided by this. Leave empty for half the median distance between samples.',
    default: null,
    min: 1e-12,
    max: 1e12,
  }),
  smallestCluster: option.number({
    label: 'Smallest cluster',
    help: 'Clusters with fewer samples are not asked about, so that stray samples do not use up your answers.',
    default: 3,
    integer: true,
    min: 1,
    max: 10_000,
  }),
  answeredSamples: option.list({
    label: 'Samples already labelled',
    help: 'The labelling screen fills this in, and the recipe keeps it.',
  }),
  answers: option.list({
    label: 'Their labels',
    help: 'One label for each sample already labelled, in the same order; a question mark means that you could not tell.',
  }),
};

export type Options = ValuesOf<typeof options>;

export const DEFAULT_LEVELS: [number, number] = [2, 6];
