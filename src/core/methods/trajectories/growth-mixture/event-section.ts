import { membersOf } from '@core/analysis/results';
import { paragraph, type Figure, type ResultTable, type Section } from '@core/analysis/sections';
import { curveLayers } from '@core/families/trajectories/figures';
import { indices } from '@core/numeric/vector';
import { describeHazards, type Result } from './wording';

/** The joint model's chance of each event, by class. Empty without an event. */
export function eventSection(result: Result): Section[] {
  const { fit, input, options, groupName } = result;
  const { endings } = input;
  if (!endings || !fit.details.incidence) return [];
  const { names, causes, timeLabel } = endings;
  const notes = [
    options.entry !== null && ' It is counted from the earliest entry.',
    options.eventCovariates.length > 0 && ' Covariates are at their means.',
  ].filter(Boolean);
  const figures = fit.details.incidence.map((curves, cause): Figure => ({
    type: 'figure',
    id: `incidence-${cause + 1}`,
    title: `Chance of ${names[cause]}`,
    caption: `The fitted cumulative chance of ${names[cause]} in each class, with pointwise 95% confidence bands where they can be given.${notes.join('')}`,
    chart: {
      type: 'plot',
      x: { label: timeLabel },
      y: { label: 'Cumulative chance', min: 0, max: 1 },
      layers: curves.flatMap((curve, at) => curveLayers(curve, at + 1, groupName(at + 1))),
    },
  }));
  const table: ResultTable = {
    type: 'table',
    id: 'events-by-class',
    title: 'Events, by assigned class',
    columns: [
      { title: 'Class' },
      ...['Subjects', ...names].map((title) => ({ title, format: 'integer' as const })),
    ],
    rows: indices(fit.k).map((group) => {
      const members = membersOf(fit.groups, group + 1);
      const events = names.map(
        (_, cause) => members.filter((at) => causes[at] === cause + 1).length,
      );
      return [groupName(group + 1), members.length, ...events];
    }),
  };
  const caution = paragraph(
    'The event helped to place each subject, so the classes are bound to differ in it. These curves describe the classes; they do not show how well the visits alone predict the event. For that, apply the model to other patients.',
    'note',
  );
  const blocks = [
    paragraph(describeHazards(result)),
    ...figures,
    table,
    ...(fit.k > 1 ? [caution] : []),
  ];
  return [{ id: 'event', title: 'The event', blocks }];
}
