import { counted, formatCount, formatNumber, formatPercent } from '@core/data/text';
import { visitsOf, type Visits } from '@core/data/visits';
import { extent, indices, linearSpace, median } from '@core/numeric/vector';
import type { Layer, Plot } from '@core/analysis/figures';
import { groupSizes, membersOf, type Groups } from '@core/analysis/results';
import { paragraph, type Block, type Figure, type Section } from '@core/analysis/sections';

/** More lines than this hide one another, and make reports heavy. */
const MAX_LINES = 400;
const MAX_PREVIEWED_MEASURES = 6;

export interface Curve {
  times: number[];
  mean: number[];
  /** A pointwise 95% band, where one can be given. */
  low?: number[];
  high?: number[];
}

/** An even spread through the list, the same every time. */
function thinned(subjects: number[], limit: number): number[] {
  if (subjects.length <= limit) return subjects;
  return linearSpace(0, subjects.length - 1, limit).map((at) => subjects[Math.round(at)]);
}

export function subjectLine(
  visits: Visits,
  subject: number,
  measure = 0,
): { id: string; x: number[]; y: number[] } {
  const valueAt = (visit: number) => visits.values.values[visit * visits.values.columns + measure];
  const seen = visitsOf(visits, subject).filter((visit) => !Number.isNaN(valueAt(visit)));
  return {
    id: visits.ids[subject],
    x: seen.map((visit) => visits.times[visit]),
    y: seen.map(valueAt),
  };
}

export function trajectoryPlot(visits: Visits, layers: Layer[], measure = 0): Plot {
  return {
    type: 'plot',
    x: { label: visits.timeLabel },
    y: { label: visits.measures[measure] },
    layers,
  };
}

function linesNote(drawn: number, total: number): string {
  const note = 'Each faint line is one subject';
  if (drawn === total) return `${note}.`;
  return `${note}; ${formatCount(drawn)} of the ${formatCount(total)} are drawn, spread evenly through the ids.`;
}

export function curveLayers(
  { times, mean, low, high }: Curve,
  group: number,
  name: string,
): Layer[] {
  const style = { name, colour: { group } };
  const line: Layer = { type: 'line', x: times, y: mean, ...style };
  return low && high ? [{ type: 'band', x: times, low, high, ...style }, line] : [line];
}

export function visitCounts({ offsets, ids }: Visits): number[] {
  return ids.map((_, subject) => offsets[subject + 1] - offsets[subject]);
}

export function describeVisits(visits: Visits): string {
  const counts = visitCounts(visits);
  const single = counts.filter((count) => count === 1).length;
  const span = (values: ArrayLike<number>) =>
    extent(values)
      .map((end) => formatNumber(end))
      .join(' to ');
  return (
    `${counted(visits.ids.length, 'subject')} with ${counted(visits.times.length, 'visit')} ` +
    `(median ${median(counts)} each, range ${span(counts)}), at times from ${span(visits.times)}.` +
    (single > 0 ? ` Kept ${counted(single, 'subject')} with a single visit.` : '')
  );
}

export function excludedRowBlocks({ excluded }: Visits): Block[] {
  if (excluded.length === 0) return [paragraph('No row was left out.')];
  return [
    {
      type: 'table',
      id: 'excluded-rows',
      title: 'Rows left out',
      columns: [
        { title: 'Line', format: 'integer' },
        { title: 'Subject', format: 'id' },
        { title: 'Reason' },
      ],
      rows: excluded.map(({ line, subject, reason }) => [line, subject, reason]),
    },
  ];
}

/** The raw trajectories and the rows left out, for a method's `preview`. */
export function previewVisits(visits: Visits): Section[] {
  const drawn = thinned(indices(visits.ids.length), MAX_LINES);
  const panels = visits.measures.slice(0, MAX_PREVIEWED_MEASURES).map((_, measure) => {
    const lines = drawn.map((subject) => subjectLine(visits, subject, measure));
    return trajectoryPlot(visits, [{ type: 'subjects', lines, colour: 'muted' }], measure);
  });
  const more = visits.measures.length > panels.length;
  const blocks: Block[] = [
    paragraph(describeVisits(visits)),
    {
      type: 'figure',
      id: 'raw-trajectories',
      title: 'Trajectories as measured',
      caption:
        linesNote(drawn.length, visits.ids.length) +
        (more
          ? ` The first ${panels.length} of ${formatCount(visits.measures.length)} measurements are shown.`
          : ''),
      chart: panels.length === 1 ? panels[0] : { type: 'panels', panels },
    },
  ];
  if (visits.wideColumns.length > 0) {
    blocks.push({
      type: 'table',
      id: 'column-times',
      title: 'Times read from the column names',
      columns: [{ title: 'Column' }, { title: visits.timeLabel }],
      rows: visits.wideColumns.map(({ column, time }) => [column, formatNumber(time, 6)]),
    });
  }
  if (visits.visitLabels) {
    blocks.push({
      type: 'table',
      id: 'label-times',
      title: 'Times read from the visit labels',
      columns: [{ title: 'Label' }, { title: visits.timeLabel }],
      rows: visits.visitLabels.map(([label, time]) => [label, formatNumber(time, 6)]),
    });
  }
  return [
    { id: 'raw-trajectories', title: 'Trajectories', blocks },
    { id: 'excluded-rows', title: 'Rows left out', blocks: excludedRowBlocks(visits) },
  ];
}

/** `groups` is in the order of `visits.ids`. */
export interface GroupedVisits {
  visits: Visits;
  groups: Groups;
  groupName(group: number): string;
}

/** The mean curves over the subjects' own lines: all together and, for several groups, one by one. */
export function meanCurveFigures(
  { visits, groups, groupName }: GroupedVisits,
  curves: Curve[],
  { measure = 0, note = '', bandKind = 'confidence' } = {},
): Figure[] {
  const total = visits.ids.length;
  const sizes = groupSizes(groups);
  const parts = curves.map((curve, at) => {
    // A small group keeps enough lines to be seen beside a large one.
    const limit = Math.max(30, Math.ceil((MAX_LINES * sizes[at]) / total));
    const drawn = thinned(membersOf(groups, at + 1), limit);
    const lines = drawn.map((subject) => subjectLine(visits, subject, measure));
    const name = `${groupName(at + 1)} (n = ${formatCount(sizes[at])})`;
    const subjects: Layer = { type: 'subjects', lines, colour: { group: at + 1 } };
    return { name, lines, subjects, curve: curveLayers(curve, at + 1, name) };
  });
  const lines = parts.flatMap((part) => part.lines);
  const bands = curves.some(({ low }) => low) ? `, with pointwise 95% ${bandKind} bands` : '';
  const caption =
    `Fitted mean of ${visits.measures[measure]}${bands}. ${linesNote(lines.length, total)} ${note}`.trim();
  const suffix = measure > 0 ? `-${measure + 1}` : '';
  const layers = [...parts.map((part) => part.subjects), ...parts.flatMap((part) => part.curve)];
  const together: Figure = {
    type: 'figure',
    id: `mean-curves${suffix}`,
    title: 'Mean trajectories',
    caption,
    chart: trajectoryPlot(visits, layers, measure),
  };
  if (curves.length === 1) return [together];
  // Common limits make the panels comparable.
  const [min, max] = extent([
    ...lines.flatMap(({ y }) => y),
    ...curves.flatMap(({ mean }) => mean),
  ]);
  const [from, to] = extent(visits.times);
  const panels = parts.map(({ name, subjects, curve }): Plot => ({
    type: 'plot',
    title: name,
    x: { label: visits.timeLabel, min: from, max: to },
    y: { label: visits.measures[measure], min, max },
    layers: [subjects, ...curve],
  }));
  const chart = { type: 'panels', panels } as const;
  return [
    together,
    {
      type: 'figure',
      id: `curves-by-group${suffix}`,
      title: 'Trajectories, group by group',
      caption,
      chart,
    },
  ];
}

/** One subject's visits beside the groups' curves, for `describeSubject`. */
export function subjectSection(
  { visits, groups, groupName }: GroupedVisits,
  id: string,
  curves: Curve[],
  { own, measure = 0 }: { own?: Curve; measure?: number } = {},
): Section {
  const section = { id: 'subject', title: 'One subject' };
  const subject = visits.ids.indexOf(id);
  if (subject < 0)
    return { ...section, blocks: [paragraph('This subject was not in the analysis.')] };
  const { x, y } = subjectLine(visits, subject, measure);
  const layers = curves.flatMap(({ times, mean }, at) =>
    curveLayers({ times, mean }, at + 1, groupName(at + 1)),
  );
  if (own)
    layers.push({
      type: 'line',
      x: own.times,
      y: own.mean,
      name: 'Own fitted curve',
      colour: 'ink',
      dashed: true,
    });
  layers.push({ type: 'points', x, y, name: 'Visits', colour: 'ink' });
  const { columns, values } = groups.probabilities;
  const chances = indices(columns).map(
    (at) => `${groupName(at + 1)} ${formatPercent(values[subject * columns + at])}`,
  );
  return {
    ...section,
    blocks: [
      paragraph(
        `From ${counted(x.length, 'visit')}, the probabilities of membership are: ${chances.join(', ')}.`,
      ),
      {
        type: 'figure',
        id: 'subject-curve',
        title: 'This subject’s course',
        caption: `The subject’s visits${own ? ' and own fitted curve' : ''}, beside the mean trajectories.`,
        chart: trajectoryPlot(visits, layers, measure),
      },
    ],
  };
}
