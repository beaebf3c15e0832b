import type { Run } from '../../analysis/run';
import { asTableData, selectSamples, type Dataset } from '../../data/dataset';
import { InputError } from '../../data/errors';
import type { Outcome } from '../../data/outcome';
import { selectTableRows } from '../../data/table';
import { counted, formatNumber } from '../../data/text';
import type { Visits } from '../../data/visits';
import { indices, median, quantile } from '../../numeric/vector';
import { positionsOf } from '../features';
import { idsOf } from '../subjects';

export interface Landmark {
  /** Counted from the landmark; unknown for those whose follow-up had ended by then. */
  outcome: Outcome;
  labels: number[];
  notes: string[];
}

const UNIT_RATIOS = [7, 12, 365.25 / 12, 365.25 / 7, 365.25];

/**
 * Follow-up time per unit of visit time. Files often count one in days and the other in years, and
 * a landmark in the wrong unit would count as at risk people who were already dead. Some subject's
 * last visit falls near the end of their follow-up, and none comes after, which gives the unit away.
 */
function timeRatio(run: Run, visits: Visits, outcome: Outcome): number {
  const reach = positionsOf(idsOf(run), visits.ids)
    .map((subject, at) => visits.times[visits.offsets[subject + 1] - 1] / outcome.values[at])
    .filter(Number.isFinite);
  const furthest = quantile(reach, 0.95);
  const ratios = [1, ...UNIT_RATIOS, ...UNIT_RATIOS.map((ratio) => 1 / ratio)];
  const fitting = ratios.find((ratio) => furthest * ratio > 0.7 && furthest * ratio < 1.05);
  if (fitting !== undefined || furthest < 1) return fitting ?? 1;
  throw new InputError(
    'time-scales-differ',
    `${visits.source}: many visits come after the end of follow-up in "${outcome.name}". The ` +
      'visit times and the follow-up time must count from the same moment, such as entry to the study.',
  );
}

function visitsUpTo(data: Dataset, visits: Visits, landmark: number): Dataset {
  const rows = [...visits.rows.filter((_, visit) => visits.times[visit] <= landmark)].sort(
    (a, b) => a - b,
  );
  if (rows.length === 0) {
    throw new InputError(
      'landmark-too-early',
      `No visit is at or before ${formatNumber(landmark)}. Choose a later landmark.`,
    );
  }
  if (data.shape === 'matrix') return selectSamples(data, rows);
  const { table } = asTableData(data);
  if (visits.wideColumns.length === 0) return { ...data, table: selectTableRows(table, rows) };
  const later = visits.wideColumns
    .filter(({ time }) => time > landmark)
    .map(({ column }) => column);
  const columns = table.columns.map((column) =>
    later.includes(column.name)
      ? { ...column, cells: column.cells.map(() => null), numbers: column.numbers.map(() => NaN) }
      : column,
  );
  return { ...data, table: { ...table, columns } };
}

/**
 * Classes from whole trajectories look ahead: only those who live long can show a long course.
 * So subjects are classified on the visits up to the landmark, and followed from there.
 */
export function fromLandmark(run: Run, visits: Visits, outcome: Outcome, given?: number): Landmark {
  const landmark = given ?? Number(median(visits.times).toPrecision(2));
  const ratio = timeRatio(run, visits, outcome);
  const early = run.method.predict?.(
    run.fit.model,
    visitsUpTo(run.data, visits, landmark),
    run.options,
  ).groups;
  const labels = positionsOf(idsOf(run), early?.ids ?? []).map((at) => early?.labels[at] ?? 0);
  const start = landmark * ratio;
  const values = outcome.values.map((time) => (time > start ? time - start : NaN));
  const ended = outcome.values.filter((time) => time <= start).length;
  const unseen = indices(labels.length).filter((at) => labels[at] === 0 && values[at] > 0).length;
  if (ended > 0 && values.every(Number.isNaN)) {
    throw new InputError(
      'landmark-too-late',
      `No one is followed beyond ${formatNumber(landmark)}. Choose an earlier landmark.`,
    );
  }
  const notes = [
    `Subjects were classified on their visits up to ${visits.timeLabel} = ${formatNumber(landmark)}` +
      `${given === undefined ? ' (the median visit time)' : ''}, and survival counts from that landmark. It leaves out ` +
      `${counted(ended, 'subject')} whose follow-up had ended by then${unseen > 0 ? ` and ${unseen} without an earlier visit` : ''}. ` +
      'The class curves themselves were estimated from all visits.',
    ratio === 1
      ? `"${outcome.name}" is taken to have the same unit and start as the visit times.`
      : `"${outcome.name}" seems to be in another unit than the visit times, so the landmark is taken as ${formatNumber(start)} on its scale. Check that this is right.`,
  ];
  return {
    outcome: { ...outcome, name: `${outcome.name} since the landmark`, values },
    labels,
    notes,
  };
}
