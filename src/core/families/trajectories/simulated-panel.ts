import { numberColumn, tableOf, textColumn } from '@core/data/table';
import { indices } from '@core/numeric/vector';
import type { Simulation } from '@core/analysis/method';

export interface PanelDesign {
  ids: string[];
  measures: string[];
  times: number[];
  /** NaN is a gap. */
  valueAt(subject: number, measure: number, point: number): number;
}

/** A table with a row for every subject and time, and a column for every measure. */
export function simulatedPanel(design: PanelDesign): Pick<Simulation, 'data' | 'options'> {
  const { ids, measures, times } = design;
  const visits = indices(ids.length).flatMap((subject) =>
    times.map((time, point) => ({ subject, time, point })),
  );
  const subjectOfVisit = visits.map(({ subject }) => ids[subject]);
  const timeOfVisit = visits.map(({ time }) => time);
  const measured = measures.map((name, measure) => {
    const values = visits.map(({ subject, point }) => design.valueAt(subject, measure, point));
    return numberColumn(name, values);
  });
  const columns = [textColumn('id', subjectOfVisit), numberColumn('time', timeOfVisit)];
  return {
    data: {
      shape: 'table',
      table: tableOf('simulated.csv', [...columns, ...measured]),
      clinical: null,
    },
    options: { subject: 'id', time: 'time', value: measures },
  };
}
