import type { OptionValues } from '../data/options';
import { matrixOf, rowOf, type Matrix } from '../numeric/matrix';
import { argMax, indices } from '../numeric/vector';
import type { SearchDescription } from './search/description';

export interface Groups {
  /** Samples or subjects. */
  ids: string[];
  /** What an id names when it is neither, such as "code". Such ids are not masked or looked up. */
  memberNoun?: string;
  /** From 1; 0 is unassigned. */
  labels: number[];
  /** ids × groups. */
  probabilities: Matrix;
  /** They were cut from one continuous score, so predicting well does not show them to be distinct. */
  areRanges?: boolean;
  /** Further columns of assignments.csv, such as `groupFromGenes` or `predicted`; null is a gap. */
  extra?: Record<string, (number | string | null)[]>;
}

export interface Scored {
  id: string;
  score: number;
  /** A feature's gene symbol, added when the result is shown. */
  symbol?: string;
}

/** Members come strongest first. */
export interface Bicluster {
  features: Scored[];
  samples: Scored[];
  /** What the list is ranked by. */
  strength: { label: string; value: number };
}

export interface SampleMap {
  ids: string[];
  axes: string[];
  /** ids × axes. */
  coordinates: Matrix;
}

export interface Estimate {
  name: string;
  value: number;
  /** A 95% interval, where one can be given. */
  interval: [number, number] | null;
}

/** One group's mean course of one measurement, on that measurement's own scale. */
export interface GroupCurve {
  /** From 1. */
  group: number;
  measurement: string;
  times: number[];
  mean: number[];
  /** A pointwise 95% band, where one can be given. */
  low?: number[];
  high?: number[];
}

/** A further CSV file of a result, whose first column holds sample or subject ids. */
export interface SubjectFile {
  /** Such as "paths.csv". */
  name: string;
  columns: string[];
  rows: [id: string, ...cells: (string | number | null)[]][];
}

/** The answer of an analyst who cannot label a sample. */
export const CANNOT_TELL = '?';

/** Names the options that hold the replies so far, and the limits that end the questions. */
export type Interview<Option extends string = string> = Record<
  'samples' | 'answers' | 'mostQuestions' | 'spotChecks',
  Option
>;

/** A fit that waits for the analyst to label a sample. The screen fits again with the reply. */
export interface Question {
  sample: string;
  /** The labels given so far. */
  choices: string[];
  answeredSamples: string[];
  answers: string[];
  /** How many of the answers were to questions, and not to spot checks. */
  asked: number;
}

/** What a fit can find. Each kind of fit below promises one of these, and may add others. */
export interface Findings {
  groups: Groups;
  /** Strongest first. */
  biclusters: Bicluster[];
  /** The selected features, strongest first. */
  features: Scored[];
  map: SampleMap;
  estimates: Estimate[];
  curves: GroupCurve[];
}

/** A fit of any kind. Plain data only, and no NaN: it crosses processes and is saved. */
export interface Fit<Model = unknown, Details = unknown> extends Partial<Findings> {
  /** The number of groups, biclusters or components in this result. */
  k: number;
  converged: boolean;
  logLikelihood?: number;
  /** Lower is better. */
  bic?: number;
  warnings: string[];
  /** Names that the data give the groups; '' where they give none. */
  groupNames?: string[];
  question?: Question;
  /** What the fit looked up and the recipe should keep, such as the answers from a column. */
  settledOptions?: OptionValues;
  files?: SubjectFile[];
  /** Added to summary.json, such as `startsAtBest` or the chosen penalty. */
  summary?: Record<string, number | string | boolean>;
  /** What `predict` needs. It is saved as model.json, so it should hold no one's own data. */
  model: Model;
  /** What the method's own sections need. */
  details: Details;
  /** How K was chosen, when it was searched for. */
  search?: SearchDescription;
  /** The fits for the other values of K that were tried, which the analyst can switch to. */
  alternatives?: this[];
}

export type GroupFit<Model = unknown, Details = unknown> = Fit<Model, Details> & Has<'groups'>;
export type BiclusterFit<Model = unknown, Details = unknown> = Fit<Model, Details> &
  Has<'biclusters'>;
export type MapFit<Model = unknown, Details = unknown> = Fit<Model, Details> & Has<'map'>;
export type EstimateFit<Model = unknown, Details = unknown> = Fit<Model, Details> &
  Has<'estimates'>;
/** Promises a further finding: `GroupFit<Model, Details> & Has<'features'>`. */
export type Has<Name extends keyof Findings> = Pick<Findings, Name>;

export interface Prediction {
  groups?: Groups;
  map?: SampleMap;
  files?: SubjectFile[];
  warnings: string[];
}

/** Sorts in place. */
export function highestFirst(members: Scored[]): Scored[] {
  return members.sort((first, second) => second.score - first.score);
}

/** Sorts in place, whatever the sign. */
export function strongestFirst(members: Scored[]): Scored[] {
  return members.sort((first, second) => Math.abs(second.score) - Math.abs(first.score));
}

/** Puts each id in its most probable group. */
export function groupsFromProbabilities(ids: string[], probabilities: Matrix): Groups {
  return { ids, labels: ids.map((_, row) => argMax(rowOf(probabilities, row)) + 1), probabilities };
}

/** For methods that give no probabilities; `labels` count from 1. */
export function groupsFromLabels(ids: string[], labels: number[], k: number): Groups {
  const probabilities = matrixOf(ids.length, k, (row, group) => +(labels[row] === group + 1));
  return { ids, labels, probabilities };
}

/** Group 1's size comes first. */
export function groupSizes({ labels, probabilities }: Groups): number[] {
  const sizes = new Array<number>(probabilities.columns).fill(0);
  for (const label of labels) if (label > 0) sizes[label - 1]++;
  return sizes;
}

/** The positions of one group's members. Group 0 holds the unassigned. */
export function membersOf({ labels }: Pick<Groups, 'labels'>, group: number): number[] {
  return indices(labels.length).filter((member) => labels[member] === group);
}
