import { commonOptions } from '@core/analysis/common-options';
import { option, type Typed, type ValuesOf } from '@core/data/options';
import { panelOptions } from '@core/data/visits';

const MOST_GROUPS = 30;

function groupCount(what: string): Typed<'number', number | null> {
  return option.number({
    label: `Groups by ${what}`,
    help: `The number of groups by ${what}. Leave it empty to take the elbow of the scree plot.`,
    default: null,
    integer: true,
    min: 1,
    max: MOST_GROUPS,
  });
}

export const options = {
  ...panelOptions,
  firstVisits: option.number({
    label: 'Match visits by order, up to visit',
    help: 'When subjects were not seen at the same times, compare their first, second and later visits up to this number.',
    level: 'basic',
    default: null,
    integer: true,
    min: 2,
    max: 1000,
  }),
  incomplete: option.choice({
    label: 'Subjects with gaps',
    help: 'The method needs every marker at every visit. Say whether subjects who lack some may be left out.',
    level: 'basic',
    choices: { stop: 'Stop and tell me', omit: 'Leave them out' },
    default: 'stop',
  }),
  groupBy: option.choice({
    label: 'Report the groups by',
    help: 'Subjects are grouped in four separate ways. This one is checked, compared with clinical data and exported as the groups.',
    level: 'basic',
    choices: {
      pattern: 'Pattern: which markers rise or fall at which visits',
      level: 'Overall level',
      markers: 'Marker profile: which markers are high throughout',
      visits: 'Visit profile: when all markers are high together',
    },
    default: 'pattern',
  }),
  k: commonOptions.k('groups', 1, MOST_GROUPS),
  otherGroupings: option.boolean({
    label: 'Also find the other groupings',
    help: 'Finds the three groupings that are not reported as the groups, to show beside them.',
    default: true,
  }),
  patternGroups: groupCount('pattern'),
  levelGroups: groupCount('overall level'),
  markerGroups: groupCount('marker profile'),
  visitGroups: groupCount('visit profile'),
  standardise: option.choice({
    label: 'Standardise the markers',
    help: 'Markers in different units must be put on one scale. Markers on a common scale are best left as they are.',
    choices: {
      auto: 'When one spreads over twice as widely as another',
      yes: 'Always',
      no: 'Never',
    },
    default: 'auto',
  }),
  dimensions: option.number({
    label: 'Dimensions of a pattern',
    help: 'More dimensions allow more intricate patterns, but a biplot shows only two. It is lowered if the table is too small.',
    default: 2,
    integer: true,
    min: 1,
    max: 50,
  }),
  shared: option.choice({
    label: 'Coordinates shared by all patterns',
    help: 'Fixing the markers or the visits in the same place in every biplot makes the groups easier to compare, at some cost in fit.',
    choices: { none: 'None', markers: 'The markers', visits: 'The visits' },
    default: 'none',
  }),
  centring: option.choice({
    label: 'What is split from the pattern',
    help: 'Whatever is not split off stays in the pattern. The numbers are those of the models in the paper.',
    choices: {
      '9': '9: level, marker profile and visit profile',
      '8': '8: marker profile with the level in it, and visit profile',
      '7': '7: marker profile, and visit profile with the level in it',
      '5': '5: level and visit profile',
      '4': '4: visit profile with the level in it',
      '3': '3: level and marker profile',
      '2': '2: marker profile with the level in it',
      '1': '1: nothing',
    },
    default: '9',
  }),
  biplotExponent: option.number({
    label: 'Biplot exponent',
    help: 'Shares the size of a pattern between markers (1) and visits (0). Leave it empty to push the innermost point furthest out.',
    default: null,
    min: 0,
    max: 1,
  }),
  starts: commonOptions.starts(100),
  iterations: commonOptions.iterations(100),
};

export type Options = ValuesOf<typeof options>;
