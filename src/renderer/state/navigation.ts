import { ref, shallowRef } from 'vue';
import type { AnalysisSpec, FileRef, ResultRef } from '@main/host/api';

/** A fitted model, with what the form for new patients needs to know of it. */
export interface ModelToApply extends Pick<AnalysisSpec, 'method' | 'options' | 'shape' | 'where'> {
  name: string;
  source: ResultRef | FileRef;
}

export type Screen =
  | { name: 'home' | 'wizard' | 'analyses' }
  | { name: 'apply'; model: ModelToApply }
  | { name: 'compare'; results: ResultRef[] };

export const screen = shallowRef<Screen>({ name: 'home' });
export const helpIsOpen = ref(false);

export function show(next: Screen): void {
  screen.value = next;
}
