import { defineMethod } from '@core/analysis/method';
import { previewVisits } from '@core/families/trajectories/figures';
import { counted } from '@core/data/text';
import { suggestVisitOptions } from '@core/data/visits';
import { checks } from './checks';
import { fitTriSfsvd } from './fit';
import { readInput } from './input';
import { layerHeatmap } from './layer-figures';
import { options } from './options';
import { predictGroups } from './predict';
import { finding, methodsParagraph } from './wording';
import { describeSubject, sections } from './sections';
import { simulate } from './simulate';

const MANY_FEATURES = 20;

export default defineMethod({
  id: 'tri-sfsvd',
  family: 'trajectories',
  title: 'Sparse functional SVD (Tri-SfSVD)',
  question:
    'I have many omics features over time. Which subjects share a pattern in which features, and in which time windows?',
  whenToUse:
    'For many omics features over time, when you want subjects × features × time windows. Visits may be irregular or missed.',
  measured: 'Many omics features over time',
  rank: 36,
  pattern: ['99900000', '99900000', '00000666', '00000666', '00444400', '00444400'],
  references: [
    'Zhao Y, Chekouo T, Safo SE. Sparse functional singular value decomposition for biclustering and triclustering longitudinal data. Preprint.',
    'Székely GJ, Rizzo ML, Bakirov NK. Measuring and testing dependence by correlation of distances. Annals of Statistics 2007;35:2769–2794.',
  ],
  departures: [
    'Features are centred on the typical subject’s level. The paper’s centring on the mean, which is offered, gives subjects without a pattern a score of the opposite sign.',
    'Each curve is found exactly, by an active-set method on a banded system, in place of FISTA. The minimiser is the same.',
    'The paper gives neither grids nor a roughness matrix. Penalties are shares of the value that empties the layer, and roughness uses second divided differences.',
    'Estimates settle between rounds of tuning, which are at most five by default.',
    'Every criterion for a curve takes the trace of its hat matrix as degrees of freedom, and charges for selecting the feature. Subjects are judged by their unshrunken scores. The paper’s criteria lose faint layers, and shrink windows to single times when visits are sparse.',
    'Without time windows, a feature also has to lower its own extended BIC, since the feature penalty alone kept most features of pure noise.',
    'A layer counts as empty unless it lowers the BIC of its own features.',
    'When several singular values are nearly equal, a layer starts from the combination of their vectors that is most concentrated on few subjects.',
    'Unless the number of layers is fixed, the number of subject groups is chosen by silhouette, up to one more than the layers. The paper has one group for each layer.',
  ],
  shapes: ['table', 'matrix'],
  options,
  suggestOptions: suggestVisitOptions,
  read: readInput,
  recommend: ({ features }) =>
    features.length <= MANY_FEATURES
      ? null
      : `With ${counted(features.length, 'feature')} over time, it picks out those that matter, in whom and when.`,
  preview: ({ visits }) => previewVisits(visits),
  fit: fitTriSfsvd,
  predict: predictGroups,
  checks,
  finding,
  sections,
  describeSubject,
  biclusterHeatmap: layerHeatmap,
  methodsParagraph,
  simulate,
});
