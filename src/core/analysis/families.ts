import type { Shape } from '../data/dataset';

export type Family = 'biclustering' | 'trajectories' | 'subtyping' | 'grouping' | 'study-tools';

export interface FamilyInfo {
  id: Family;
  title: string;
  question: string;
  /** What to bring. */
  needs: string;
  /** What its wizard reads a file as, unless the analyst says otherwise. */
  shape: Shape;
  /** Its methods take such different data that the wizard asks for the method first. */
  methodFirst?: boolean;
  /** Its methods model raw measurements, so no preparation is suggested. */
  takesRawValues?: boolean;
  /** Its groups come from visits over time, so survival is compared from a landmark. */
  groupsByCourse?: boolean;
  /** Its methods need an outcome, and this family is offered to an analyst who has none. */
  withoutOutcome?: Family;
}

export const families: FamilyInfo[] = [
  {
    id: 'biclustering',
    title: 'Biclusters',
    question: 'Which genes act together in only some of my samples?',
    needs: 'An expression matrix and, if you have one, a sample sheet.',
    shape: 'matrix',
  },
  {
    id: 'trajectories',
    title: 'Patient trajectories',
    question: 'Do my patients follow different courses over time?',
    needs:
      'A table of visits with a patient, a time and a measurement, or a matrix and its sample sheet.',
    shape: 'table',
    groupsByCourse: true,
  },
  {
    id: 'subtyping',
    title: 'Outcome-guided subtypes',
    question: 'Which molecular subtypes differ in survival or another outcome?',
    needs: 'An expression matrix and a clinical table with the outcome.',
    shape: 'matrix',
    withoutOutcome: 'grouping',
  },
  {
    id: 'grouping',
    title: 'Group and map samples',
    question: 'Do my samples form groups?',
    needs: 'A matrix of measurements and, if you have one, a sample sheet.',
    shape: 'matrix',
  },
  {
    id: 'study-tools',
    title: 'Study tools',
    question: 'Protein ratios, noisy biomarkers, latent traits and event sequences.',
    needs: 'A table; each tool says which columns.',
    shape: 'table',
    methodFirst: true,
    takesRawValues: true,
  },
];
