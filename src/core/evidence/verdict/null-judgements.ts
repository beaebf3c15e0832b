import type { Groups } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import type { Block } from '../../analysis/sections';
import { counted, formatNumber, listed, statePValue } from '../../data/text';
import { indices } from '../../numeric/vector';
import { REFITS_REFUSED, type Judgement } from './judgement';
import type { MatrixNull } from './matrix-null';
import { gainBeyondChance, overlapCost } from './model-null';
import { beatsNull, FEWEST_DRAWS, nullPValue, timesMatched, type NullTest } from './null-test';
import { DOUBTFUL, type BiclusterStability } from './stability';

const BORDERLINE = 0.1;

function tally(test: NullTest): string {
  return `${timesMatched(test) || 'none'} of ${test.draws.length}`;
}

/** `things` is plural; `reference` says what the data without groups are. */
export function judgeNull(test: NullTest, things: string, reference: string): Judgement {
  if (test.draws.length < FEWEST_DRAWS) return REFITS_REFUSED;
  const p = nullPValue(test);
  const floor = timesMatched(test) === 0 ? ', the smallest that so many can give' : '';
  const figures = `Compared with ${reference}, ${tally(test)} simulated data sets gave ${things} as clear (${statePValue(p)}${floor}).`;
  if (beatsNull(test)) {
    return {
      allows: 'supported',
      reason: `The ${things} are clearer than chance would make them. ${figures}`,
    };
  }
  if (p <= BORDERLINE) {
    return {
      allows: 'weak',
      reason: `The ${things} are only a little clearer than chance would make them. ${figures}`,
      advice: 'Treat the result as a hypothesis, to be tested in more data.',
    };
  }
  return {
    allows: 'none',
    reason: `The ${things} are no clearer than those found in data that have none. ${figures}`,
    advice: `Do not report these ${things} as a finding. Check the data's preparation, or describe the variation as continuous. A small study can also miss real ${things}.`,
  };
}

const GRADIENT_ADVICE =
  'Look at the figures for a gap. If there is none, report a continuous score instead, or present the groups as convenient ranges of it.';

export function judgeEvenSpread(test: NullTest, things: string): Judgement {
  if (test.draws.length < FEWEST_DRAWS) return REFITS_REFUSED;
  const figures = `${tally(test)} evenly spread data sets split about as cleanly`;
  if (beatsNull(test)) {
    return {
      allows: 'supported',
      reason: `A continuous gradient does not explain them: ${figures}.`,
    };
  }
  return {
    allows: 'weak',
    reason: `The ${things} may be slices of a continuous gradient: ${figures}.`,
    advice: GRADIENT_ADVICE,
  };
}

export function judgeTouching(run: Run, pairs: number[][]): Judgement[] {
  if (pairs.length === 0) return [];
  const named = pairs.map(
    (pair) => `between ${pair.map((group) => run.groupName(group)).join(' and ')}`,
  );
  return [
    {
      allows: 'supported',
      reason: `That is for the result as a whole: there is no clear gap ${listed(named)}.`,
      advice: 'Groups without a gap between them may be parts of one. Compare a result with fewer.',
    },
  ];
}

export function judgeOverlap(test: NullTest, groups: Groups, things: string): Judgement {
  const [gain, cost] = [gainBeyondChance(test), overlapCost(groups)];
  const figures = `they improve the log-likelihood by ${gain.toFixed(1)} more than chance does, and uncertain membership costs ${cost.toFixed(1)}`;
  if (gain > cost)
    return { allows: 'supported', reason: `The ${things} are distinct: ${figures}.` };
  return {
    allows: 'weak',
    reason: `The ${things} overlap so much that they may be slices of one continuous range: ${figures}.`,
    advice: GRADIENT_ADVICE,
  };
}

export const STANDS_APART = 'Yes';

/** Each bicluster against the clearest one of every simulated data set, which allows for their number. */
export function biclusterStanding({ gaussian, even, separations }: MatrixNull): string[] {
  return separations.map((observed) => {
    if (!even || !beatsNull({ ...gaussian, observed })) return 'No more than by chance';
    return beatsNull({ ...even, observed }) ? STANDS_APART : 'No more than in a gradient';
  });
}

/** Without a `standing` for each, the result was tested as a whole and stability alone decides. */
export function trustedBiclusters(
  standing: string[] | null,
  stabilities: BiclusterStability[],
): number[] {
  return indices(stabilities.length).filter(
    (at) => (!standing || standing[at] === STANDS_APART) && stabilities[at].jaccard >= DOUBTFUL,
  );
}

export function judgeBiclusters(
  trusted: number[],
  stabilities: BiclusterStability[],
  refits: number,
): Judgement {
  const stable = stabilities.filter(({ jaccard }) => jaccard >= DOUBTFUL).length;
  const figures = `In ${counted(refits, 'refit')}, each without a fifth of the samples, ${stable} of ${counted(stabilities.length, 'bicluster')} came back with an overlap of ${DOUBTFUL} or more.`;
  if (trusted.length === 0) {
    return {
      allows: 'weak',
      reason: `${figures} None both comes back and stands apart.`,
      advice:
        'Rely only on the features and samples with high confidence, or try fewer, sparser biclusters.',
    };
  }
  const numbers = listed(
    trusted.map((at) => `${at + 1}`),
    20,
  );
  const partly = trusted.length < stabilities.length;
  return {
    allows: 'supported',
    reason: `${figures} ${partly ? `Only ${trusted.length > 1 ? 'biclusters' : 'bicluster'} ${numbers} passed every check.` : 'Each passed every check.'}`,
    ...(partly && { advice: 'Treat the biclusters that did not pass every check as exploratory.' }),
  };
}

export function nullFigure(tests: { name: string; test: NullTest }[], statistic: string): Block {
  const rows = [{ name: 'Your data', values: [tests[0].test.observed] }].concat(
    tests.map(({ name, test }) => ({ name, values: test.draws })),
  );
  const { observed } = tests[0].test;
  return {
    type: 'figure',
    id: 'null-reference',
    title: 'Your data beside data without groups',
    caption:
      `${statistic} in your data${Number.isFinite(observed) ? ` (${formatNumber(observed)})` : ''} and in each simulated data set, ` +
      'after the same search. Further right is clearer. A search that found nothing has no point.',
    chart: {
      type: 'plot',
      x: { label: statistic },
      y: { label: '', categories: rows.map((row) => row.name), reversed: true },
      layers: rows.map(({ values }, at) => {
        const x = values.filter(Number.isFinite);
        return { type: 'points', x, y: x.map(() => at), colour: at === 0 ? 'accent' : 'muted' };
      }),
    },
  };
}
