import { defineMethod } from '@core/analysis/method';
import { previewVisits } from '@core/families/trajectories/figures';
import { counted } from '@core/data/text';
import { suggestVisitOptions } from '@core/data/visits';
import { columnOf } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { checks } from './checks';
import { fitLsbclust } from './fit';
import { readInput, type Input } from './input';
import { options } from './options';
import { predictGroups } from './predict';
import { finding, methodsParagraph } from './wording';
import { heatmap, sections } from './sections';
import { simulate } from './simulate';

/** Smaller tables leave a pattern one dimension, and larger ones cannot be read from a biplot. */
const RECOMMENDED = { fewestMarkers: 3, mostMarkers: 20, fewestVisits: 3, fewestValues: 12 };

function recommend(input: Input): string | null {
  const { markers, visits } = input.layout;
  const { fewestMarkers, mostMarkers, fewestVisits, fewestValues } = RECOMMENDED;
  if (markers < fewestMarkers || markers > mostMarkers || visits < fewestVisits) return null;
  const isDiscrete = (marker: number) =>
    new Set(columnOf(input.visits.values, marker)).size < fewestValues;
  if (indices(markers).some(isDiscrete)) return null;
  return `Every subject has a complete table of ${counted(markers, 'marker')} by ${counted(visits, 'visit')}.`;
}

export default defineMethod({
  id: 'lsbclust',
  family: 'trajectories',
  title: 'Least-squares bilinear clustering',
  question:
    'I have a complete markers × visits table for each subject. Who agrees in overall level, marker profile, visit profile or pattern?',
  whenToUse:
    'For a complete markers × visits table for each subject: the same continuous markers at the same visits, without gaps.',
  measured: 'A complete markers × visits table for each subject',
  rank: 8,
  pattern: ['99330399', '99330399', '55550555', '55550555', '33990933', '33990933'],
  references: [
    'Schoonees PC, Groenen PJF, van de Velden M. Least-squares bilinear clustering of three-way data. Advances in Data Analysis and Classification 2022;16:1001–1037.',
  ],
  departures: [
    'The paper reads each number of groups from a scree plot by eye. Here it is the point furthest below the plot’s chord, from 20 starts for each number.',
    'Starts for the patterns alternate between random partitions and k-means++ seeds, and the best of every 20 is improved by moving single subjects.',
    'Markers are standardised when their spreads differ more than twofold. The paper’s ratings share one scale.',
    'The paper’s model 6 is not offered, as its loss does not split into separate problems.',
  ],
  shapes: ['table', 'matrix'],
  options,
  suggestOptions: suggestVisitOptions,
  read: readInput,
  recommend,
  preview: ({ visits }) => previewVisits(visits),
  fit: fitLsbclust,
  predict: predictGroups,
  neededFeatures: ({ markers }) => markers,
  checks,
  finding,
  sections,
  heatmap,
  methodsParagraph,
  simulate,
});
