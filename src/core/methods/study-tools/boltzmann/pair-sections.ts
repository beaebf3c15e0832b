import { paragraph, type Figure, type ResultTable, type Section } from '@core/analysis/sections';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import { zeros } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { RETESTED_BELOW } from './conditionals';
import { WEIGHT_PRIOR_DEVIATION } from './mode';
import type { Pair, PairDetails } from './pairs';
import type { Items } from './input';

const MOST_IN_FOREST = 25;
const MOST_IN_NETWORK = 24;

const nameOf = (names: string[], { first, second }: Pair): string =>
  `${names[first]} and ${names[second]}`;
const reported = (pairs: Pair[], rate: number): Pair[] => pairs.filter(({ q }) => q <= rate);
const rateText = (rate: number): string => `a false discovery rate of ${formatNumber(100 * rate)}%`;

export function pairFinding({ names, ids }: Items, { pairs }: PairDetails, rate: number): string {
  const found = reported(pairs, rate);
  const tested = `${counted(pairs.length, 'pair')} in ${counted(ids.length, 'patient')}`;
  if (found.length === 0) {
    return `Of ${tested}, none is linked at ${rateText(rate)}. Wide intervals leave room for links that more patients would show.`;
  }
  const together = found.filter(({ weight }) => weight > 0).length;
  const [odds, low, high] = [found[0].weight, ...found[0].interval].map((value) =>
    formatNumber(Math.exp(value)),
  );
  return (
    `Of ${tested}, ${found.length} ${found.length === 1 ? 'is' : 'are'} linked at ${rateText(rate)}, allowing for all other items: ` +
    `${together} together more often than expected, and ${found.length - together} less often. ` +
    `The clearest is ${nameOf(names, found[0])}, with an odds ratio of ${odds} (95% interval ${low} to ${high}).`
  );
}

export function pairMethods({ names, ids }: Items, { exact }: PairDetails, rate: number): string {
  const estimator = exact
    ? 'by its exact likelihood'
    : 'by pseudo-likelihood, averaging the two logistic regressions that estimate each weight';
  return (
    `A fully visible Boltzmann machine was fitted to ${names.length} binary items in ${counted(ids.length, 'patient')} ${estimator}, ` +
    `with a normal prior of standard deviation ${WEIGHT_PRIOR_DEVIATION} on each weight (a conditional log odds ratio). Intervals are Wald intervals. ` +
    'Each pair was tested in the regression of either item on all others, by a penalised likelihood ratio ' +
    `(scaled by 1 − items / patients) wherever the Wald p-value was below ${RETESTED_BELOW}. ` +
    `The larger of the two p-values was adjusted by the Benjamini–Hochberg method, at ${rateText(rate)}.`
  );
}

function pairTable(names: string[], pairs: Pair[], rate: number): ResultTable {
  return {
    type: 'table',
    id: 'pairs',
    title: 'Every pair, clearest first',
    columns: [
      { title: 'Pair' },
      { title: 'Patients with both', format: 'integer' },
      { title: 'If independent', format: 'number', decimals: 1 },
      ...['Odds ratio', 'Lower 95%', 'Upper 95%'].map((title) => ({
        title,
        format: 'number' as const,
      })),
      { title: 'p', format: 'p' },
      { title: 'Adjusted p', format: 'p' },
      { title: 'Finding' },
    ],
    rows: pairs.map((pair) => {
      const { both, byChance, weight, interval, p, q } = pair;
      const direction = weight > 0 ? 'together' : 'apart';
      return [
        nameOf(names, pair),
        both,
        byChance,
        ...[weight, ...interval].map(Math.exp),
        p,
        q,
        q <= rate ? direction : '',
      ];
    }),
    footnotes: [
      'The odds ratio compares patients who are alike in all other items, so it can differ from what the counts suggest.',
      'Each interval holds for its own pair. Those of pairs picked for being clearest tend to overstate the link.',
      'Where no patient has both, only the upper limit comes from the data; the estimate and the lower limit come from the prior.',
    ],
  };
}

function forestFigure(names: string[], pairs: Pair[]): Figure {
  const shown = pairs.slice(0, MOST_IN_FOREST);
  const odds = (pick: (pair: Pair) => number) => shown.map((pair) => Math.exp(pick(pair)));
  return {
    type: 'figure',
    id: 'pair-odds',
    title: 'The clearest pairs',
    caption:
      'Odds ratios given all other items, with 95% intervals, for the pairs with the lowest p-values, whether or not they pass the false discovery rate. Above 1, the two occur together.',
    chart: {
      type: 'plot',
      x: { label: 'Odds ratio', log: true },
      y: { label: '', categories: shown.map((pair) => nameOf(names, pair)), reversed: true },
      layers: [
        {
          type: 'intervals',
          positions: indices(shown.length),
          values: odds(({ weight }) => weight),
          low: odds(({ interval }) => interval[0]),
          high: odds(({ interval }) => interval[1]),
        },
        { type: 'reference', axis: 'x', at: 1 },
      ],
    },
  };
}

function networkFigures(names: string[], found: Pair[], rate: number): Figure[] {
  if (found.length === 0) return [];
  const heading = { type: 'figure' as const, id: 'links', title: 'The links found' };
  const linked = [...new Set(found.flatMap(({ first, second }) => [first, second]))].sort(
    (a, b) => a - b,
  );
  const labels = linked.map((item) => names[item]);
  const ends = found.map(({ first, second, weight }) => ({
    from: linked.indexOf(first),
    to: linked.indexOf(second),
    weight,
  }));
  if (linked.length <= MOST_IN_NETWORK) {
    const nodes = labels.map((label, at) => {
      const angle = (2 * Math.PI * at) / linked.length;
      return { label, x: 0.5 + 0.42 * Math.sin(angle), y: 0.5 - 0.42 * Math.cos(angle) };
    });
    const edges = ends.map(({ from, to, weight }) => ({
      from,
      to,
      arrow: false,
      dashed: weight < 0,
      label: formatNumber(Math.exp(weight), 2),
    }));
    const caption = `Pairs linked at ${rateText(rate)}, with their odds ratios. Solid lines join items that occur together, and dashed lines items that avoid each other.`;
    return [{ ...heading, caption, chart: { type: 'diagram', nodes, edges } }];
  }
  const values = zeros(linked.length, linked.length);
  for (const { from, to, weight } of ends) {
    values.values[from * linked.length + to] = weight;
    values.values[to * linked.length + from] = weight;
  }
  const caption = `The log odds ratios of the pairs linked at ${rateText(rate)}. Other pairs are drawn as zero.`;
  const scale = { label: 'Log odds ratio', kind: 'diverging' as const };
  return [
    {
      ...heading,
      caption,
      chart: {
        type: 'heatmap',
        values,
        rowLabels: labels,
        columnLabels: labels,
        rowTitle: 'Item',
        columnTitle: 'Item',
        scale,
      },
    },
  ];
}

function burdenFigure({ observed, fitted }: PairDetails['burden']): Figure {
  const counts = indices(1 + observed.findLastIndex((share, count) => share + fitted[count] > 0));
  return {
    type: 'figure',
    id: 'items-per-patient',
    title: 'Items per patient',
    caption:
      'The share of patients with each number of items, in the data and in patients drawn from the fitted machine. A poor match means that pairs alone do not describe the data.',
    chart: {
      type: 'plot',
      x: { label: 'Number of items', integer: true },
      y: { label: 'Share of patients', min: 0 },
      layers: [
        {
          type: 'bars',
          name: 'Data',
          colour: 'muted',
          positions: counts,
          values: counts.map((count) => observed[count]),
        },
        {
          type: 'line',
          name: 'Fitted machine',
          colour: 'accent',
          x: counts,
          y: counts.map((count) => fitted[count]),
          markers: true,
        },
      ],
    },
  };
}

export function pairSections(
  { names }: Items,
  { pairs, burden }: PairDetails,
  rate: number,
): Section[] {
  const positive = pairs.filter(({ weight }) => weight > 0).length / pairs.length;
  const caution = paragraph(
    'A link is not a cause. Anything left out that affects both items, such as the tumour type or the overall mutation load, can create one. ' +
      `Here ${formatPercent(positive)} of all odds ratios are above 1; a large majority suggests such a common factor.`,
    'note',
  );
  return [
    {
      id: 'pairs',
      title: 'Pairs',
      blocks: [
        ...networkFigures(names, reported(pairs, rate), rate),
        forestFigure(names, pairs),
        pairTable(names, pairs, rate),
      ],
    },
    { id: 'model-fit', title: 'Fit', blocks: [caution, burdenFigure(burden)] },
  ];
}
