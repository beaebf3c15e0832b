// The outcome analysis on the command line: with a run, and for a run's folder afterwards.
import { capitalised } from '@core/data/text';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Method } from '@core/analysis/method';
import { groupsFromLabels, type Bicluster, type Fit, type Scored } from '@core/analysis/results';
import type { Checks, Run } from '@core/analysis/run';
import { paragraph, warningsIn, type Addition } from '@core/analysis/sections';
import { InputError } from '@core/data/errors';
import { bytesSource, readData } from '@core/data/read';
import { findColumn, type Table } from '@core/data/table';
import { survivalByGroup } from '@core/evidence';
import {
  comparedOptions,
  readCompared,
  resolveComparison,
} from '@core/evidence/meaning/by-group/options';
import { describeSize } from '@core/report/assemble-data';
import { groupNamer, withGroupNames } from '@core/report/assemble-names';
import { canBeGuided } from '../../host/catalogue';
import type { AnalysisSpec } from '../../host/specs';
import { parseModel } from '../../storage/model';
import { getReady } from './analyse';
import { plainDocument, type Extra } from './apply-model';
import type { FilePaths } from './sources';

/** Where --event belongs to the fit, a question must name --compare-event. */
export function withCompareFlags<Result>(method: Method, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || !error.remedy) throw error;
    const { option } = error.remedy;
    if (!(option in comparedOptions) || !canBeGuided(method.family)) throw error;
    const renamed = `compare${capitalised(option)}`;
    throw new InputError(error.code, error.message, { ...error.remedy, option: renamed });
  }
}

/** A wrong column or an open question should not wait for a long fit. Visits are read only with it. */
export function checkComparison(spec: AnalysisSpec, paths: FilePaths): void {
  const { comparison } = spec;
  if (!comparison || spec.shape !== 'matrix') return;
  const { method, options, data } = getReady(spec, paths);
  if (options.subject) return;
  withCompareFlags(method, () =>
    readCompared(data.clinical, resolveComparison(comparison, options)),
  );
}

/** A problem is handed back, as it must not cost the fit. */
export function compareRun(
  run: Run,
  spec: AnalysisSpec,
  checks: Checks | null,
): { additions: Addition[]; problem?: InputError } {
  const { comparison } = spec;
  if (!comparison) return { additions: [] };
  try {
    const compare = () => survivalByGroup(run, comparison, { checked: checks?.columns });
    return { additions: [withCompareFlags(run.method, compare)] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (error.code === 'no-groups') {
      return {
        additions: [
          {
            id: 'survival-by-group',
            title: 'Outcome',
            blocks: [paragraph(error.message, 'warning')],
          },
        ],
      };
    }
    const message = `The fit was written, but no outcome was compared. ${error.message}`;
    return { additions: [], problem: new InputError(error.code, message, error.remedy) };
  }
}

function tableIn(folder: string, name: string): Table | null {
  const path = join(folder, name);
  if (!existsSync(path)) return null;
  const reading = readData(bytesSource(name, readFileSync(path)), {
    as: 'table',
    choices: { delimiter: 'comma' },
  });
  return reading.shape === 'table' ? reading.table : null;
}

/** Without the apostrophe that kept a spreadsheet from running them. */
const idsIn = (table: Table): string[] =>
  findColumn(table, 'id').cells.map((id) => (id ?? '').replace(/^'(?=\s*[=+\-@])/, ''));

function scoredIn(table: Table): Scored[] {
  const { numbers } = findColumn(table, 'score');
  return idsIn(table).map((id, row) => ({ id, score: numbers[row] }));
}

function biclustersIn(table: Table): Bicluster[] {
  const [{ numbers }, { cells: kinds }] = ['bicluster', 'kind'].map((name) =>
    findColumn(table, name),
  );
  const biclusters: Bicluster[] = [];
  scoredIn(table).forEach((member, row) => {
    biclusters[numbers[row] - 1] ??= {
      features: [],
      samples: [],
      strength: { label: '', value: 0 },
    };
    const side = kinds[row] === 'sample' ? 'samples' : 'features';
    biclusters[numbers[row] - 1][side].push(member);
  });
  return biclusters;
}

/** As much of a fit as its folder holds. */
export function resultIn(folder: string): {
  fit: Fit;
  checked: Checks['columns'];
  groupNames: string[];
} {
  const path = join(folder, 'model.json');
  if (!existsSync(path)) {
    const message = `${folder} has no model.json. Name the recipe in the folder of a finished run whose ids were not replaced.`;
    throw new InputError('no-result', message);
  }
  const { model, groupNames } = parseModel(path, readFileSync(path, 'utf8'));
  const [assignments, members, features] = [
    'assignments.csv',
    'biclusters.csv',
    'features.csv',
  ].map((name) => tableIn(folder, name));
  const k = groupNames.length;
  const heldOut = assignments?.columns.find(({ name }) => name === 'groupHeldOut');
  const fit = {
    ...{ k, model, converged: true, warnings: [], details: null },
    ...(assignments && {
      groups: groupsFromLabels(
        idsIn(assignments),
        [...findColumn(assignments, 'group').numbers],
        k,
      ),
    }),
    ...(features && { features: scoredIn(features) }),
    ...(members && { biclusters: biclustersIn(members) }),
  };
  return {
    fit,
    groupNames,
    checked: heldOut && { groupHeldOut: Array.from(heldOut.numbers, (label) => label || 0) },
  };
}

/** Reads the data again, and the groups from `folder`. Nothing is refitted. */
export function compareFinished(spec: AnalysisSpec, paths: FilePaths, folder: string): Extra {
  const { fit, checked, groupNames } = resultIn(folder);
  const run = { ...getReady(spec, paths), fit };
  const { method } = run;
  const compared = survivalByGroup(run, spec.comparison ?? {}, { checked });
  const section = withGroupNames(compared, groupNamer(groupNames, method.groupNoun));
  const document = plainDocument({
    title: `${method.title}: outcome analysis`,
    subtitle: `${method.title} on ${spec.data.file.name}, ${describeSize(run.data)}`,
    warnings: warningsIn(section),
    sections: [section],
    groupStyle: { names: groupNames, colours: [] },
    methods: section.methods ? [section.methods] : [],
    references: section.references ?? [],
  });
  return { document };
}
