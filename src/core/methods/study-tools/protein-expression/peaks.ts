// From the scans of an elution peak to one log2 ratio.
import { argMax, sum } from '@core/numeric/vector';
import type { Options } from './options';
import { isComplete, type Protein, type Scan } from './input';
import { savitzkyGolay, SMOOTHING_WIDTH } from './regression';

export type PeakRatio = NonNullable<Options['peakRatio']>;
/** One protein's log2 ratios: a list for each peptide, with one ratio for each occurrence. */
export type Ratios = number[][];

export interface Profile {
  times: number[];
  /** Light, then heavy. */
  observed: number[][];
  smoothed: number[][];
}

export function peakRatioOf(options: Options): PeakRatio {
  return options.peakRatio ?? (options.estimator === 'minque' ? 'best' : 'area');
}

/** The intensities of complete scans, up to four on each side of the highest. */
export function profileOf(scans: Scan[]): Profile {
  const times = scans.map(({ time }) => time);
  const observed = [scans.map(({ light }) => 2 ** light), scans.map(({ heavy }) => 2 ** heavy)];
  const top = argMax(times.map((_, at) => observed[0][at] + observed[1][at]));
  const reach = SMOOTHING_WIDTH >> 1;
  const nearTop = (values: number[]) => values.slice(Math.max(0, top - reach), top + reach + 1);
  return {
    times: nearTop(times),
    observed: observed.map(nearTop),
    smoothed: observed.map((values) => nearTop(savitzkyGolay(times, values))),
  };
}

function areaUnder(times: number[], values: number[]): number {
  return sum(
    times.slice(1).map((time, at) => ((time - times[at]) * (values[at] + values[at + 1])) / 2),
  );
}

function ratioOfPeak(scans: Scan[], kind: PeakRatio): number {
  if (kind === 'best' || scans.length === 1) {
    const best = scans[argMax(scans.map(({ quality }) => quality))];
    return best.heavy - best.light;
  }
  const { times, observed, smoothed } = profileOf(scans);
  const areas = smoothed.map((values) => areaUnder(times, values));
  // A cubic through a spike can dip below zero.
  const [light, heavy] = areas.every((area) => area > 0)
    ? areas
    : observed.map((values) => areaUnder(times, values));
  return Math.log2(heavy / light);
}

/** The protein with only the scans that pass, less the occurrences and peptides left empty. */
export function keepScans(
  protein: Protein,
  passes: (scan: Scan, experiment: number) => boolean,
): Protein {
  const peptides = protein.peptides.map((peptide) => ({
    ...peptide,
    occurrences: peptide.occurrences
      .map((own) => ({ ...own, scans: own.scans.filter((scan) => passes(scan, own.experiment)) }))
      .filter(({ scans }) => scans.length > 0),
  }));
  return { ...protein, peptides: peptides.filter(({ occurrences }) => occurrences.length > 0) };
}

export function ratiosOf(protein: Protein, kind: PeakRatio): Ratios {
  return keepScans(protein, isComplete).peptides.map(({ occurrences }) =>
    occurrences.map(({ scans }) => ratioOfPeak(scans, kind)),
  );
}
