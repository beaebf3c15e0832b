import type { Matrix } from '../numeric/matrix';

type Numbers = number[] | Float64Array;

/** A result's group (from 1; 0 is grey), the nth other category (from 0), #rrggbb, or a neutral tone. */
export type Colour =
  { group: number } | { category: number } | { hex: string } | 'ink' | 'muted' | 'accent';

export interface Axis {
  label: string;
  /** Makes a category axis: coordinates are then positions in this list. */
  categories?: string[];
  log?: boolean;
  integer?: boolean;
  min?: number;
  max?: number;
  /** Runs the other way; on a y axis, the first category is then at the top. */
  reversed?: boolean;
}

interface Styled {
  /** Named layers appear in the legend; layers with one name share an entry. */
  name?: string;
  colour?: Colour;
}

export interface Box {
  position: number;
  /** Lower whisker, lower quartile, median, upper quartile, upper whisker. */
  summary: [number, number, number, number, number];
  outliers: number[];
  colour?: Colour;
}

export type Layer = Styled &
  (
    | { type: 'line'; x: Numbers; y: Numbers; step?: boolean; dashed?: boolean; markers?: boolean }
    | { type: 'band'; x: Numbers; low: Numbers; high: Numbers; step?: boolean }
    /** `ids` name samples or subjects; `labels` name anything else; `shade` colours by a number. */
    | {
        type: 'points';
        x: Numbers;
        y: Numbers;
        ids?: string[];
        labels?: string[];
        /** Prints each label beside its point, where there is room. */
        printLabels?: boolean;
        shade?: Numbers;
        /** Each dot's diameter, as a multiple of the usual one. */
        sizes?: Numbers;
        symbol?: 'dot' | 'tick';
      }
    /** Bars grow along the axis that has no categories (upwards when neither has). */
    | { type: 'bars'; positions: Numbers; values: Numbers; stacked?: boolean }
    | { type: 'boxes'; boxes: Box[] }
    /** Estimates with their intervals; on a category y axis, a forest plot. */
    | { type: 'intervals'; positions: Numbers; values: Numbers; low: Numbers; high: Numbers }
    /** One faint line per subject. Clicking one opens the method's `describeSubject`. */
    | { type: 'subjects'; lines: { id: string; x: Numbers; y: Numbers }[] }
    | { type: 'reference'; axis: 'x' | 'y'; at: number }
  );

export interface Plot {
  type: 'plot';
  /** Set when it is one of several panels. */
  title?: string;
  x: Axis;
  y: Axis;
  layers: Layer[];
  /** One unit is as long on both axes, so that distances can be read in any direction. */
  toScale?: boolean;
  /** Counts printed under the x axis, such as numbers at risk. */
  counts?: { title: string; at: number[]; rows: (Styled & { values: number[] })[] };
}

export interface Panels {
  type: 'panels';
  panels: Plot[];
}

/** A strip above a heatmap, with one value per column. */
export interface Track {
  name: string;
  values: (string | number | null)[];
  /** The values are the result's group numbers, shown with the groups' names and colours. */
  isGroups?: boolean;
  /** On the screen it is on offer, but not shown at first. */
  isOptional?: boolean;
}

/** As R's `hclust`, from 0: a child below the leaf count is a leaf in drawn order, else a merge. */
export interface Dendrogram {
  merges: { left: number; right: number; height: number }[];
}

export interface Heatmap {
  type: 'heatmap';
  /** In the order drawn. NaN is a gap. */
  values: Matrix;
  rowLabels: string[];
  columnLabels: string[];
  rowTitle: string;
  columnTitle: string;
  /** Which labels are sample or subject ids, so that an export can replace them. */
  idsOn?: 'columns' | 'rows' | 'both';
  /** `diverging` is centred on zero. Values beyond the limits take the end colours. */
  scale: { label: string; kind: 'diverging' | 'sequential'; limits?: [number, number] };
  /** Standardise each row for display. */
  scaleRows?: boolean;
  tracks?: Track[];
  /** Lines are drawn before these positions. */
  rowBreaks?: number[];
  columnBreaks?: number[];
  rowTree?: Dendrogram;
  columnTree?: Dendrogram;
  /** Print each value in its cell, for a small grid. */
  annotate?: boolean;
}

/** Samples flowing between the groups of several results. */
export interface Flow {
  type: 'flow';
  stages: string[];
  nodes: { label: string; stage: number; colour?: Colour }[];
  links: { from: number; to: number; count: number }[];
}

/** Boxes and arrows; positions run from 0 to 1, from the top left. */
export interface Diagram {
  type: 'diagram';
  nodes: { label: string; x: number; y: number; round?: boolean; colour?: Colour }[];
  edges: { from: number; to: number; label?: string; arrow?: boolean; dashed?: boolean }[];
}

export type Chart = Plot | Panels | Heatmap | Flow | Diagram;
