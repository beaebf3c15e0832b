import type { Block, Cell } from '../../../analysis/sections';
import type { Table } from '../../../data/table';
import type { GroupedOutcome } from '../../outcomes';
import type { ComparisonOptions } from './options';

/** Those with both a group and an outcome. */
export interface Compared extends GroupedOutcome {
  /** What the ids of its blocks start with. */
  id: string;
  /** A row for each of them. */
  table: Table | null;
  options: ComparisonOptions;
}

/** A line of outcomes.csv. */
export interface Finding {
  measure: string;
  model?: string;
  term: string;
  time?: number;
  estimate?: number | null;
  low?: number | null;
  high?: number | null;
  p?: number;
  subjects?: number;
  isFirth?: boolean;
}

/** What is shown, and the same numbers for a program to read. */
export interface Part {
  blocks: Block[];
  findings: Finding[];
}

export function joinParts(...parts: Partial<Part>[]): Part {
  return {
    blocks: parts.flatMap(({ blocks = [] }) => blocks),
    findings: parts.flatMap(({ findings = [] }) => findings),
  };
}

export function findingRows(findings: Finding[]): Cell[][] {
  return [
    ['measure', 'model', 'term', 'time', 'estimate', 'lower', 'upper', 'p', 'n', 'correction'],
    ...findings.map(({ measure, model, term, time, estimate, low, high, p, subjects, isFirth }) =>
      [measure, model, term, time, estimate, low, high, p, subjects, isFirth ? 'Firth' : null].map(
        (cell) => cell ?? null,
      ),
    ),
  ];
}
