// The bootstrap estimates of all proteins: filter, peak areas, optional regression, resampling.
import type { Context } from '@core/analysis/tasks';
import { argMax, indices, mean } from '@core/numeric/vector';
import { defineProteinTask } from './batches';
import type { Pair } from './moments';
import { nestedBootstrap } from './nested-bootstrap';
import { keepScans, peakRatioOf, ratiosOf, type Ratios } from './peaks';
import type { RatioEstimate } from './random-effects';
import { scansOf, type Input, type Protein } from './input';
import { bisquareRegression, leastSquares } from './regression';
import { unreliableScans } from './reliability';
import type { Options } from './options';

export const FEWEST_FOR_REGRESSION = 10;

/** A peptide's mean ratio less its protein's, with its properties. */
interface Deviation {
  value: number;
  covariates: number[];
}

export interface Resampling {
  pairs: number;
  dropped: number;
  /** The protein with the most pairs. */
  example: { protein: string; kept: Pair[]; dropped: Pair[] };
  /** Slopes are null for a covariate that did not vary. */
  regressions: { protein: string; slopes: (number | null)[] }[];
  pooledSlopes: (number | null)[] | null;
}

function deviationsOf(protein: Protein, ratios: Ratios): Deviation[] {
  const centre = mean(ratios.flat());
  return protein.peptides.map(({ covariates }, at) => ({
    value: mean(ratios[at]) - centre,
    covariates,
  }));
}

const isKnown = ({ covariates }: Deviation): boolean => !covariates.some(Number.isNaN);

/** Regresses on those covariates that are not constant or collinear among these peptides. */
function regress(deviations: Deviation[]) {
  if (deviations.length < FEWEST_FOR_REGRESSION || !deviations.every(isKnown)) return null;
  const response = deviations.map(({ value }) => value);
  const rowsOf = (columns: number[]) =>
    deviations.map(({ covariates }) => [1, ...columns.map((at) => covariates[at])]);
  const all = indices(deviations[0].covariates.length);
  const used: number[] = [];
  for (const at of all) if (leastSquares(rowsOf([...used, at]), response)) used.push(at);
  const degrees = deviations.length - used.length - 1;
  const fit = degrees >= deviations.length / 2 ? bisquareRegression(rowsOf(used), response) : null;
  if (!fit) return null;
  const slopes = all.map((at) =>
    used.includes(at) ? fit.coefficients[used.indexOf(at) + 1] : null,
  );
  // Residuals are smaller than the errors that they stand for.
  const inflation = Math.sqrt(deviations.length / degrees);
  const centre = mean(fit.residuals);
  return { slopes, errors: fit.residuals.map((residual) => (residual - centre) * inflation) };
}

const resampleProteins = defineProteinTask('resample', (whole, options, random) => {
  const scans = whole.peptides.flatMap(scansOf);
  const unreliable = options.filter ? unreliableScans(scans, random) : new Set();
  const protein = keepScans(whole, (scan) => !unreliable.has(scan));
  const ratios = ratiosOf(protein, peakRatioOf(options));
  const deviations = options.estimator === 'regression' ? deviationsOf(protein, ratios) : [];
  const regression = regress(deviations);
  const centre = mean(ratios.map((own) => mean(own)));
  const source = regression?.errors.map((error) => [centre + error]) ?? ratios;
  const estimate: RatioEstimate = nestedBootstrap(source, options.resamples, random);
  if (regression) estimate.note = 'Adjusted for peptide properties';
  const isDropped = scans.map((scan) => unreliable.has(scan));
  return { estimate, ratios, deviations, slopes: regression?.slopes, isDropped };
});

export async function estimateByResampling(
  { proteins }: Input,
  options: Options,
  context: Context,
): Promise<{ estimates: RatioEstimate[]; ratios: Ratios[]; resampling: Resampling }> {
  const results = await resampleProteins(proteins, options, context);
  const largest = argMax(results.map(({ isDropped }) => isDropped.length));
  const pairsWhere = (dropped: boolean) =>
    proteins[largest].peptides
      .flatMap(scansOf)
      .filter((_, at) => results[largest].isDropped[at] === dropped)
      .map(({ light, heavy }) => ({ light, heavy }));
  const fates = results.flatMap(({ isDropped }) => isDropped);
  // A protein's only peptide has no deviation.
  const pooled = results.flatMap(({ deviations }) => (deviations.length > 1 ? deviations : []));
  const resampling: Resampling = {
    pairs: fates.length,
    dropped: fates.filter(Boolean).length,
    example: {
      protein: proteins[largest].name,
      kept: pairsWhere(false),
      dropped: pairsWhere(true),
    },
    regressions: results.flatMap(({ slopes }, at) =>
      slopes ? { protein: proteins[at].name, slopes } : [],
    ),
    pooledSlopes: regress(pooled.filter(isKnown))?.slopes ?? null,
  };
  return {
    estimates: results.map(({ estimate }) => estimate),
    ratios: results.map(({ ratios }) => ratios),
    resampling,
  };
}
