// The thesis has no simulation. This stand-in has the size of its first yeast sample.
import type { Simulation } from '@core/analysis/method';
import { numberedIds, tableData } from '@core/analysis/simulated';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

/** Spreads are standard deviations of log2 ratios. */
export interface Design {
  proteins: number;
  changedShare: number;
  /** Changes are uniform in this range of absolute log2 ratios. */
  change: [number, number];
  /** The share of the changes that are increases. */
  upShare: number;
  meanPeptides: number;
  scans: number;
  between: number;
  within: number;
  /** Of the unchanged proteins' own ratios. */
  background: number;
  /** Of each protein's log noise level. */
  unevenness: number;
  /** The share of peptides whose effect is five times as wide. */
  outliers: number;
  /** About this share of heavy intensities is missing, mostly where the light one is faint. */
  gaps: number;
  replicates: number;
}

export const PAPER_DESIGN: Design = {
  proteins: 614,
  changedShare: 0.05,
  change: [0.6, 2],
  upShare: 0.5,
  meanPeptides: 5,
  scans: 7,
  between: 0.2,
  within: 0.3,
  background: 0,
  unevenness: 0.25,
  outliers: 0,
  gaps: 0.05,
  replicates: 1,
};

export const QUICK_DESIGN: Design = {
  ...PAPER_DESIGN,
  proteins: 120,
  changedShare: 0.1,
  change: [2, 3],
  scans: 1,
  gaps: 0,
};

const MIXING_ERROR = 0.15;
const SCAN_NOISE = 0.1;
const BETWEEN_REPLICATES = 0.1;
const TYPICAL_LEVEL = 20;

function drawScans(design: Design, level: number, ratio: number, random: Random) {
  const start = 10 + 60 * random.uniform();
  return indices(design.scans).map((scan) => {
    const height = level - (scan - (design.scans - 1) / 2) ** 2 / 6;
    const light = height + random.normal(0, SCAN_NOISE);
    const heavy = height + ratio + MIXING_ERROR + random.normal(0, SCAN_NOISE);
    const isMissing = random.uniform() < design.gaps * (light < TYPICAL_LEVEL - 0.5 ? 1.8 : 0.2);
    return {
      scan_time: +(start + 0.05 * scan).toFixed(2),
      light: Math.round(2 ** light),
      heavy: isMissing ? NaN : Math.round(2 ** heavy),
    };
  });
}

function drawProtein(design: Design, protein: string, ratio: number, random: Random) {
  const peptides =
    1 + Math.floor(Math.log(random.uniform()) / Math.log(1 - 1 / design.meanPeptides));
  const [between, within] = [design.between, design.within].map(
    (spread) => spread * Math.exp(random.normal(0, design.unevenness)),
  );
  const abundance = random.normal(TYPICAL_LEVEL, 1.5);
  const ownRatios = indices(design.replicates).map(() =>
    design.replicates > 1 ? random.normal(ratio, BETWEEN_REPLICATES) : ratio,
  );
  return indices(peptides).flatMap((at) => {
    const effect = random.normal(0, between * (random.uniform() < design.outliers ? 5 : 1));
    const level = random.normal(abundance, 1);
    const properties = {
      charge: 2 + random.integer(2),
      trypticity: random.uniform() < 0.8 ? 2 : 1,
      length: 7 + random.integer(18),
      xcorr: +(2 + 3 * random.uniform()).toFixed(2),
    };
    return ownRatios.flatMap((own, replicate) =>
      indices(1 + random.poisson(2)).flatMap((occurrence) => {
        const scans = drawScans(
          design,
          random.normal(level, 0.5),
          random.normal(own + effect, within),
          random,
        );
        return scans.map(({ scan_time, light, heavy }) => ({
          protein,
          peptide: `${protein}-${at + 1}`,
          ...(design.replicates > 1 && { experiment: `R${replicate + 1}` }),
          occurrence: occurrence + 1,
          scan_time,
          ...properties,
          light,
          heavy,
        }));
      }),
    );
  });
}

export function simulateExperiment(design: Design, random: Random): Simulation {
  const names = indices(design.proteins).map((at) => `P${String(at + 1).padStart(4, '0')}`);
  const changed = random.subset(design.proteins, Math.round(design.changedShare * design.proteins));
  const ratios = names.map(() => random.normal(0, design.background));
  const [least, most] = design.change;
  for (const at of changed) {
    ratios[at] =
      (random.uniform() < design.upShare ? 1 : -1) * (least + (most - least) * random.uniform());
  }
  const rows = names.flatMap((name, at) => drawProtein(design, name, ratios[at], random));
  const isReplicated = design.replicates > 1;
  return {
    data: tableData('peptides.csv', rows),
    options: {
      protein: 'protein',
      peptide: 'peptide',
      light: 'light',
      heavy: 'heavy',
      occurrence: 'occurrence',
      ...(isReplicated && {
        experiment: 'experiment',
        experiments: numberedIds('R', design.replicates),
      }),
    },
    truth: {
      features: changed.map((at) => names[at]),
      estimates: Object.fromEntries(names.map((name, at) => [name, ratios[at]])),
    },
  };
}
