// The evidence on groups of a matrix's samples.
import type { Groups } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import type { Block } from '../../analysis/sections';
import type { Context } from '../../analysis/tasks';
import { asMatrixData } from '../../data/dataset';
import { formatPercent, listed } from '../../data/text';
import { LEVEL_GROUND, valleyPValue } from '../../models/valley';
import { indices, mean, sum } from '../../numeric/vector';
import { cellOf, decimalColumn } from '../cells';
import { groupNouns } from '../subjects';
import { beatsNoise, chanceOverlaps, type ChanceOverlaps } from './chance-overlap';
import { findGaps, type Gap, type Gaps } from './gaps';
import type { Judgement } from './judgement';
import { testEvenCounts } from './matrix-null';
import type { NullEvidence } from './null-evidence';
import { judgeEvenSpread } from './null-judgements';
import { beatsNull } from './null-test';
import { REFERENCES } from './references';
import type { Resample } from './resampling';
import { looksLikeCounts } from './separation';
import { groupStability, memberOverlap } from './stability';

const ONLY_PAIRS: Judgement = {
  question: 'reproducible',
  reply: 'untested',
  sentence:
    'The checks need the measurements themselves, and this matrix holds only distances or similarities.',
  advice: 'Treat the result as exploratory, or run it on the measurements.',
};

const REFERENCE_NAMES = {
  noise: 'shuffled features',
  cloud: 'one cloud with the same correlations',
};

/** It comes first among the lines on reproducibility, so it speaks only when it objects. */
function judgeBesideChance(
  run: Run,
  overlap: number,
  chance: ChanceOverlaps,
  hasGap: boolean,
): Judgement {
  const things = groupNouns(run);
  const references = (['noise', 'cloud'] as const)
    .filter((kind) => chance[kind].length > 0)
    .map((kind) => `${mean(chance[kind]).toFixed(2)} for ${REFERENCE_NAMES[kind]}`);
  const line = {
    question: 'reproducible' as const,
    detail:
      references.length > 0
        ? `Weighted by size, their overlap on left-out samples is ${overlap.toFixed(2)}, against ${references.join(' and ')}.`
        : 'The method gave no fit to the simulated data without groups.',
    figure: `overlap ${overlap.toFixed(2)}; noise gives ${(mean(chance.noise) || 0).toFixed(2)}`,
  };
  if (beatsNoise(overlap, chance))
    return {
      ...line,
      reply: 'yes',
      sentence: `The ${things} come back better than those found in noise.`,
    };
  // Shuffling keeps the gap in a single feature, so there noise comes back just as well.
  if (hasGap)
    return { ...line, reply: 'yes', sentence: `The ${things} keep a gap in left-out samples.` };
  return {
    ...line,
    reply: 'no',
    sentence: `The ${things} come back little or no better than those found in noise.`,
    advice: `Do not report these ${things} as a finding. A small study can also miss real ${things}.`,
  };
}

const depthOf = ({ depth }: Gap): string =>
  depth < 1 ? `${formatPercent(depth)} as dense between` : 'no thinner between';

function judgeGaps(run: Run, groups: Groups, { pairs, islands, deciding }: Gaps): Judgement {
  const things = groupNouns(run);
  const nameOf = (group: number) => run.groupName(group + 1);
  if (!deciding) {
    const sentence = `The ${things} are too small to look for a gap between them.`;
    return { question: 'separate', reply: 'unclear', sentence };
  }
  const touching = pairs.filter(({ isClear }) => !isClear);
  const isLevel = ({ depth }: Gap) => depth >= LEVEL_GROUND;
  const each = indices(groups.probabilities.columns).map((group) => {
    const [worst] = pairs.filter(({ pair }) => pair.includes(group)).sort((a, b) => b.p - a.p);
    if (!worst) return { reply: 'unclear' as const, figure: 'too small to tell' };
    if (worst.isClear) return { reply: 'yes' as const, figure: depthOf(worst) };
    const near = touching.flatMap(({ pair }) =>
      pair.includes(group) ? pair.filter((end) => end !== group) : [],
    );
    return {
      reply: isLevel(worst) ? ('no' as const) : ('unclear' as const),
      figure: `no clear gap from ${listed(near.map(nameOf), 3)}`,
    };
  });
  const line = {
    question: 'separate' as const,
    figure: depthOf(deciding),
    detail:
      `Where they divide most clearly, between ${deciding.pair.map(nameOf).join(' and ')}, left-out samples lie ` +
      `${deciding.depth < 1 ? `${formatPercent(deciding.depth)} as densely as` : 'no less densely than'} at the sparser centre.`,
    each,
  };
  if (islands.length > 1) {
    const named = touching.map(({ pair }) => `between ${pair.map(nameOf).join(' and ')}`);
    const sentence =
      touching.length === 0
        ? `There is a gap between the ${things}, which no spread with one peak would leave.`
        : `The ${things} are separate as a whole, but there is no clear gap ${listed(named, 3)}.`;
    return { ...line, reply: 'yes', sentence };
  }
  return isLevel(deciding)
    ? {
        ...line,
        reply: 'no',
        sentence: `No gap was found: the ${things} run into each other, as ranges of one continuum do.`,
      }
    : {
        ...line,
        reply: 'unclear',
        sentence: `Samples thin out between the ${things}, but no more than a continuum can by chance.`,
      };
}

function overlapFigure(overlap: number, { noise, cloud }: ChanceOverlaps): Block {
  const rows = [[overlap], cloud, noise];
  return {
    type: 'figure',
    id: 'null-reference',
    title: 'Your data beside data without groups',
    caption:
      'How well left-out samples get their own group, in your data and in each simulated data set after the same search. Cuts of one cloud can come back well, so a high overlap does not show a gap.',
    chart: {
      type: 'plot',
      x: { label: 'Overlap on left-out samples', min: 0, max: 1 },
      y: { label: '', categories: ['Your data', 'One cloud', 'Shuffled features'], reversed: true },
      layers: rows.map((x, at) => ({
        type: 'points',
        x,
        y: x.map(() => at),
        colour: at === 0 ? 'accent' : 'muted',
      })),
    },
  };
}

const BINS = { from: -1, width: 0.1, count: 30 };

function gapBlocks(run: Run, { pairs, deciding }: Gaps): Block[] {
  if (!deciding) return [];
  const namesOf = ({ pair }: Gap) => pair.map((group) => run.groupName(group + 1));
  const [first, second] = namesOf(deciding);
  const binOf = (position: number) => Math.floor((position - BINS.from) / BINS.width);
  const bins = indices(BINS.count);
  const values = bins.map((bin) =>
    sum(deciding.placed.map(({ position, weight }) => (binOf(position) === bin ? weight : 0))),
  );
  return [
    {
      type: 'figure',
      id: 'gap',
      title: `Between ${first} and ${second}`,
      caption: `Left-out samples on the line from the centre of ${first} (0) to that of ${second} (1), as fitted without them. Separate groups leave a valley. Samples beyond −1 and 2 are not drawn.`,
      chart: {
        type: 'plot',
        x: { label: 'Position on the line' },
        y: { label: 'Samples' },
        layers: [
          {
            type: 'bars',
            positions: bins.map((bin) => BINS.from + (bin + 0.5) * BINS.width),
            values,
          },
        ],
      },
    },
    {
      type: 'table',
      id: 'gaps',
      title: 'The gap between each pair',
      columns: [
        { title: 'Between' },
        { title: 'And' },
        decimalColumn('Density between'),
        { title: 'Gap score', format: 'p' },
        { title: 'Clear gap' },
      ],
      rows: pairs.map((gap) => [
        ...namesOf(gap),
        cellOf(Number.isFinite(gap.depth) ? gap.depth : NaN),
        gap.p,
        gap.isClear ? 'Yes' : 'No',
      ]),
      footnotes: [
        'The density of left-out samples between the two, as a share of that at the sparser centre; empty where refits did not bring both back. The gap score is the least of four windows’ binomial p-values, so it is not itself one. A clear gap needs at most 0.1 with two groups, or 0.05 with more.',
      ],
    },
  ];
}

export async function sampleGroupEvidence(
  run: Run,
  resamples: Resample[],
  context: Context,
): Promise<NullEvidence> {
  const { groups } = run.fit;
  if (!groups) throw new Error('The result has no groups to judge.');
  const data = asMatrixData(run.data);
  const chance = await chanceOverlaps(run, context.stage('Data without groups', 0, 0.7));
  if (!chance)
    return {
      judgements: [ONLY_PAIRS],
      blocks: [],
      methodsParagraph: '',
      references: [],
      summary: {},
    };
  const { jaccard, matches } = groupStability(groups, resamples);
  const overlap = memberOverlap(groups, jaccard);
  const gaps = findGaps(data, groups, resamples, matches);
  // Few distinct values, and a ceiling on them, leave valleys of their own.
  const even =
    gaps.islands.length > 1 && looksLikeCounts(data.matrix.values)
      ? await testEvenCounts(run, context.stage('An even gradient', 0.7, 1))
      : null;
  const isRounding = even !== null && !beatsNull(even);
  const hasGap = gaps.islands.length > 1 && !isRounding;
  return {
    judgements: [
      judgeBesideChance(run, overlap, chance, hasGap),
      isRounding ? judgeEvenSpread(even, groupNouns(run)) : judgeGaps(run, groups, gaps),
    ],
    blocks: [overlapFigure(overlap, chance), ...gapBlocks(run, gaps)],
    methodsParagraph:
      `The overlap was compared with that from the same search in ${chance.noise.length} data sets with each feature shuffled, and in ${chance.cloud.length} random rotations of the samples${chance.keepsValues ? ' that kept each feature’s own values (a Gaussian copula)' : ''}. ` +
      'For each pair of groups, left-out samples were placed on the refit’s linear discriminant in the leading principal components, and a binomial test compared their density between the groups with that at the sparser centre.' +
      (even
        ? ` As the values are counts, separation was also compared with that in ${even.draws.length} evenly spread data sets with the same values.`
        : ''),
    references: [REFERENCES.rotation],
    summary: {
      nullP: gaps.deciding ? valleyPValue(gaps.deciding) : 1,
      nullDraws: chance.noise.length + chance.cloud.length,
      beyondGradient: hasGap,
      leftOutOverlap: overlap,
      ...(chance.noise.length > 0 && { noiseOverlap: mean(chance.noise) }),
      ...(chance.cloud.length > 0 && { cloudOverlap: mean(chance.cloud) }),
    },
  };
}
