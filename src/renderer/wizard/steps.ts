import type { FamilyInfo } from '@core/analysis/families';

export const STEP_TITLES = {
  tool: 'Tool',
  data: 'Data',
  check: 'Check',
  prepare: 'Prepare',
  method: 'Method',
  run: 'Run',
  results: 'Results',
  export: 'Export',
};

export type Step = keyof typeof STEP_TITLES;

const ALL_STEPS = Object.keys(STEP_TITLES) as Step[];

export function stepsOf(family: FamilyInfo): Step[] {
  return ALL_STEPS.filter((step) => step !== 'tool' || family.methodFirst);
}

export function comesAfter(step: Step, other: Step): boolean {
  return ALL_STEPS.indexOf(step) > ALL_STEPS.indexOf(other);
}
