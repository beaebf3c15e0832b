import { groupSizes, type Prediction } from '@core/analysis/results';
import { DEFAULT_SEED } from '@core/analysis/run';
import { paragraph, warningsIn, type Addition, type Section } from '@core/analysis/sections';
import { withUnfitted } from '@core/analysis/set-aside';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import type { OptionValues } from '@core/data/options';
import { hasOutcome } from '@core/data/outcome';
import { applyPreparation } from '@core/data/prepare';
import { setAsideEmpty } from '@core/data/prepare/screen';
import { withValueRules } from '@core/data/read/value-rules';
import { resolveOptions } from '@core/data/resolve-options';
import { counted, formatCount, listed } from '@core/data/text';
import { survivalByGroup, validatePrediction } from '@core/evidence';
import {
  overlapWarnings,
  type Forecaster,
  type Overlap,
} from '@core/evidence/meaning/validate-prediction';
import { outcomeOptionsOf } from '@core/evidence/outcomes';
import { methodById } from '@core/methods/registry';
import { describeSize, subjectIdsOf } from '@core/report/assemble-data';
import { memberSections } from '@core/report/assemble-members';
import { groupMark, groupNamer, withGroupNames } from '@core/report/assemble-names';
import type { ReportDocument } from '@core/report/document';
import { idMask, maskDocument } from '@core/report/mask';
import { comparisonFiles, resultTables } from '@core/report/result-files';
import type { ApplyRequest } from '../../host/api';
import type { SavedModel } from '../../storage/model';
import { VERSION } from '../../version';
import { prettyJson } from './present';
import { rescalingWarnings } from './rescaling-check';
import { load, type FilePaths } from './sources';
import { findOverlap, samplesOf } from './training-record';

/** A document made on request, with the prediction behind it when there is one. */
export interface Extra {
  document: ReportDocument;
  applied?: { method: string; prediction: Prediction; absentFeatures: string[]; meaning?: string };
}

export function plainDocument(parts: Partial<ReportDocument> & { title: string }): ReportDocument {
  return {
    ...{ subtitle: '', finding: '', verdict: null, warnings: [], notes: '', sections: [] },
    ...{ groupStyle: { names: [], colours: [] }, figureLabels: {} },
    ...{ methods: [], references: [], recipe: '', subjectIds: [] },
    ...parts,
  };
}

/** An outcome that cannot be read costs the validation, never the prediction. */
function validate(
  prediction: Prediction,
  data: Dataset,
  options: OptionValues,
  overlap: Overlap | undefined,
  forecaster: Forecaster,
) {
  try {
    const sections = validatePrediction(prediction, data, options, groupMark, overlap, forecaster);
    return { sections, warnings: overlap && sections.length > 0 ? overlapWarnings(overlap) : [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const warning = `The predictions were not compared with an outcome. ${error.message}`;
    return { sections: [] as Section[], warnings: [warning] };
  }
}

/** The outcome analysis of the new cohort, which stands where a fit's own data would. */
function compareNew(
  saved: SavedModel,
  applied: {
    data: Dataset;
    options: OptionValues;
    groups: Prediction['groups'];
    trained?: string[];
  },
  comparison: OptionValues,
) {
  const { data, options, groups, trained } = applied;
  const run = {
    ...{ method: methodById(saved.method), options, data, raw: data, preparation: {} },
    ...{ seed: DEFAULT_SEED, input: { warnings: [] }, groupName: groupMark },
    fit: {
      k: saved.groupNames.length,
      groups,
      model: saved.model,
      converged: true,
      warnings: [],
      details: null,
    },
  };
  const sawOutcome = hasOutcome(outcomeOptionsOf(saved.options));
  return survivalByGroup(run, comparison, { newCohort: { sawOutcome, trained } });
}

export function describePrediction(
  { groups, map }: Prediction,
  nameOf: (group: number) => string,
  trained = 0,
): string {
  if (!groups) return `Placed ${counted(map?.ids.length ?? 0, 'new sample')} with the saved model.`;
  const cases = counted(groups.ids.length, trained > 0 ? 'case' : 'new case');
  const assigned = groups.labels.filter((label) => label > 0).length;
  if (assigned === 0) return `Of ${cases}, none was assigned to a group.`;
  const sizes = groupSizes(groups).map((size, at) => `${formatCount(size)} in ${nameOf(at + 1)}`);
  const share = assigned < groups.ids.length ? `${formatCount(assigned)} of ` : '';
  const seen = trained > 0 ? ` The model was fitted to ${formatCount(trained)} of them.` : '';
  return `Assigned ${share}${cases}: ${listed(sizes, 20)}.${seen}`;
}

function otherCohortWarnings(fitted: string[] = [], applied: string[] = []): string[] {
  const dropped = fitted.filter((condition) => !applied.includes(condition));
  if (dropped.length === 0) return [];
  return [
    `The model was fitted only to data with ${listed(dropped, Infinity)}, which was not required of the new data.`,
  ];
}

export function applyModel(
  saved: SavedModel,
  request: Omit<ApplyRequest, 'model'>,
  paths: FilePaths,
  /** Lets the command line reword the questions of the outcome analysis. */
  guard = (compare: () => Addition) => compare(),
): Required<Extra> {
  const method = methodById(saved.method);
  if (!method.predict) {
    throw new InputError(
      'cannot-predict',
      `${method.title} describes only the data that it was fitted to, so it cannot be applied to new data.`,
    );
  }
  const options = resolveOptions(method.options, { ...saved.options, ...request.options });
  const { file, choices } = request.data.data;
  const data = { file, choices: withValueRules(choices, saved.reading) };
  const where = request.data.where ?? saved.where;
  const spec = { ...request.data, data, where, shape: saved.shape };
  const loaded = load(spec, paths, undefined, saved.where);
  const cohort = { warnings: [...otherCohortWarnings(saved.where, where), ...loaded.steps] };
  const screened = setAsideEmpty(loaded.data);
  const needed = method.neededFeatures?.(saved.model);
  const { rescale } = request;
  const prepared = applyPreparation(saved.preparation, screened.data, { needed, rescale });
  const placed = method.predict(saved.model, prepared.data, options);
  const prediction = withUnfitted(placed, screened);
  const predictRescaled = () => {
    const rescaled = applyPreparation(saved.preparation, screened.data, { needed, rescale: true });
    return method.predict?.(saved.model, rescaled.data, options).groups;
  };
  const scale = {
    warnings: rescale ? [] : rescalingWarnings(loaded.data, placed.groups, predictRescaled),
  };
  const overlap =
    saved.training &&
    findOverlap(saved.training, samplesOf(screened.data, prepared.data, saved.preparation));
  const validation = validate(placed, prepared.data, options, overlap, {
    noun: method.groupNoun?.toLowerCase(),
    risksBy: (time) => method.forecast?.risksBy(time, saved.model, prepared.data, options),
  });
  const meaning = method.forecast?.meaning(
    saved.model,
    resolveOptions(method.options, saved.options),
  );
  const nameOf = groupNamer(saved.groupNames, method.groupNoun);
  const applied = {
    data: prepared.data,
    options,
    groups: placed.groups,
    trained: overlap?.trained,
  };
  const { comparison } = request;
  const compared = comparison
    ? [
        withGroupNames(
          guard(() => compareNew(saved, applied, comparison)),
          nameOf,
        ),
      ]
    : [];
  const stages = [cohort, prediction, scale, validation, prepared, screened, loaded];
  const scaling = rescale ? ', after bringing each feature to its training mean and spread' : '';
  const document = plainDocument({
    title: `${method.title}: new data`,
    subtitle: `A saved model applied to ${request.data.data.file.name}, ${describeSize(loaded.data)}`,
    finding: describePrediction(prediction, nameOf, overlap?.trained.length),
    warnings: [
      ...new Set([...stages.flatMap((stage) => stage.warnings), ...compared.flatMap(warningsIn)]),
    ],
    sections: [
      ...withGroupNames(validation.sections, nameOf),
      ...compared,
      ...memberSections(prediction, nameOf).map((section, at) =>
        meaning && at === 0
          ? { ...section, blocks: [...section.blocks, paragraph(meaning, 'note')] }
          : section,
      ),
    ],
    groupStyle: { names: saved.groupNames, colours: saved.groupColours ?? [] },
    methods: [
      `A model (${method.title}) fitted in Stratiscope ${saved.version} was applied without refitting ` +
        `to ${request.data.data.file.name}${scaling}, in Stratiscope ${VERSION}.`,
      ...(cohort.warnings.length > 0 ? [cohort.warnings.join(' ')] : []),
      ...compared.flatMap(({ methods }) => methods || []),
    ],
    references: [...method.references, ...compared.flatMap(({ references }) => references ?? [])],
    subjectIds: subjectIdsOf(loaded.whole, options, prediction, loaded.joinedIds),
  });
  return {
    document,
    applied: { method: method.id, prediction, absentFeatures: prepared.absent, meaning },
  };
}

export async function extraFiles(extra: Extra, maskIds = false): Promise<Record<string, string>> {
  const { htmlReport } = await import('@core/report/html');
  const document = maskIds ? maskDocument(extra.document) : extra.document;
  const files = { ...comparisonFiles(document.sections), 'report.html': htmlReport(document) };
  if (!extra.applied) return files;
  const { method, prediction, absentFeatures, meaning } = extra.applied;
  const { warnings, finding } = document;
  const k = prediction.groups?.probabilities.columns ?? prediction.map?.axes.length;
  return {
    ...resultTables(prediction, maskIds ? idMask(extra.document.subjectIds) : undefined),
    ...files,
    'summary.json': prettyJson({
      method,
      k,
      warnings,
      finding,
      absentFeatures,
      predictions: meaning,
      version: VERSION,
    }),
  };
}
