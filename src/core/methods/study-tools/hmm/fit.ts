import { valuesOfK } from '@core/analysis/common-options';
import { bestStart } from '@core/analysis/search/starts';
import {
  type GroupFit,
  groupsFromProbabilities,
  type Groups,
  type SubjectFile,
} from '@core/analysis/results';
import { defineTask, type Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted, listed } from '@core/data/text';
import { visitsOf } from '@core/data/visits/subjects';
import { selectRows } from '@core/numeric/matrix';
import { argMin, indices, present, sum } from '@core/numeric/vector';
import { estimatesOf, informationFactor, namedEstimates, type Estimates } from './estimates';
import { Layout, LEAST_DEVIATION, tablesOf, type Shape, type Tables } from './model';
import type { Options } from './options';
import { decode, expectationOf, type Expectation } from './passes';
import { MOST_STATES, VISITS_PER_STATE, type Histories } from './input';
import { searchTask, shapeOf, type Peak } from './search';

export interface Model {
  shape: Shape;
  point: Float64Array;
}

export interface Candidate {
  stages: number;
  logLikelihood: number;
  parameters: number;
  bic: number;
}

export interface Details extends Estimates {
  /** Each visit's state on the likeliest path, from 0, and that state's probability. */
  path: Int32Array;
  certainty: Float64Array;
  candidates: Candidate[];
}

export type StageFit = GroupFit<Model, Details>;

const MOST_AUTOMATIC = 6;
const MOST_AUTOMATIC_STATES = 16;
const SAME_PEAK = 0.1;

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

function candidateOf(histories: Histories, shape: Shape, { objective }: Peak): Candidate {
  const { measures, values, times } = histories;
  const logLikelihood =
    objective - sum(measures.map(({ scale }, at) => present(values[at]).length * Math.log(scale)));
  const observed = times.filter((_, visit) =>
    values.some((own) => !Number.isNaN(own[visit])),
  ).length;
  const parameters = new Layout(shape).freeParameters;
  return {
    stages: shape.stages,
    logLikelihood,
    parameters,
    bic: parameters * Math.log(observed) - 2 * logLikelihood,
  };
}

function collapsedMeasures({ measures }: Shape, { emissions }: Tables): string[] {
  const atFloor = (table: Float64Array) =>
    table.some((value, at) => at % 2 === 1 && value < 1.01 * LEAST_DEVIATION);
  return measures
    .filter(({ symbols }, at) => !symbols && atFloor(emissions[at]))
    .map(({ name }) => `"${name}"`);
}

interface Finalist {
  key: string;
  shape: Shape;
  peak: Peak;
  candidate: Candidate;
  finished: number;
  atBest: number;
}

interface Described {
  histories: Histories;
  candidates: Candidate[];
}

const describeTask = defineTask(
  'hmm/describe',
  ({ histories, candidates }: Described, finalist: Finalist): StageFit => {
    const { shape, peak, candidate, finished, atBest } = finalist;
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
    if (finished > 1 && atBest === 1) {
      warnings.push(
        `Only one of the ${finished} most promising starts reached this fit, so a better one may exist. Try more starts.`,
      );
    }
    const { logLikelihood, bic } = candidate;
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
      summary: { stagesPerProcess: shape.stages, processes: shape.processes, startsAtBest: atBest },
      details: { ...estimates, path, certainty, candidates },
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
  const tried = stagesToTry(histories, options);
  const items = tried.map((stages) => ({ key: String(stages), stages }));
  const peaks = await context
    .stage('Fitting stages', 0, 0.8)
    .map(searchTask, { histories, processes, starts, iterations }, items);
  const finalists = items.flatMap(({ key, stages }, at): Finalist[] => {
    const { best: peak, tally } = bestStart(peaks[at], { margin: SAME_PEAK });
    if (!peak) return [];
    const shape = shapeOf(histories, stages, processes);
    return [
      {
        key,
        shape,
        peak,
        candidate: candidateOf(histories, shape, peak),
        finished: tally.tried - tally.failed,
        atBest: tally.atBest,
      },
    ];
  });
  if (finalists.length === 0) {
    throw new InputError(
      'too-many-stages',
      'These data cannot fill that many stages. Ask for fewer.',
      { option: 'k' },
    );
  }
  const candidates = finalists.map(({ candidate }) => candidate);
  const fits = await context
    .stage('Decoding paths', 0.8, 1)
    .map(describeTask, { histories, candidates }, finalists);
  const chosen = argMin(candidates.map(({ bic }) => bic));
  const { warnings } = fits[chosen];
  const unfitted = valuesOfK(options.k, [1, tried.length]).filter(
    (stages) => !candidates.some((candidate) => candidate.stages === stages),
  );
  if (unfitted.length > 0)
    warnings.push(`The data could not support ${listed(unfitted.map(String), 12)} stages.`);
  if (tried.length > 1 && candidates[chosen].stages === tried.at(-1)) {
    warnings.push(
      `The best fit has ${counted(candidates[chosen].stages, 'stage')}, the most that were tried. Try a wider range. ` +
        'If more are always better, the values may change smoothly and not in stages.',
    );
  }
  const alternatives = indices(fits.length)
    .filter((at) => at !== chosen)
    .map((at) => fits[at]);
  return { ...fits[chosen], alternatives };
}
