import { numberBySize } from '@core/analysis/numbering';
import { type GroupFit, groupSizes } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted, formatNumber } from '@core/data/text';
import { silhouetteWidths } from '@core/models/silhouette';
import { euclideanDistances } from '@core/numeric/distances';
import { selectRows, type Matrix } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import { assign, keepLargest, MOST_CENTRES } from './centres';
import type { Input } from './input';
import type { Options } from './options';
import { classify, type Details, type Model } from './result';
import { solveTask, type Search, type Solution } from './search';
import { noiseSpace } from './space';
import { waldOf } from './wald';

/** Of the noise, nearest to 1 first. */
const MULTIPLES = [1, 0.9, 1.1, 0.8, 1.25, 0.67, 1.5];
const FURTHER_MULTIPLES = [0.55, 0.45, 2, 0.35, 0.25, 3];
const SMALLEST_SHARE = 0.02;
const SMALLEST_COUNT = 3;
const MOST_ALTERNATIVE = 20;
const SILHOUETTE_SAMPLES = 1000;
const MISFIT_SHARE = 0.05;

const solveAt = (search: Search, multiples: number[], context: Context) =>
  context.map(
    solveTask,
    search,
    multiples.map((multiple) => ({ key: `${multiple}`, multiple })),
  );

/** The method has no setting for the number of groups, so the noise is varied until it gives it. */
async function withCountIn(
  [fewest, most]: [number, number],
  search: Search,
  tried: (Solution | null)[],
  context: Context,
): Promise<Solution> {
  const firstWith = (solutions: (Solution | null)[], limit: number) =>
    solutions.find((own) => own && own.places.length >= fewest && own.places.length <= limit);
  const near = firstWith(tried, most);
  if (near) return near;
  const all = [...tried, ...(await solveAt(search, FURTHER_MULTIPLES, context))];
  const found = firstWith(all, most) ?? firstWith(all, Infinity);
  if (found) return { ...found, places: keepLargest(search.points, found.places, 1, most) };
  const message = `No level of noise that was tried gives ${counted(fewest, 'group')}. Ask for fewer, or let the method choose.`;
  throw new InputError('no-fit', message, { option: 'k' });
}

function silhouetteScorer(points: Matrix, context: Context) {
  const rows = context.random.subset(points.rows, Math.min(points.rows, SILHOUETTE_SAMPLES));
  const distances = euclideanDistances(selectRows(points, rows));
  return (allLabels: number[], k: number) => {
    const labels = rows.map((row) => allLabels[row]);
    const widths = silhouetteWidths(distances, labels);
    const byGroup = indices(k).map((at) => widths.filter((_, row) => labels[row] === at + 1));
    return { overall: mean(widths), groups: byGroup.map((own) => (own.length ? mean(own) : null)) };
  };
}

function warningsOf(
  solution: Solution,
  groups: ReturnType<typeof classify>,
  { alpha }: Options,
): string[] {
  const { multiple, places, fused } = solution;
  const { fitP } = groups.extra;
  const alone = groupSizes(groups).filter((size) => size === 1).length;
  const misfits = fitP.filter((p) => p < alpha).length;
  const warnings = [];
  if (multiple !== 1) {
    warnings.push(
      `This number of groups needs the noise to be multiplied by ${formatNumber(multiple)}.`,
    );
  }
  if (fused > places.length) {
    warnings.push(
      `Dropped the ${counted(fused - places.length, 'centre')} with the fewest samples, whose samples joined the nearest other.`,
    );
  }
  if (alone > 0) {
    warnings.push(
      `The result has ${counted(alone, 'group')} of one sample: an outlier, or a sign that the noise is understated. Raise the smallest group to leave such centres out.`,
    );
  }
  if (misfits > (alpha + MISFIT_SHARE) * fitP.length) {
    warnings.push(
      `${counted(misfits, 'sample')} lay further from every centre than the noise allows. The noise may be understated, or differ between groups.`,
    );
  }
  return warnings;
}

export async function fit(
  input: Input,
  options: Options,
  context: Context,
): Promise<GroupFit<Model, Details>> {
  const space = await noiseSpace(input, options, context.stage('Measuring the noise', 0, 0.3));
  const { points, projection, deviations, overview, reduction, pilotGroups } = space;
  const { tolerance, iterations, rounds, peers, siteTest } = options;
  const automatic = Math.max(SMALLEST_COUNT, Math.ceil(SMALLEST_SHARE * points.rows));
  const smallest = options.smallestGroup ?? (input.noise ? 1 : automatic);
  const search: Search = {
    ...{ points, smallest, tolerance, iterations, rounds, peers, siteTest },
    wald: waldOf(points.columns, options.alpha),
    sites: input.sites?.map(({ samples }) => samples) ?? null,
  };
  const searching = context.stage('Finding centres', 0.3, 1);
  const tried = await solveAt(search, MULTIPLES, searching);
  const chosen = options.k ? await withCountIn(options.k, search, tried, searching) : tried[0];
  if (!chosen) {
    const message = `At this level of noise the samples scatter over more than ${MOST_CENTRES} centres, so it is too small for these data. Give a larger noise, or work with fewer dimensions and let it be estimated.`;
    throw new InputError('noise-too-small', message, { option: 'noise' });
  }
  const sensitivity = MULTIPLES.map((multiple, at) => {
    return { multiple, k: tried[at]?.places.length ?? null };
  }).sort((a, b) => a.multiple - b.multiple);
  const silhouettesOf = silhouetteScorer(points, context);

  const resultOf = (solution: Solution): GroupFit<Model, Details> => {
    const { multiple, searches, fused, exchange, converged } = solution;
    const k = solution.places.length;
    const { clusters } = numberBySize(assign(points, solution.places).labels, k);
    const places = clusters.map((at) => solution.places[at]);
    const groups = classify(input.matrix.sampleIds, points, { places, multiple });
    const widths = silhouettesOf(groups.labels, k);
    return {
      k,
      converged,
      warnings: warningsOf(solution, groups, options),
      groups,
      summary: {
        searches,
        silhouette: widths.overall,
        noiseEstimated: !input.noise,
        noiseMultiple: multiple,
        ...(exchange && { numbersExchanged: exchange.numbersSent }),
      },
      model: { projection, deviations, places, multiple },
      details: {
        ...{ overview, reduction, pilotGroups, smallest, sensitivity, searches, fused, exchange },
        silhouettes: widths.groups,
      },
    };
  };
  const [fewest, most] = options.k ?? [1, MOST_ALTERNATIVE];
  const alternatives = indices(most + 1)
    .filter((k) => k >= fewest && k !== chosen.places.length)
    .flatMap((k) => tried.find((own) => own?.places.length === k) ?? []);
  return { ...resultOf(chosen), alternatives: alternatives.map(resultOf) };
}
