import { bicOf, BY_BIC } from '@core/analysis/search/description';
import {
  chooseGroups,
  defineSearch,
  groupCounts,
  requireRoomForGroups,
  type Solution,
  type ClusterFit,
} from '@core/families/grouping/search';
import { guessPartitions, SAME_LIKELIHOOD } from '@core/families/grouping/guesses';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { sampleSpace, type ReductionLimits, type Projection } from '@core/families/matrices/space';
import { bestStart, runStarts } from '@core/analysis/search/starts';
import type { Context } from '@core/analysis/tasks';
import { asMatrixData, type Dataset, type FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { standardiseRows } from '@core/models/feature-rows';
import { singularSystem } from '@core/numeric/eigen';
import { transpose, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { Em, membershipsOf, type Run } from './em';
import { FORMS, isTilted, parameterCount, type Form } from './forms';
import { priorOf, type Options } from './options';
import type { Component } from './terms';

export interface Mixture {
  form: Form;
  components: Component[];
}

export interface Comparison {
  /** Every form that gave a fit, for every K. */
  tried: { form: Form; k: number; bic: number }[];
}

interface Shared {
  points: Matrix;
  views: Matrix[];
  forms: Form[];
  options: Options;
}

const FEW_FEATURES = 10;
const MOST_COMPONENTS = 6;
const MOST_TILTED_DIMENSIONS = 50;
const MOST_UNREDUCED = 30;
const SAMPLES_PER_FEATURE = 10;
const SAMPLES_PER_COMPONENT = 8;
const SCREENING = { maxIterations: 3, relativeTolerance: 0 };
const ROUGH_TOLERANCE = 1e-5;
const FINE_TOLERANCE = 1e-8;

/** Covariances need several samples for each dimension. */
function reductionLimits({ sampleIds: { length } }: FeatureMatrix): ReductionLimits {
  const affordable = Math.min(MOST_UNREDUCED, length / SAMPLES_PER_FEATURE);
  const most = Math.min(MOST_COMPONENTS, Math.floor(length / SAMPLES_PER_COMPONENT));
  return { keepUpTo: Math.max(FEW_FEATURES, affordable), fewest: 2, most: Math.max(2, most) };
}

export function read(data: Dataset, { k, components, covariance }: Options): Samples {
  const { matrix } = asMatrixData(data);
  const keepsFeatures = !components && matrix.values.rows <= reductionLimits(matrix).keepUpTo;
  const scaleFree = keepsFeatures && covariance?.[1] !== 'I';
  return requireRoomForGroups(readSamples(data, { scaleFree }), k);
}

function formsFor({ rows, columns }: Matrix, asked: Form | null): Form[] {
  if (columns === 1) return asked ? [asked[0] as Form] : ['E', 'V'];
  const canTilt = columns <= MOST_TILTED_DIMENSIONS && columns < rows - 1;
  const possible = (Object.keys(FORMS) as Form[]).filter(
    (form) => form.length > 1 && (canTilt || !isTilted(form)),
  );
  if (!asked) return possible;
  if (possible.includes(asked)) return [asked];
  throw new InputError(
    'covariance-form',
    `The form ${asked} (${FORMS[asked]}) cannot be fitted to ${counted(rows, 'sample')} in ` +
      `${counted(columns, 'dimension')}. Choose another form, or fewer principal components.`,
    { option: 'covariance' },
  );
}

/** As they are, standardised and whitened: each lets k-means see groups that the others hide. */
function viewsOf(points: Matrix): Matrix[] {
  const standardised = transpose(standardiseRows(transpose(points)));
  if (points.columns > MOST_TILTED_DIMENSIONS) return [points, standardised];
  return [points, standardised, transpose(singularSystem(standardised).left)];
}

/** Each form goes on from its most promising start; then the best form gets every start in full. */
function solve({ points, views, forms, options }: Shared, k: number, random: Random) {
  const guesses = guessPartitions(views, k, options.starts, random);
  const rough = { maxIterations: options.iterations, relativeTolerance: ROUGH_TOLERANCE };
  const bic = (form: Form, { logLikelihood }: Run) =>
    bicOf(logLikelihood, parameterCount(form, k, points.columns), points.rows);
  return withWorkspace((space) => {
    const em = new Em(space, points, forms.some(isTilted), priorOf(options));
    const starts = guesses.map(({ assigned }) => em.sumsOf(assigned, k));
    const screened = forms.flatMap((form) => {
      const { best } = runStarts({
        starts: starts.length,
        begin: (at) => em.climb(form, starts[at], SCREENING),
        finish: ({ sums }) => em.climb(form, sums, rough),
      });
      return best ? [{ form, k, bic: bic(form, best) }] : [];
    });
    if (screened.length === 0) return null;
    // Forms that coincide, as all tilted ones do for one group, go to the simplest.
    const chosen = screened[argMin(screened.map((entry) => Math.fround(entry.bic)))];
    const runs = starts.flatMap((start, at) =>
      new Array<Run | null>(guesses[at].times).fill(em.climb(chosen.form, start, rough)),
    );
    const { best, tally } = bestStart(runs, { margin: SAME_LIKELIHOOD });
    const run =
      best && em.climb(chosen.form, best.sums, { ...rough, relativeTolerance: FINE_TOLERANCE });
    if (!run) return null;
    chosen.bic = bic(chosen.form, run);
    return { ...chosen, run, tally, screened };
  });
}

const search = defineSearch('gaussian-mixture/groups', solve);

function untiltedWarnings(
  { tried }: Comparison,
  { covariance }: Options,
  points: Matrix,
): string[] {
  if (covariance || points.columns === 1 || tried.some(({ form }) => isTilted(form))) return [];
  return [
    'No form with correlated features could be fitted: there are too many features, or one follows ' +
      'from the others. Correlation may therefore pass for groups. Use fewer principal components.',
  ];
}

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<Mixture, Projection, Comparison>> {
  const space = sampleSpace(matrix, options.components, reductionLimits(matrix));
  const { points, projection, ...view } = space;
  const forms = formsFor(points, options.covariance);
  const shared = { points, views: viewsOf(points), forms, options };
  const found = await search(shared, groupCounts(matrix, options.k, 1), context);
  const own = { tried: found.flatMap(({ screened }) => screened) };
  const solutions = found.map(({ form, k, bic, run, tally }): Solution<Mixture, Comparison> => {
    const { components, converged, logLikelihood } = run;
    return {
      memberships: membershipsOf(points, components),
      ...{ score: bic, bic, logLikelihood, converged, own, starts: tally },
      parameters: { form, components },
      warnings: untiltedWarnings(own, options, points),
      summary: { covariance: form, parameters: parameterCount(form, k, points.columns) },
    };
  });
  const setting = { ...view, matrix, asked: options.k, criterion: BY_BIC, frame: projection };
  return chooseGroups(setting, solutions);
}
