import { ref } from 'vue';
import type { FamilyInfo } from '@core/analysis/families';
import { mapInputs } from '@core/data/inputs';
import { valuesInUse, valuesOfSuggestions } from '@core/data/option-values';
import type { OptionValues } from '@core/data/options';
import type { AnalysisEntry, AnalysisSpec, DataCheck, DataSpec, ExampleInfo } from '@main/host/api';
import { host } from '../bridge';
import { counted } from '../common/words';
import { noSources, unprepared, type Sources } from '../files/sources';
import { atLevel, defaultsOf, filterSpecs } from '../options/values';
import { attempt, notify } from '../state/messages';
import { show } from '../state/navigation';
import {
  catalogue,
  familyById,
  hasResult,
  methodById,
  methodsOf,
  type CatalogueMethod,
} from '../state/store';
import { comesAfter, stepsOf, type Step } from './steps';

export type Example = Omit<ExampleInfo, 'family'>;

/** Everything that the analyst has told the wizard so far. */
export interface Draft {
  id: number;
  family: FamilyInfo;
  step: Step;
  /** The furthest step that is known to be sound with the present files. */
  reached: Step;
  example: Example | null;
  sources: Sources;
  /** Null until the suggestions for these files have been taken up. */
  preparation: OptionValues | null;
  /** The samples that the analyst had left out before the files changed. */
  leftOut: string[];
  /** The columns that the analyst has marked as technical. */
  technical: string[];
  method: string | null;
  /** Until then the method follows the recommendation. */
  methodIsChosen: boolean;
  /** The method that the answer to "What was measured?" points to; null until it is answered. */
  measured: string | null;
  /** `data` options, which carry over from one method to another. */
  answers: OptionValues;
  /** The other options, by method. */
  settings: Record<string, OptionValues>;
  seed: number;
  checks: boolean;
  /** The analysis last started or opened, and the settings that it ran with. */
  analysis: string | null;
  ranWith: string | null;
  /** The K on view, when it is not the chosen one. */
  k?: number;
}

export const draft = ref<Draft | null>(null);
export const openingExample = ref<string | null>(null);
let draftCount = 0;

/** For the wizard's steps, which exist only while there is a draft. */
export function useDraft(): Draft {
  if (!draft.value) throw new Error('The wizard is open without a draft.');
  return draft.value;
}

export function startWizard(family: FamilyInfo): Draft {
  const [first] = stepsOf(family);
  draft.value = {
    id: ++draftCount,
    family,
    step: first,
    reached: first,
    example: null,
    sources: noSources(family.shape),
    preparation: null,
    leftOut: [],
    technical: [],
    method: null,
    methodIsChosen: false,
    measured: null,
    answers: {},
    settings: {},
    seed: 1,
    checks: true,
    analysis: null,
    ranWith: null,
  };
  show({ name: 'wizard' });
  return draft.value;
}

export function goTo(current: Draft, step: Step): void {
  current.step = step;
  if (comesAfter(step, current.reached)) current.reached = step;
}

export function optionsOf(current: Draft, method: CatalogueMethod): OptionValues {
  const answers = valuesInUse(atLevel(method.options, 'data'), current.answers);
  return { ...answers, ...current.settings[method.id] };
}

export function setOptions(current: Draft, method: CatalogueMethod, values: OptionValues): void {
  const entries = Object.entries(values);
  const isAnswer = ([name]: [string, unknown]) => method.options[name]?.level === 'data';
  current.answers = { ...current.answers, ...Object.fromEntries(entries.filter(isAnswer)) };
  current.settings[method.id] = Object.fromEntries(entries.filter((entry) => !isAnswer(entry)));
}

export function leftOutOf({ preparation, leftOut }: Draft): string[] {
  if (!preparation) return leftOut;
  return Array.isArray(preparation.excludeSamples) ? preparation.excludeSamples.map(String) : [];
}

/** Starts the preparation from the suggestions for the present files. Left-out samples stay out. */
export function takeUpSuggestions(current: Draft, { advice, sampleIds }: DataCheck): void {
  const present = current.leftOut.filter((id) => sampleIds.includes(id));
  const kept: OptionValues = present.length > 0 ? { excludeSamples: present } : {};
  current.preparation = { ...valuesOfSuggestions(advice.suggestions), ...kept };
  if (current.leftOut.length === 0) return;
  const still = `Still left out: ${counted(present.length, 'sample')}. You can change that on the Prepare step.`;
  const gone = 'The samples that you left out are not in this file, so none is left out now.';
  notify({ text: present.length > 0 ? still : gone });
}

/** What was said of one file does not hold for another. */
export function setSources(current: Draft, next: Sources): void {
  const identity = ({ shape, data, clinical }: Sources) => [
    shape,
    data?.file.id,
    clinical?.file.id,
  ];
  current.leftOut = leftOutOf(current);
  const [before, after] = [current.sources, next].map((sources) => identity(sources).join());
  if (JSON.stringify(next.data) !== JSON.stringify(current.sources.data))
    current.preparation = null;
  if (next.data?.file.id !== current.sources.data?.file.id) current.example = null;
  current.sources = before === after ? next : { ...next, matching: {} };
  current.reached = current.step;
  if (before !== after)
    Object.assign(current, { preparation: null, measured: null, answers: {}, technical: [] });
}

/** Other samples may call for another preparation, so it is suggested afresh. */
export function setConditions(current: Draft, where: string[]): void {
  setSources(current, { ...current.sources, where });
  current.preparation = null;
}

export function dataSpecOf(current: Draft): DataSpec | null {
  const spec = unprepared(current.sources);
  const preparation = valuesInUse(catalogue.value.preparationOptions, current.preparation ?? {});
  return spec && { ...spec, preparation };
}

export function analysisSpecOf(current: Draft): AnalysisSpec | null {
  const data = dataSpecOf(current);
  const method = methodById(current.method);
  if (!data || !method) return null;
  const options = valuesInUse(method.options, optionsOf(current, method));
  const { seed, checks, technical } = current;
  return {
    ...data,
    method: method.id,
    options,
    seed,
    checks,
    ...(technical.length > 0 && { technical }),
  };
}

/** The same for settings that give the same analysis: an unset option equals its default. */
export function fingerprintOf(current: Draft): string {
  const spec = analysisSpecOf(current);
  const method = methodById(current.method);
  if (!spec || !method) return '';
  const resolved = (specs: CatalogueMethod['options'], values: OptionValues) =>
    Object.entries(specs).map(([name, option]) => values[name] ?? option.default);
  return JSON.stringify({
    ...spec,
    options: resolved(method.options, spec.options),
    preparation: resolved(catalogue.value.preparationOptions, spec.preparation),
  });
}

function adopt(current: Draft, spec: DataSpec & { method: string | null; options: OptionValues }) {
  reuseData(current, spec);
  current.preparation = spec.preparation;
  const method = methodById(spec.method);
  if (!method) return;
  const measured = method.measured ? method.id : null;
  Object.assign(current, { method: method.id, methodIsChosen: true, measured });
  // Columns that were left empty are answers too, which suggestions must not fill in.
  const columns = filterSpecs(method.options, (option) => option.level === 'data');
  setOptions(current, method, { ...defaultsOf(columns), ...spec.options });
}

/** Takes up the files of a spec, with how they were read, but none of its settings. */
export function reuseData(current: Draft, spec: DataSpec): void {
  const { shape, matching, addedColumns, where } = spec;
  setSources(current, {
    shape,
    ...mapInputs(spec, (input) => input),
    matching,
    addedColumns,
    where,
  });
  current.sources.matching = matching;
}

export function simulationOf(method: CatalogueMethod): Example {
  return {
    id: `simulation:${method.id}`,
    title: `Simulated data for ${method.title}`,
    description: 'Made up, with a known answer planted in it, to show what this method can find.',
    credit: '',
  };
}

/** A family's bundled data or, where it has none, simulations. */
export function examplesOf(family: FamilyInfo): Example[] {
  const bundled = catalogue.value.examples.filter((example) => example.family === family.id);
  if (bundled.length > 0) return bundled;
  return methodsOf(family)
    .slice(0, family.methodFirst ? undefined : 1)
    .map(simulationOf);
}

export async function openExample(family: FamilyInfo, example: Example): Promise<void> {
  if (openingExample.value) return;
  openingExample.value = example.id;
  const spec = await attempt(() => host.openExample({ id: example.id }));
  openingExample.value = null;
  if (!spec) return;
  const current = startWizard(family);
  adopt(current, spec);
  current.example = example;
  goTo(current, 'data');
}

/** A new draft with an analysis's settings, at the Method step. */
export function duplicateAnalysis({ spec }: AnalysisEntry): Draft | null {
  const family = familyById(methodById(spec.method)?.family);
  if (!family) {
    notify({ text: `This version has no method called "${spec.method}".`, failed: true });
    return null;
  }
  const current = startWizard(family);
  // An analysis ran with the default of whatever it does not name, whatever is suggested now.
  const defaults = defaultsOf(methodById(spec.method)?.options ?? {});
  adopt(current, { ...spec, options: { ...defaults, ...spec.options } });
  Object.assign(current, { seed: spec.seed, checks: spec.checks, technical: spec.technical ?? [] });
  goTo(current, 'method');
  return current;
}

export function openAnalysis(entry: AnalysisEntry): void {
  const current = duplicateAnalysis(entry);
  if (!current) return;
  Object.assign(current, { analysis: entry.id, ranWith: fingerprintOf(current) });
  goTo(current, hasResult(entry) ? 'results' : 'run');
}

export async function runDraft(current: Draft): Promise<void> {
  const spec = analysisSpecOf(current);
  if (!spec) return;
  const ranWith = fingerprintOf(current);
  const { id } = await host.startAnalysis(spec);
  Object.assign(current, { analysis: id, ranWith, k: undefined, methodIsChosen: true });
  goTo(current, 'run');
}
