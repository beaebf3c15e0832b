// A mean course in words, over the times at which enough of its subjects were seen.
import { membersOf } from '@core/analysis/results';
import type { ResultTable } from '@core/analysis/sections';
import { formatNumber } from '@core/data/text';
import { measuredValues } from '@core/data/visits/measure-types';
import {
  clamp,
  extent,
  linearSpace,
  median,
  quantile,
  standardDeviation,
} from '@core/numeric/vector';
import { subjectLine, type Curve, type GroupedVisits } from './figures';

export interface Shape {
  /** Such as "falls, then returns". */
  words: string;
  /** The ends of the well-observed range, and each turn between them. */
  landmarks: { time: number; value: number }[];
}

/** A time is well observed when so many of a class were seen by then, and as many from then on. */
const WELL_OBSERVED = { subjects: 10, share: 0.1 };
/** A smaller move than this share of the measurement's spread is no rise or fall. */
const NOTABLE = 0.2;
/** A course holds level when this share of its time brings less than this share of its change. */
const LEVEL = { time: 0.4, change: 0.12 };
const POINTS = 61;

function valueAt({ times }: Curve, values: number[], time: number): number {
  const after = Math.max(
    1,
    times.findIndex((own) => own >= Math.min(time, times[times.length - 1])),
  );
  const share = clamp((time - times[after - 1]) / (times[after] - times[after - 1]) || 0, 0, 1);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

/** The places at which the values turn by more than `least`, with both ends. */
function turnsOf(values: number[], least: number): number[] {
  const turns = [0];
  let [direction, furthest] = [0, 0];
  values.forEach((value, at) => {
    const move = value - values[furthest];
    if (move * direction > 0) furthest = at;
    else if (Math.abs(move) > least) {
      if (direction !== 0) turns.push(furthest);
      [direction, furthest] = [Math.sign(move), at];
    }
  });
  return [...turns, values.length - 1];
}

function wordsFor(values: number[], turns: number[], least: number): string {
  const heights = turns.map((at) => values[at]);
  const verbs = heights.slice(1).map((height, at) => (height > heights[at] ? 'rises' : 'falls'));
  const change = Math.abs(heights[heights.length - 1] - heights[0]);
  if (verbs.length === 2 && change <= least) return `${verbs[0]}, then returns`;
  if (verbs.length > 1) return verbs.join(', then ');
  if (change <= least) return 'changes little';
  const length = Math.round(LEVEL.time * values.length);
  const isLevel = (part: number[]) => {
    const [low, high] = extent(part);
    return high - low < Math.min(LEVEL.change * change, 2 * least);
  };
  if (isLevel(values.slice(0, length))) return `holds level, then ${verbs[0]}`;
  return isLevel(values.slice(-length)) ? `${verbs[0]}, then levels off` : verbs[0];
}

/** A move must pass `notable`, and the usual half-width of the curve's band. */
export function shapeOf(curve: Curve, [from, to]: [number, number], notable: number): Shape {
  const times = linearSpace(from, to, POINTS);
  const along = (values: number[]) => times.map((time) => valueAt(curve, values, time));
  const { mean, low = mean, high = mean } = curve;
  const margins = along(high.map((value, at) => (value - low[at]) / 2));
  const [values, least] = [along(mean), Math.max(notable, median(margins))];
  const turns = turnsOf(values, least);
  const words = wordsFor(values, turns, least);
  const isUnclear =
    words === 'changes little' && Math.abs(values[POINTS - 1] - values[0]) > notable;
  return {
    words: isUnclear ? 'shows no clear change' : words,
    landmarks: turns.map((at) => ({ time: times[at], value: values[at] })),
  };
}

function wellObserved(seen: number[][], { times }: Curve): [number, number] {
  const wanted = Math.max(WELL_OBSERVED.subjects, WELL_OBSERVED.share * seen.length);
  const rank = Math.ceil(Math.min(wanted, seen.length / 3)) - 1;
  const from = seen.map((own) => own[0]).sort((a, b) => a - b)[rank];
  const to = seen.map((own) => own[own.length - 1]).sort((a, b) => b - a)[rank];
  return from < to ? [from, to] : extent(times);
}

/** One for each class's curve of this measurement. */
export function classShapes(
  { visits, groups }: GroupedVisits,
  curves: Curve[],
  measure = 0,
): Shape[] {
  const values = measuredValues(visits, measure);
  // A long tail inflates the SD, and would hide every change among the low values.
  const quartiles = quantile(values, 0.75) - quantile(values, 0.25);
  const spread = Math.min(standardDeviation(values), quartiles || Infinity);
  return curves.map((curve, at) => {
    const seen = membersOf(groups, at + 1)
      .map((subject) => subjectLine(visits, subject, measure).x)
      .filter(({ length }) => length > 0);
    return shapeOf(curve, wellObserved(seen, curve), NOTABLE * spread);
  });
}

/** Such as "28.1 at age = 70, 12.4 at 83, 27 at 95". */
export function describeLandmarks({ landmarks }: Shape, timeLabel: string): string {
  const each = landmarks.map(
    ({ time, value }, at) =>
      `${formatNumber(value)} at ${at === 0 ? `${timeLabel} = ` : ''}${formatNumber(time)}`,
  );
  return each.join(', ');
}

/** `curves` is measurements × classes. */
export function shapeTable(grouped: GroupedVisits, curves: Curve[][]): ResultTable {
  const { visits, groupName } = grouped;
  return {
    type: 'table',
    id: 'course-shapes',
    title: 'The course of each class',
    columns: ['Measurement', 'Class', 'Shape', 'Fitted mean'].map((title) => ({ title })),
    rows: curves.flatMap((own, measure) =>
      classShapes(grouped, own, measure).map((shape, at) => [
        visits.measures[measure],
        groupName(at + 1),
        shape.words,
        describeLandmarks(shape, visits.timeLabel),
      ]),
    ),
    footnotes: [
      `Described only where the class is well observed: between the times by which, and from which, a tenth of its subjects were seen (at least ${WELL_OBSERVED.subjects}, or a third of a small class). A move counts if it passes a fifth of the measurement’s spread and half the width of the band.`,
    ],
  };
}
