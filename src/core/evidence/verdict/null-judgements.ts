import type { Answer, Reply } from '../../analysis/answers';
import { membersOf, type Groups } from '../../analysis/results';
import type { Block } from '../../analysis/sections';
import { formatNumber, formatPercent, statePValue } from '../../data/text';
import type { Valley } from '../../models/valley';
import { cellOf } from '../../numeric/matrix';
import { indices, mean, median } from '../../numeric/vector';
import { REFITS_REFUSED, type Judgement } from './judgement';
import type { MatrixNull } from './matrix-null';
import { gainBeyondChance, overlapCost } from './model-null';
import { beatsNull, FEWEST_DRAWS, nullPValue, timesMatched, type NullTest } from './null-test';

const BORDERLINE = 0.1;
/** The mean probability of its members at which a class counts as apart from the others. */
const CERTAIN = 0.9;

/** What a sentence is about: "The groups are", or "Bicluster 2 is". */
interface Topic {
  are: string;
  /** The same, of what stands apart. */
  membersAre: string;
  things: string;
}

const allOf = (things: string): Topic => ({
  are: `The ${things} are`,
  membersAre: `The ${things} are`,
  things,
});
const bicluster = (at: number): Topic => ({
  are: `Bicluster ${at + 1} is`,
  membersAre: `Bicluster ${at + 1} and the rest are`,
  things: 'biclusters',
});

function tally(test: NullTest): string {
  return `${timesMatched(test) || 'none'} of ${test.draws.length}`;
}

function againstChance(test: NullTest, { are, things }: Topic): Answer {
  const figure = statePValue(nullPValue(test));
  if (beatsNull(test))
    return { reply: 'yes', figure, sentence: `${are} clearer than chance would give.` };
  return nullPValue(test) <= BORDERLINE
    ? { reply: 'unclear', figure, sentence: `${are} only a little clearer than chance would give.` }
    : {
        reply: 'no',
        figure,
        sentence: `${are} no clearer than the ${things} found in data that have none.`,
      };
}

/** `things` is plural; `reference` says what the data without groups are. */
export function judgeNull(test: NullTest, things: string, reference: string): Judgement {
  if (test.draws.length < FEWEST_DRAWS) return REFITS_REFUSED;
  const answer = againstChance(test, allOf(things));
  const floor = timesMatched(test) === 0 ? ', the smallest that so many can give' : '';
  return {
    question: 'reproducible',
    ...answer,
    detail: `Compared with ${reference}, ${tally(test)} simulated data sets gave ${things} as clear (${answer.figure}${floor}).`,
    advice:
      answer.reply === 'no'
        ? `Do not report these ${things} as a finding: describe the variation as continuous. A small study can also miss real ${things}.`
        : 'Treat the result as a hypothesis, to be tested in more data.',
  };
}

function apartFromOne(test: NullTest, topic: Topic): Answer {
  const { reply } = againstChance(test, topic);
  const how = reply === 'yes' ? 'further' : reply === 'no' ? 'no further' : 'only a little further';
  return {
    // Slices of a gradient beat one population too, so a pass here shows no gap.
    reply: reply === 'yes' ? 'untested' : reply,
    figure: `${timesMatched(test)} of ${test.draws.length} simulations match`,
    sentence: `${topic.membersAre} ${how} apart than in one population${reply === 'yes' ? '; no gradient was tested' : ''}.`,
  };
}

/** For when there is no test against a gradient, or no point in one. */
export function judgeApartFromOne(test: NullTest, things: string): Judgement {
  return { question: 'separate', ...apartFromOne(test, allOf(things)) };
}

function againstGradient(test: NullTest, { membersAre: are }: Topic): Answer {
  const figure = `${timesMatched(test)} of ${test.draws.length} gradients match`;
  if (beatsNull(test))
    return {
      reply: 'yes',
      figure,
      sentence: `${are} further apart than slices of a gradient.`,
    };
  return test.observed > median(test.draws)
    ? {
        reply: 'unclear',
        figure,
        sentence: `${are} not clearly further apart than slices of a gradient.`,
      }
    : {
        reply: 'no',
        figure,
        sentence: `${are} no further apart than slices of a gradient.`,
      };
}

export function judgeEvenSpread(test: NullTest, things: string): Judgement {
  if (test.draws.length < FEWEST_DRAWS) return REFITS_REFUSED;
  const detail = `Of ${test.draws.length} evenly spread data sets, ${timesMatched(test) || 'none'} split about as cleanly.`;
  return { question: 'separate', ...againstGradient(test, allOf(things)), detail };
}

const CLOUD = 'one cloud of samples with the same correlations';

/**
 * A long tail also lies further out than a bell or a gradient allows, so the samples must thin out
 * in between. The bar is low because members differ in strength, and two tests have been passed.
 */
const BICLUSTER_VALLEY = 0.25;

function unlessTail(answer: Answer, { p }: Valley, at: number): Answer {
  if (answer.reply !== 'yes' || p <= BICLUSTER_VALLEY) return answer;
  const sentence = `The samples of bicluster ${at + 1} lie far out, but with no clear gap before them: they may be the long tail of one population.`;
  return { reply: 'unclear', figure: 'no clear gap', sentence };
}

/** Each bicluster against the clearest one of every simulated data set, which allows for their number. */
export function judgeMatrixBiclusters({
  gaussian,
  even,
  separations,
  valleys,
}: MatrixNull): Judgement[] {
  const chance = judgeNull(gaussian, 'biclusters', CLOUD);
  const gradient = even
    ? judgeEvenSpread(even, 'biclusters')
    : judgeApartFromOne(gaussian, 'biclusters');
  if ([chance, gradient].includes(REFITS_REFUSED)) return [REFITS_REFUSED];
  const tests = separations.map((observed) => ({ ...gaussian, observed }));
  const apart = tests.map((test, at) =>
    even && beatsNull(test)
      ? unlessTail(
          againstGradient({ ...even, observed: test.observed }, bicluster(at)),
          valleys[at],
          at,
        )
      : apartFromOne(test, bicluster(at)),
  );
  // The details count the simulations that match the clearest bicluster.
  const ofClearest = ({ detail }: Judgement) =>
    detail && `${detail.slice(0, -1)}, judged by the clearest bicluster.`;
  return [
    {
      ...chance,
      detail: ofClearest(chance),
      each: tests.map((test, at) => againstChance(test, bicluster(at))),
    },
    { ...gradient, detail: ofClearest(gradient), each: apart },
  ];
}

export function judgeOverlap(test: NullTest, groups: Groups, things: string): Judgement {
  const [gain, cost] = [gainBeyondChance(test), overlapCost(groups)];
  const { probabilities, labels } = groups;
  const certaintyOf = (members: number[]) =>
    mean(members.map((member) => cellOf(probabilities, member, labels[member] - 1)));
  const stated = (certainty: number) => `${formatPercent(certainty)} sure of membership`;
  const members = indices(probabilities.columns).map((at) => membersOf(groups, at + 1));
  const reply: Reply = gain > cost ? 'yes' : 'no';
  return {
    question: 'separate',
    reply,
    figure: stated(certaintyOf(members.flat())),
    sentence:
      reply === 'yes'
        ? `The ${things} are distinct: they gain more in fit than their overlap costs.`
        : `The ${things} overlap so much that they may be slices of one continuous range.`,
    detail: `They improve the log-likelihood by ${gain.toFixed(1)} more than chance does, and uncertain membership costs ${cost.toFixed(1)}.`,
    each: members.map(certaintyOf).map((certainty) => ({
      reply: reply === 'yes' && certainty < CERTAIN ? 'unclear' : reply,
      figure: stated(certainty),
    })),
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
