import type { Assessment, VerdictLevel } from '../analysis/answers';
import type { Section } from '../analysis/sections';

/** The groups' names and colours (#rrggbb), group 1 first. Missing colours come from the palette. */
export interface GroupStyle {
  names: string[];
  colours: string[];
}

/** The analyst's own wording for a figure. */
export interface FigureLabels {
  title?: string;
  x?: string;
  y?: string;
}

/** Clinical columns, with a value for each of `ids`. */
export interface Annotations {
  ids: string[];
  columns: { name: string; values: (string | number | null)[] }[];
}

export interface Verdict {
  level: VerdictLevel;
  /** Absent for checks that an early version saved, which are shown as they were. */
  assessment?: Assessment;
  reasons: string[];
  advice: string[];
}

/** All that is said of one result. The results screen shows it, and every export is written from it. */
export interface ReportDocument {
  title: string;
  /** The method and the data in a line. */
  subtitle: string;
  finding: string;
  /** Null for an application of a saved model. */
  verdict: Verdict | null;
  warnings: string[];
  /** The analyst's own. */
  notes: string;
  sections: Section[];
  groupStyle: GroupStyle;
  /** By figure id. */
  figureLabels: Record<string, FigureLabels>;
  /** Paragraphs for a paper's Methods section. */
  methods: string[];
  references: string[];
  /** The text of recipe.json. */
  recipe: string;
  /** Every sample or subject id in the data, so that an export can replace them by numbers. */
  subjectIds: string[];
}

/** The narrowest and the widest that a figure can be exported, in millimetres. */
export const FIGURE_WIDTHS = { min: 50, max: 300 };

export type ExportRequest = {
  maskIds?: boolean;
  /** The columns that the analyst has added on screen to the figure named by `blockId`. */
  annotations?: Annotations;
} & (
  | { format: 'html' | 'xlsx' }
  | { format: 'pdf' | 'docx'; paper: 'A4' | 'Letter' }
  /** A table, or a figure's data. */
  | { format: 'csv'; blockId: string }
  | { format: 'svg' | 'png'; blockId: string; widthMm: number; dpi: 300 | 600 }
  /** A zip of every figure (SVG, PNG and data) and every table. */
  | { format: 'figures'; widthMm: number; dpi: 300 | 600 }
);
