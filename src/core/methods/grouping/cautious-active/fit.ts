import {
  projectSamples,
  sampleSpace,
  type Overview,
  type Projection,
} from '@core/families/matrices/space';
import { valuesOfK } from '@core/analysis/common-options';
import {
  type GroupFit,
  CANNOT_TELL,
  groupsFromLabels,
  type Prediction,
} from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import type { Dataset } from '@core/data/dataset';
import { columnOf, divideMatrix, rowOf, selectRows } from '@core/numeric/matrix';
import { argMax, indices, sum } from '@core/numeric/vector';
import { agreement, audit, learningCurve, type Agreement, type LearningStep } from './accuracy';
import type { Input } from './input';
import { interview, stageAt, type Interview, type Level, type Stage } from './interview';
import { classifier, settle, witnessOf, type Origin, type Witness } from './labelling';
import { DEFAULT_LEVELS, type Options } from './options';
import { referenceRows, supportScores, typicalDistances } from './support';

export interface Model {
  projection: Projection;
  bandwidth: number;
  witness: Witness;
  classes: string[];
}

export interface Details {
  overview: Overview;
  reduction: string;
  origins: Origin[];
  levels: { n: number; threshold: number; clusters: number; denseShare: number }[];
  /** `expected` is the automatic label, for a spot check. */
  log: { sample: number; answer: string; level: number | null; expected: string | null }[];
  learning: LearningStep[];
  /** Against the column, on the samples that were not asked about. */
  unasked: Agreement | null;
}

const REDUCTION = { keepUpTo: 5, fewest: 2, most: 5 };
/** In several dimensions neighbours lie further apart than the paper's radius. */
const NEIGHBOUR_REACH = 1.5;

const clusterCount = ({ dense, sparse }: Stage, smallest: number): number =>
  [...dense, ...sparse].filter((cluster) => cluster.length >= smallest).length;

/** Without answers, the split that lasts over the most levels, at the coarsest of them. */
function mostPersistent(stages: Stage[], smallest: number): Stage {
  const counts = stages.map((stage) => clusterCount(stage, smallest));
  const lasts = counts.map((count) =>
    count < 2 ? 0 : counts.filter((one) => one === count).length,
  );
  return stages[argMax(lasts)];
}

function warningsOf({ asked, pending, outOfQuestions }: Interview, named: boolean): string[] {
  if (!named) {
    return [
      'No sample has been labelled, so these are unlabelled clusters. Answer the questions on screen, or name a column that holds the answers.',
    ];
  }
  if (pending !== null) return ['The labelling is not finished, so these groups are provisional.'];
  const spent = `The ${asked.length} questions allowed were used up before every cluster had an answer. Allow more.`;
  return outOfQuestions ? [spent] : [];
}

async function findLevels(input: Input, options: Options, context: Context) {
  const space = sampleSpace(input.matrix, options.components, REDUCTION);
  const references = referenceRows(space.points, context);
  const typical = typicalDistances(selectRows(space.points, references));
  const bandwidth = options.bandwidth ?? typical.overall / 2;
  const points = divideMatrix(space.points, bandwidth);
  const resolutions = valuesOfK(options.levels, DEFAULT_LEVELS);
  const scores = await supportScores({ points, references, levels: resolutions }, context);
  const levels = resolutions.map((n, at): Level => {
    const radius = Math.max(
      options.separation / n / 2,
      (NEIGHBOUR_REACH * typical.neighbour) / bandwidth,
    );
    return { n, scores: columnOf(scores, at), radius };
  });
  return { space, bandwidth, points, levels };
}

export async function fit(
  input: Input,
  options: Options,
  context: Context,
): Promise<GroupFit<Model, Details>> {
  const { sampleIds } = input.matrix;
  const scoring = context.stage('Finding dense regions', 0, 0.8);
  const { space, bandwidth, points, levels } = await findLevels(input, options, scoring);
  const state = interview(points, levels, input, options);
  const named = state.asked.some(({ answer }) => answer !== CANNOT_TELL);
  const stages = named
    ? state.stages
    : levels.map((level) => stageAt(points, level, options.threshold));
  const stage = named ? stages[stages.length - 1] : mostPersistent(stages, options.smallestCluster);
  const provisional = named && state.pending === null ? Infinity : options.smallestCluster;
  const settled = settle(points.rows, stage, state.asked, provisional);
  const witness = witnessOf(points, stage.n, settled);
  const classify = classifier(witness);
  const placed = settled.classOf.map((position, sample) =>
    position < 0 ? classify(rowOf(points, sample)) : { position, margin: null },
  );
  const labelOf = (sample: number) => settled.classes[placed[sample].position];

  const auditing = named && state.pending === null ? options.audits : 0;
  const spot = audit(state, input, auditing, context.random.fork('audit'));
  const log: Details['log'] = [
    ...state.asked.map(({ sample, answer, stage: { n } }) => ({
      sample,
      answer,
      level: n,
      expected: null,
    })),
    ...spot.checked.map((one) => ({ ...one, level: null, expected: labelOf(one.sample) })),
  ];
  const { origins } = settled;
  const unasked = indices(points.rows).filter((sample) => origins[sample] !== 'answered');
  const accuracy = input.fromColumn ? agreement(unasked, labelOf, input.known) : null;
  const classes = [...settled.classes];
  for (const { sample, answer } of spot.checked.filter((one) => one.answer !== CANNOT_TELL)) {
    if (!classes.includes(answer)) classes.push(answer);
    placed[sample] = { position: classes.indexOf(answer), margin: null };
    origins[sample] = 'answered';
  }

  const pending = state.pending ?? spot.pending;
  const given = {
    answeredSamples: log.map(({ sample }) => sampleIds[sample]),
    answers: log.map(({ answer }) => answer),
  };
  return {
    k: classes.length,
    converged: state.pending === null && !state.outOfQuestions,
    warnings: warningsOf(state, named),
    groups: {
      ...groupsFromLabels(
        sampleIds,
        placed.map(({ position }) => position + 1),
        classes.length,
      ),
      extra: {
        label: placed.map(({ position }) => classes[position] || null),
        origin: origins,
        margin: placed.map(({ margin }) => margin),
      },
    },
    groupNames: classes,
    ...(input.fromColumn && { settledOptions: given }),
    ...(pending !== null && {
      question: {
        sample: sampleIds[pending],
        choices: classes.filter(Boolean),
        ...given,
        asked: state.asked.length,
      },
    }),
    summary: {
      questions: log.length,
      uncertain: origins.filter((origin) => origin === 'uncertain').length,
      ...accuracy,
    },
    model: { projection: space.projection, bandwidth, witness, classes },
    details: {
      overview: space.overview,
      reduction: space.reduction,
      origins,
      levels: stages.map((one) => ({
        n: one.n,
        threshold: one.threshold,
        clusters: clusterCount(one, options.smallestCluster),
        denseShare: sum(one.dense.map((cluster) => cluster.length)) / points.rows,
      })),
      log,
      learning: input.fromColumn ? learningCurve(points, state, input) : [],
      unasked: accuracy,
    },
  };
}

export function predict(
  { projection, bandwidth, witness, classes }: Model,
  data: Dataset,
): Prediction {
  const { ids, points } = projectSamples(projection, data);
  const scaled = divideMatrix(points, bandwidth);
  const classify = classifier(witness);
  const placed = ids.map((_, sample) => classify(rowOf(scaled, sample)));
  const labels = placed.map(({ position }) => position + 1);
  const extra = {
    label: placed.map(({ position }) => classes[position] || null),
    margin: placed.map(({ margin }) => margin),
  };
  return { groups: { ...groupsFromLabels(ids, labels, classes.length), extra }, warnings: [] };
}
