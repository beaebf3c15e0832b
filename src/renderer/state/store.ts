import { reactive, shallowRef } from 'vue';
import type { Family, FamilyInfo } from '@core/analysis/families';
import type { AnalysisEntry, Catalogue, Progress, ProjectState } from '@main/host/api';

export type CatalogueMethod = Catalogue['methods'][number];

// `connect` fills these two before any screen is shown.
export const catalogue = shallowRef(undefined as unknown as Catalogue);
export const project = shallowRef(undefined as unknown as ProjectState);

/** By analysis id. */
export const progress = reactive(new Map<string, Progress>());
/** How far the file being read has got, or null when that is unknown. */
export const readingFraction = shallowRef<number | null>(null);

export function methodById(id: string | null): CatalogueMethod | undefined {
  return catalogue.value.methods.find((method) => method.id === id);
}

/** By rank. */
export function familyById(id: Family | undefined): FamilyInfo | undefined {
  return catalogue.value.families.find((family) => family.id === id);
}

export function methodsOf(family: FamilyInfo): CatalogueMethod[] {
  return catalogue.value.methods
    .filter((method) => method.family === family.id)
    .sort((first, second) => first.rank - second.rank);
}

export function analysisById(id: string | null): AnalysisEntry | undefined {
  return project.value.analyses.find((entry) => entry.id === id);
}

export function hasResult(entry: AnalysisEntry | undefined): boolean {
  return entry?.status === 'checking' || entry?.status === 'done';
}

export function isWorking(entry: AnalysisEntry | undefined): boolean {
  return entry?.status === 'running' || entry?.status === 'checking';
}
