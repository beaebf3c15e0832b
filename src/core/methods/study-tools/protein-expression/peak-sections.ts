import type { Layer } from '@core/analysis/figures';
import type { Block, Figure, ResultTable, Section } from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { argMax } from '@core/numeric/vector';
import { plotFigure } from './blocks';
import type { Result } from './fit';
import type { Pair } from './moments';
import { peakRatioOf, profileOf } from './peaks';
import { isComplete, type Input } from './input';
import type { Resampling } from './resampling';

function profileFigures({ proteins, columns }: Input): Figure[] {
  const peaks = proteins
    .flatMap(({ peptides }) => peptides)
    .flatMap(({ name, occurrences }) =>
      occurrences.map(({ scans }) => ({ name, scans: scans.filter(isComplete) })),
    );
  const { name, scans } = peaks[argMax(peaks.map((peak) => peak.scans.length))];
  if (scans.length < 2) return [];
  const { times: x, observed, smoothed } = profileOf(scans);
  const layers = ['Light', 'Heavy'].flatMap((label, at): Layer[] => [
    { type: 'points', name: label, colour: { category: at }, x, y: observed[at] },
    { type: 'line', name: label, colour: { category: at }, x, y: smoothed[at] },
  ]);
  const about = {
    id: 'elution-profile',
    title: 'A smoothed elution peak',
    caption: `The peak with the most scans, of peptide ${name}. Points are scans and lines are the smoothed profiles, whose areas give the peak’s ratio.`,
  };
  return [plotFigure(about, { label: columns.time ?? 'Scan' }, { label: 'Intensity' }, layers)];
}

function reliabilityFigure({ protein, kept, dropped }: Resampling['example']): Figure {
  const points = (name: string, pairs: Pair[], colour: 'muted' | 'accent'): Layer => ({
    type: 'points',
    name,
    colour,
    x: pairs.map(({ light }) => light),
    y: pairs.map(({ heavy }) => heavy),
  });
  return plotFigure(
    {
      id: 'reliability',
      title: 'Reliable and unreliable intensity pairs',
      caption: `The pairs of ${protein}, the protein that has the most. The filter left out ${counted(dropped.length, 'pair')} beyond the 90% contour of the larger of two normal clouds.`,
    },
    { label: 'Log2 light intensity' },
    { label: 'Log2 heavy intensity' },
    [points('Kept', kept, 'muted'), points('Left out', dropped, 'accent')],
  );
}

function slopeTable(
  covariates: string[],
  pooled: (number | null)[],
  own: Resampling['regressions'],
): ResultTable {
  return {
    type: 'table',
    id: 'peptide-properties',
    title: 'Effects of peptide properties on the log2 ratio',
    columns: [
      { title: 'Protein' },
      ...covariates.map((title) => ({ title, format: 'number' as const })),
    ],
    rows: [
      ['All proteins together', ...pooled],
      ...own.map(({ protein, slopes }) => [protein, ...slopes]),
    ],
    footnotes: [
      'Slopes of a bisquare regression of each peptide’s deviation from its protein, for one unit of each property. A blank marks a property that did not vary by itself. Proteins not listed had too few peptides or gaps in these properties, and got the weighted bootstrap.',
    ],
  };
}

export function peakSections({ input, options, fit }: Result): Section[] {
  const { resampling } = fit.details;
  const blocks: Block[] = peakRatioOf(options) === 'area' ? profileFigures(input) : [];
  if (resampling && options.filter) blocks.push(reliabilityFigure(resampling.example));
  if (resampling?.pooledSlopes) {
    blocks.push(
      slopeTable(input.columns.covariates, resampling.pooledSlopes, resampling.regressions),
    );
  }
  return blocks.length > 0 ? [{ id: 'peaks', title: 'Peaks', blocks }] : [];
}
