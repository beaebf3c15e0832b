import { repliesOf, type VerdictLevel } from '@core/analysis/answers';
import type { Fit } from '@core/analysis/results';
import type { Checks } from '@core/analysis/run';
import type { Addition, Section } from '@core/analysis/sections';
import { withUnfitted } from '@core/analysis/set-aside';
import { InputError } from '@core/data/errors';
import { valueRulesOf } from '@core/data/read/value-rules';
import { guideSection, guideTo, untested, type GuideEntry } from '@core/evidence';
import { memberSections } from '@core/report/assemble-members';
import { groupNamer, withGroupNames } from '@core/report/assemble-names';
import { fitWithSymbols, sectionsWithSymbols } from '@core/report/assemble-symbols';
import type { GroupStyle, ReportDocument, Verdict } from '@core/report/document';
import { idMask, maskDocument } from '@core/report/mask';
import { comparisonFiles, resultTables } from '@core/report/result-files';
import type { AnalysisRecord } from '../../storage/manifest';
import { modelText, type SavedModel } from '../../storage/model';
import { recipeText } from '../../storage/recipe';
import type { StoredFit, StoredResult } from './stored-result';

/** A result as the analyst has it: one K, its checks, and their own additions and wording. */
export interface Shown {
  result: StoredResult;
  /** Of the K that is shown. */
  checks: Checks | null;
  k?: number;
  additions?: Addition[];
  wording?: Partial<
    Pick<AnalysisRecord, 'name' | 'notes' | 'groupStyle' | 'otherGroupStyles' | 'figureLabels'>
  >;
}

export function shownFit({ result, k }: Pick<Shown, 'result' | 'k'>): StoredFit {
  const found = k === undefined ? result.fits[0] : result.fits.find(({ fit }) => fit.k === k);
  if (found) return found;
  throw new InputError('no-such-k', `This analysis has no fit with ${k} groups.`);
}

/** Those of the data, or of a platform table that was given later for enrichment. */
export const symbolsIn = ({ result, additions }: Shown): Map<string, string> =>
  new Map(additions?.find(({ symbols }) => symbols)?.symbols ?? result.symbols);

/** The shown fit with every sample of the file, for the lists of members. */
export const membersOf = (shown: Shown): StoredFit['fit'] =>
  fitWithSymbols(withUnfitted(checkedFit(shown), shown.result.unfitted), symbolsIn(shown));

const isChosen = (shown: Shown): boolean => shownFit(shown) === shown.result.fits[0];

/** The names and colours that the analyst gave to these very groups. */
function givenStyle(shown: Shown): GroupStyle | undefined {
  const { groupStyle, otherGroupStyles } = shown.wording ?? {};
  return isChosen(shown) ? groupStyle : otherGroupStyles?.[shownFit(shown).fit.k];
}

export const coloursOf = (shown: Shown): string[] => givenStyle(shown)?.colours ?? [];

/** With the columns that the checks add to its members. */
function checkedFit(shown: Shown): Fit {
  const { fit } = shownFit(shown);
  const columns = shown.checks?.columns;
  if (!fit.groups || !columns) return fit;
  return { ...fit, groups: { ...fit.groups, extra: { ...fit.groups.extra, ...columns } } };
}

export function namerOf(shown: Shown): (group: number) => string {
  const fromData = groupNamer(shownFit(shown).fit.groupNames ?? [], shown.result.groupNoun);
  return (group) => givenStyle(shown)?.names[group - 1] || fromData(group);
}

/** What stands in for the checks until they are run. */
function beforeChecks(shown: Shown): Checks {
  const { fit } = shownFit(shown);
  const advice = 'Run the checks before you rely on this result.';
  if (!isChosen(shown)) {
    const reason = 'This is not the number of groups that was chosen, and it has not been checked.';
    return untested('unchecked', reason, advice);
  }
  const range = shown.result.spec.options.k;
  const fixed = Array.isArray(range) && range[0] === range[1];
  if (fit.biclusters ? fit.biclusters.length === 0 : fit.groups && fit.k <= 1 && !fixed) {
    return untested('nothing', 'The method found nothing to check.');
  }
  const reason =
    'The checks have not been run. A method like this can return a result even from noise.';
  return untested('unchecked', reason, advice);
}

export function verdictOf(shown: Shown): Verdict {
  const { verdict, assessment, reasons, advice } = shown.checks ?? beforeChecks(shown);
  return { level: verdict, ...(assessment && { assessment }), reasons, advice };
}

export function supportedBiclustersOf(shown: Shown): number[] | null {
  const { checks } = shown;
  const numbers = checks?.summary.supportedBiclusters;
  if (typeof numbers !== 'string') return null;
  return checks?.verdict === 'supported' ? numbers.split(',').map(Number) : [];
}

/** Empty for a result with no biclusters, or one saved without their meanings. */
export function guideOf(shown: Shown): GuideEntry[] {
  const { fit, meanings = [] } = shownFit(shown);
  return guideTo(fit.biclusters ?? [], meanings, shown.checks, symbolsIn(shown));
}

function groupNamesOf(shown: Shown): string[] {
  const count = shownFit(shown).fit.groups?.probabilities.columns ?? 0;
  return Array.from({ length: count }, (_, at) => namerOf(shown)(at + 1));
}

/** A project keeps what its analyst saw, and early results reported the label that had seen the outcome. */
function outdatedWarnings({ groups }: Fit): string[] {
  const fromGenes = groups?.extra?.groupFromGenes;
  if (!fromGenes || groups.labels.every((label, at) => label === fromGenes[at])) return [];
  return [
    'This result was saved when a patient’s subtype also depended on their own outcome, which it can simply repeat. ' +
      'Run the analysis again before you report it: subtypes now come from the genes alone.',
  ];
}

function warningsOf(shown: Shown): string[] {
  const { fit, warnings: own } = shownFit(shown);
  const warnings = [...outdatedWarnings(fit), ...own, ...(shown.checks?.warnings ?? [])];
  return withGroupNames([...new Set(warnings)], namerOf(shown));
}

/** The spec that reproduces what is shown. */
export function specOf(shown: Shown): StoredResult['spec'] {
  const comparison = shown.additions?.find((one) => one.comparison)?.comparison?.options;
  const spec = { ...shown.result.spec, ...(comparison && { comparison }) };
  const { k } = shownFit(shown).fit;
  return isChosen(shown) ? spec : { ...spec, options: { ...spec.options, k: [k, k] } };
}

const checklistLast = (first: Section, second: Section): number =>
  +(first.id === 'remark') - +(second.id === 'remark');

export function documentOf(shown: Shown): ReportDocument {
  const { result, wording, additions = [] } = shown;
  const { fit, finding, sections, methodsParagraph, meanings } = shownFit(shown);
  const { checks } = shown;
  const software =
    `The analysis was run in Stratiscope ${result.version} with the random seed ${result.spec.seed}; ` +
    'its recipe, which lists every setting, reproduces it.';
  const picked = `The solution with ${fit.k} groups that is reported here was picked by the analyst in place of the one chosen automatically.`;
  const methods = [
    result.dataParagraph,
    isChosen(shown) ? methodsParagraph : `${methodsParagraph} ${picked}`,
    checks?.methodsParagraph ?? '',
    ...additions.map((addition) => addition.methods ?? ''),
    software,
  ];
  const guide = meanings?.length
    ? [guideSection(fit.biclusters ?? [], meanings, guideOf(shown))]
    : [];
  // Held-out evidence leads, so that flattering in-sample curves are not the first thing seen.
  const all = [...guide, ...sections, ...(checks?.sections ?? []), ...additions];
  const leading = all.filter((section) => section.id === 'held-out');
  const named = withGroupNames(
    {
      finding,
      verdict: verdictOf(shown),
      sections: [...new Set([...leading, ...all])],
      methods: methods.filter(Boolean),
    },
    namerOf(shown),
  );
  return {
    ...named,
    title: wording?.name || result.methodTitle,
    subtitle: `${result.methodTitle} on ${result.dataLine}`,
    warnings: warningsOf(shown),
    notes: wording?.notes ?? '',
    sections: sectionsWithSymbols(
      [...named.sections, ...memberSections(membersOf(shown), namerOf(shown))].sort(checklistLast),
      symbolsIn(shown),
    ),
    groupStyle: { names: groupNamesOf(shown), colours: coloursOf(shown) },
    figureLabels: wording?.figureLabels ?? {},
    references: [
      ...new Set([
        ...result.references,
        ...[checks, ...additions].flatMap((part) => part?.references ?? []),
      ]),
    ],
    recipe: recipeText(specOf(shown), result.version),
    subjectIds: result.subjectIds,
  };
}

export function modelOf(shown: Shown): SavedModel {
  const { version, preparation, modelVersion, training } = shown.result;
  const { method, options, shape, data, where } = specOf(shown);
  const reading = valueRulesOf(data.choices);
  const { model } = shownFit(shown).fit;
  const groupColours = coloursOf(shown);
  return {
    version,
    method,
    options,
    shape,
    groupNames: groupNamesOf(shown),
    ...(groupColours.length > 0 && { groupColours }),
    reading,
    ...(where?.length && { where }),
    modelVersion,
    ...(training && { training }),
    preparation,
    model,
  };
}

export interface Summary {
  method: string;
  k: number;
  verdict: VerdictLevel;
  warnings: string[];
  finding: string;
  [more: string]: unknown;
}

function summaryOf(shown: Shown, document: ReportDocument): Summary {
  const { spec, version, fitSeconds } = shown.result;
  const { k, converged, logLikelihood, bic, summary } = shownFit(shown).fit;
  const { warnings, finding } = document;
  const { level, assessment } = verdictOf(shown);
  return {
    ...{ method: spec.method, k, converged, logLikelihood, bic },
    verdict: level,
    ...(assessment && {
      conclusion: assessment.conclusion,
      answers: repliesOf(assessment.answers),
    }),
    ...{ warnings, fitSeconds, finding },
    ...summary,
    checks: shown.checks?.summary,
    seed: spec.seed,
    version,
  };
}

export const prettyJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** What the command line writes, by file name. With masked ids, the model stays behind. */
export async function filesOf(
  shown: Shown,
  maskIds = false,
): Promise<{ files: Record<string, string>; document: ReportDocument; summary: Summary }> {
  const { htmlReport } = await import('@core/report/html');
  const document = maskIds ? maskDocument(documentOf(shown)) : documentOf(shown);
  const summary = summaryOf(shown, document);
  const files = {
    ...resultTables(membersOf(shown), maskIds ? idMask(shown.result.subjectIds) : undefined),
    ...comparisonFiles(document.sections),
    'report.html': htmlReport(document),
    'recipe.json': document.recipe,
    ...(!maskIds && { 'model.json': modelText(modelOf(shown)) }),
    'summary.json': prettyJson(summary),
  };
  return { files, document, summary };
}
