import type { Layer } from '@core/analysis/figures';
import type { Fitted } from '@core/analysis/method';
import type { GroupFit } from '@core/analysis/results';
import type { Searched } from '@core/analysis/search/choice';
import { searchSection } from '@core/analysis/search/section';
import { paragraph, type Figure, type ResultTable, type Section } from '@core/analysis/sections';
import { formatNumber, listed } from '@core/data/text';
import { Z_95 } from '@core/numeric/distributions';
import { columnOf, mapMatrix, matrixOf, rowOf, zeros } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import type { Details } from './fit';
import { ESTIMATORS, type Estimator, type Options } from './options';
import type { Transitions } from './input';

export type Result = Fitted<Options, Transitions, Searched<GroupFit<null, Details>>>;

const MOST_DRAWN = 200;
const MOST_ANNOTATED = 10;

/** The codes of a kind (from 1), commonest first. */
function membersOf({ input, fit }: Result, kind: number): number[] {
  return indices(input.codes.length)
    .filter((code) => fit.details.labels[code] === kind)
    .sort((a, b) => input.visits[b] - input.visits[a]);
}

function kindsTable(result: Result): ResultTable {
  const { input, fit, groupName } = result;
  return {
    type: 'table',
    id: 'kinds',
    title: 'The kinds of code',
    columns: [
      { title: 'Kind' },
      { title: 'Codes', format: 'integer' },
      { title: 'Share of events', format: 'percent' },
      { title: 'Commonest codes' },
    ],
    rows: indices(fit.k).map((kind) => {
      const members = membersOf(result, kind + 1);
      const share = sum(members.map((code) => input.visits[code])) / sum(input.visits);
      return [
        groupName(kind + 1),
        members.length,
        share,
        listed(
          members.map((code) => input.codes[code]),
          8,
        ),
      ];
    }),
  };
}

function transitionFigure({ fit, groupName }: Result): Figure {
  const { blocks } = fit.details;
  const names = indices(fit.k).map((kind) => groupName(kind + 1));
  return {
    type: 'figure',
    id: 'kind-transitions',
    title: 'What follows what',
    caption:
      'For a code of each kind (row), the share of next codes that were of each kind (column).',
    chart: {
      type: 'heatmap',
      values: matrixOf(
        fit.k,
        fit.k,
        (from, to) => rowOf(blocks, from)[to] / (sum(rowOf(blocks, from)) || 1),
      ),
      ...{ rowLabels: names, columnLabels: names, rowTitle: 'From', columnTitle: 'To' },
      scale: { label: 'Share', kind: 'sequential', limits: [0, 1] },
      annotate: fit.k <= MOST_ANNOTATED,
    },
  };
}

function countFigure(result: Result): Figure {
  const { input, fit } = result;
  const share = Math.min(1, MOST_DRAWN / input.codes.length);
  const kinds = indices(fit.k).map((kind) => {
    const members = membersOf(result, kind + 1);
    return members.slice(0, Math.ceil(share * members.length));
  });
  const drawn = kinds.flat();
  const positions = new Int32Array(input.codes.length).fill(-1);
  drawn.forEach((code, at) => (positions[code] = at));
  const counts = zeros(drawn.length, drawn.length);
  input.from.forEach((code, at) => {
    const [row, column] = [positions[code], positions[input.to[at]]];
    if (row >= 0 && column >= 0) counts.values[row * drawn.length + column]++;
  });
  const names = drawn.map((code) => input.codes[code]);
  const breaks = kinds.slice(1).map((members) => positions[members[0]]);
  return {
    type: 'figure',
    id: 'transition-counts',
    title: 'Transitions between codes',
    caption: `How often each code (row) was followed by each code (column), ordered by kind${share < 1 ? ', for the commonest codes of each kind' : ''}. Real kinds show as blocks.`,
    chart: {
      type: 'heatmap',
      values: mapMatrix(counts, (count) => Math.log2(1 + count)),
      ...{ rowLabels: names, columnLabels: names, rowTitle: 'From', columnTitle: 'To' },
      ...{ rowBreaks: breaks, columnBreaks: breaks },
      scale: { label: 'log₂(1 + count)', kind: 'sequential' },
    },
  };
}

function codeLayers(
  result: Result,
  x: (code: number) => number,
  y: (code: number) => number,
): Layer[] {
  return indices(result.fit.k + 1).flatMap((group): Layer[] => {
    const members = membersOf(result, group);
    if (members.length === 0) return [];
    const name = group === 0 ? 'Unassigned' : result.groupName(group);
    const labels = members.map((code) => result.input.codes[code]);
    return [
      { type: 'points', name, colour: { group }, x: members.map(x), y: members.map(y), labels },
    ];
  });
}

function visitFigure(result: Result): Figure {
  const { visits } = result.input;
  const places: number[] = [];
  indices(visits.length)
    .sort((a, b) => visits[b] - visits[a])
    .forEach((code, at) => (places[code] = at + 1));
  return {
    type: 'figure',
    id: 'visits',
    title: 'How common each code is',
    caption:
      'Events per code, commonest first. If the colours form separate runs, the kinds differ in frequency, and perhaps in little else.',
    chart: {
      type: 'plot',
      x: { label: 'Code, by frequency', integer: true },
      y: { label: 'Events' },
      layers: codeLayers(
        result,
        (code) => places[code],
        (code) => visits[code],
      ),
    },
  };
}

function embeddingFigures(result: Result): Figure[] {
  const { embedding } = result.fit.details;
  const rank = embedding.columns / 2;
  if (rank < 2) return [];
  const panels = ['What follows the code', 'What precedes the code'].map((title, side) => {
    const [x, y] = [2, 1].map((back) => columnOf(embedding, (side + 1) * rank - back));
    const layers = codeLayers(
      result,
      (code) => x[code],
      (code) => y[code],
    );
    return {
      type: 'plot' as const,
      title,
      x: { label: `Coordinate ${rank - 1}` },
      y: { label: `Coordinate ${rank}` },
      layers,
    };
  });
  const caption =
    'Each code by its left and right singular coordinates of the count matrix. Codes that behave alike and are equally common lie together.';
  return [
    {
      type: 'figure',
      id: 'embedding',
      title: 'The embedding',
      caption,
      chart: { type: 'panels', panels },
    },
  ];
}

function singularFigure({ singularValues, thresholds, rank }: Details): Figure {
  return {
    type: 'figure',
    id: 'singular-values',
    title: 'Singular values',
    caption: `The leading singular values of the trimmed count matrix, with the threshold of ${formatNumber(thresholds.singular)}. The density rule used ${rank} of them.`,
    chart: {
      type: 'plot',
      x: { label: 'Position', integer: true },
      y: { label: 'Singular value', min: 0 },
      layers: [
        {
          type: 'line',
          x: singularValues.map((_, at) => at + 1),
          y: singularValues,
          markers: true,
        },
        { type: 'reference', axis: 'y', at: thresholds.singular },
      ],
    },
  };
}

function describeEvidence({ dependence, tried, gains, separability }: Details, k: number): string {
  const reached = dependence.shuffled.filter((value) => value >= dependence.observed).length;
  const sentences = [
    `The dependence of each code on the one before (the second singular value of the frequency-scaled counts) is ${formatNumber(dependence.observed)}. ` +
      `It was reached by ${reached} of ${dependence.shuffled.length} shuffled data sets, whose highest was ${formatNumber(Math.max(...dependence.shuffled))}. ` +
      'Beating them shows that order matters, but not that codes fall into distinct kinds: look for blocks in the counts and a clear peak in the held-out gain.',
  ];
  if (k > 1 && tried.includes(k)) {
    const { value, error } = gains.adjusted[tried.indexOf(k)];
    sentences.push(
      `Beyond the codes’ frequencies, ${k} kinds gain ${formatNumber(value)} ± ${formatNumber(Z_95 * error, 2)} in log-likelihood per held-out transition (95% margin, taking transitions as independent).`,
    );
  }
  if (separability !== null) {
    sentences.push(
      `The separability I(α, p) of the two most similar kinds is ${formatNumber(separability)}; near 0, they cannot be told apart.`,
    );
  }
  return sentences.join(' ');
}

function estimatorTable({ fit, options }: Result): ResultTable {
  const { estimates, tried } = fit.details;
  return {
    type: 'table',
    id: 'estimators',
    title: 'The number of kinds by each estimator',
    columns: [{ title: 'Estimator' }, { title: 'Kinds', format: 'integer' }, { title: 'Selected' }],
    rows: (Object.keys(ESTIMATORS) as Estimator[]).map((name) => [
      ESTIMATORS[name],
      estimates[name],
      name === options.estimator ? 'yes' : '',
    ]),
    footnotes: [
      '0 means too little evidence. The eigenvalue gap cannot give fewer than 2.',
      `The likelihood estimators chose among ${tried[0]} to ${tried.at(-1)} kinds.`,
      'All but the first assume that the codes of one kind are equally common.',
    ],
  };
}

export function blockSections(result: Result): Section[] {
  const { k, details } = result.fit;
  const kinds = k === 0 ? [] : [kindsTable(result), transitionFigure(result), countFigure(result)];
  const evidence = [
    paragraph(describeEvidence(details, k)),
    estimatorTable(result),
    singularFigure(details),
    ...embeddingFigures(result),
  ];
  return [
    { id: 'kinds', title: 'Kinds of code', blocks: [...kinds, visitFigure(result)] },
    searchSection(result.fit, evidence, { section: 'number-of-kinds', figure: 'held-out' }),
  ];
}
