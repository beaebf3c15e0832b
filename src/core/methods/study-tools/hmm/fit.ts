import { valuesOfK } from '@core/analysis/common-options';
import { chooseFit, type Searched } from '@core/analysis/search/choice';
import { bicOf, BY_BIC, type Trial } from '@core/analysis/search/description';
import {
  type GroupFit,
  groupsFromProbabilities,
  type Groups,
  type SubjectFile,
} from '@core/analysis/results';
import { defineTask, type Context } from '@core/analysis/tasks';
import { listed } from '@core/data/text';
import { visitsOf } from '@core/data/visits/subjects';
import { selectRows } from '@core/numeric/matrix';
import { present, sum } from '@core/numeric/vector';
import { estimatesOf, informationFactor, namedEstimates, type Estimates } from './estimates';
import { Layout, LEAST_DEVIATION, tablesOf, type Shape, type Tables } from './model';
import type { Options } from './options';
import { decode, expectationOf, type Expectation } from './passes';
import { MOST_STATES, VISITS_PER_STATE, type Histories } from './input';
import { searchStages, shapeOf, type Peak } from './search';

export interface Model {
  shape: Shape;
  point: Float64Array;
}

export interface Details extends Estimates {
  /** Each visit's state on the likeliest path, from 0, and that state's probability. */
  path: Int32Array;
  certainty: Float64Array;
}

export type StageFit = Searched<GroupFit<Model, Details>>;

const STAGES = ['stage', 'stages'] as const;
const STAGES_PER_PROCESS = ['stage per process', 'stages per process'] as const;
const MOST_AUTOMATIC = 6;
const MOST_AUTOMATIC_STATES = 16;

interface Decoded extends Pick<Details, 'path' | 'certainty'> {
  layout: Layout;
  tables: Tables;
  expectation: Expectation;
  /** By the stage at the last visit. */
  groups: Groups;
  files: SubjectFile[];
}

/** Everything that follows from a model for each subject. */
export function decodeHistories({ shape, point }: Model, histories: Histories): Decoded {
  const layout = new Layout(shape);
  const tables = tablesOf(layout, point);
  const expectation = expectationOf(tables, histories);
  const { path } = decode(tables, histories);
  const posterior = { rows: path.length, columns: layout.states, values: expectation.posterior };
  const certainty = Float64Array.from(
    path,
    (state, visit) => posterior.values[visit * layout.states + state],
  );
  const lastVisits = histories.offsets.slice(1).map((end) => end - 1);
  const groups = groupsFromProbabilities(histories.ids, selectRows(posterior, lastVisits));
  const processes = shape.processes > 1 ? layout.stageOf : [];
  const paths: SubjectFile = {
    name: 'paths.csv',
    columns: [
      'id',
      'time',
      'stage',
      'probability',
      ...processes.map((_, at) => `process${at + 1}`),
    ],
    rows: histories.ids.flatMap((id, subject) =>
      visitsOf(histories, subject).map((visit): SubjectFile['rows'][number] => {
        const state = path[visit];
        return [
          id,
          histories.times[visit],
          state + 1,
          certainty[visit],
          ...processes.map((own) => own[state] + 1),
        ];
      }),
    ),
  };
  return { layout, tables, expectation, path, certainty, groups, files: [paths] };
}

function finalistOf(histories: Histories, shape: Shape, peak: Peak): Finalist {
  const { objective, converged } = peak;
  const { measures, values, times } = histories;
  const logLikelihood =
    objective - sum(measures.map(({ scale }, at) => present(values[at]).length * Math.log(scale)));
  const observed = times.filter((_, visit) =>
    values.some((own) => !Number.isNaN(own[visit])),
  ).length;
  const parameterCount = new Layout(shape).freeParameters;
  const score = bicOf(logLikelihood, parameterCount, observed);
  const k = shape.stages;
  return { key: String(k), k, shape, peak, converged, logLikelihood, parameterCount, score };
}

function collapsedMeasures({ measures }: Shape, { emissions }: Tables): string[] {
  const atFloor = (table: Float64Array) =>
    table.some((value, at) => at % 2 === 1 && value < 1.01 * LEAST_DEVIATION);
  return measures
    .filter(({ symbols }, at) => !symbols && atFloor(emissions[at]))
    .map(({ name }) => `"${name}"`);
}

/** Its `k` counts the stages of one process. */
interface Finalist extends Trial {
  key: string;
  shape: Shape;
  peak: Peak;
}

const describeTask = defineTask(
  'hmm/describe',
  (histories: Histories, finalist: Finalist): GroupFit<Model, Details> => {
    const { shape, peak, logLikelihood, score: bic } = finalist;
    const model = { shape, point: peak.point };
    const { layout, tables, expectation, path, certainty, groups, files } = decodeHistories(
      model,
      histories,
    );
    const collapsed = collapsedMeasures(shape, tables);
    const factor = collapsed.length > 0 ? null : informationFactor(layout, peak.point, histories);
    const estimates = estimatesOf(layout, peak.point, expectation, factor);
    const warnings: string[] = [];
    if (collapsed.length > 0) {
      warnings.push(
        `In some stage ${listed(collapsed)} has almost no spread, as with tied values or a detection limit. ` +
          'Such a stage inflates the likelihood, so no intervals are given. Consider recoding the values as symbols.',
      );
    } else if (!factor) {
      warnings.push(
        'No intervals are given: the model has too many parameters, or the data do not determine them all.',
      );
    }
    return {
      ...{
        k: layout.states,
        converged: peak.converged,
        logLikelihood,
        bic,
        warnings,
        groups,
        files,
        model,
      },
      estimates: namedEstimates(layout, estimates),
      summary: { stagesPerProcess: shape.stages, processes: shape.processes },
      details: { ...estimates, path, certainty },
    };
  },
);

function stagesToTry(histories: Histories, { k, processes }: Options): number[] {
  const most = Math.min(
    k ? MOST_STATES : MOST_AUTOMATIC_STATES,
    histories.times.length / VISITS_PER_STATE,
  );
  return valuesOfK(k, [1, MOST_AUTOMATIC]).filter((stages) => stages ** processes <= most);
}

export async function fitStages(
  histories: Histories,
  options: Options,
  context: Context,
): Promise<StageFit> {
  const { processes, starts, iterations } = options;
  const counts = stagesToTry(histories, options);
  const search = { histories, processes, starts, iterations };
  const winners = await searchStages(search, counts, context.stage('Fitting stages', 0, 0.8));
  const trials = winners.flatMap((winner, at) => {
    if (!winner?.best) return [];
    const shape = shapeOf(histories, counts[at], processes);
    return { ...finalistOf(histories, shape, winner.best), starts: winner.tally };
  });
  const fits = await context.stage('Decoding paths', 0.8, 1).map(describeTask, histories, trials);
  const noun = processes > 1 ? STAGES_PER_PROCESS : STAGES;
  const plan = { noun, criterion: BY_BIC, counts, asked: options.k };
  return chooseFit(
    plan,
    { trials, counts },
    ({ k }) => fits[trials.findIndex((own) => own.k === k)],
  );
}
