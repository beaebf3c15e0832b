// What is said of a time to an event without a model: follow-up, curves and shares at chosen times.
import { roundTimes, survivalPlot } from '../../../analysis/blocks/survival-figure';
import type { Layer, Plot } from '../../../analysis/figures';
import { paragraph, type Block } from '../../../analysis/sections';
import { formatNumber, statePValue } from '../../../data/text';
import {
  cumulativeIncidence,
  grayTest,
  type CompetingFollowUp,
} from '../../../models/survival/competing';
import { isLater } from '../../../models/survival/follow-up';
import { kaplanMeier, medianFollowUp, stepAt } from '../../../models/survival/kaplan-meier';
import { extent, sum } from '../../../numeric/vector';
import { asCompeting, splitByGroup } from '../../outcomes';
import { chosenTimes } from './options';
import type { Compared, Part } from './parts';

export const hasCompeting = ({ outcome }: Compared): boolean =>
  outcome.kind === 'survival' && outcome.competing !== undefined;

const swapped = ({ times, events, competing }: CompetingFollowUp): CompetingFollowUp => ({
  times,
  events: competing,
  competing: events,
});

export function followUpPart({ outcome }: Compared): Part {
  const { times, events, competing } = asCompeting(outcome);
  const ended = Array.from(events, (event, at) => event + competing[at]);
  const { median, low, high } = medianFollowUp({ times, events: ended });
  const limits =
    low !== null && high !== null
      ? `95% interval ${formatNumber(low)} to ${formatNumber(high)}; `
      : '';
  const text =
    median === null
      ? 'The median follow-up cannot be estimated, as too few subjects were censored.'
      : `The median follow-up is ${formatNumber(median)}, in the unit of "${outcome.name}" (${limits}reverse Kaplan–Meier).`;
  return {
    blocks: [paragraph(text)],
    findings: [
      {
        measure: 'median follow-up',
        term: 'Everyone',
        estimate: median,
        low,
        high,
        subjects: times.length,
      },
    ],
  };
}

/** Survival or, with competing events, incidence. `isSettled`: no one is left to change it. */
function shareSteps(followUp: CompetingFollowUp, isIncidence: boolean) {
  const { times, events, competing } = followUp;
  const anyEnd = kaplanMeier({
    times,
    events: Array.from(events, (event, at) => event + competing[at]),
  });
  const steps: Record<'time' | 'share' | 'low' | 'high', number>[] = isIncidence
    ? cumulativeIncidence(followUp).map((step) => ({ ...step, share: step.incidence }))
    : anyEnd.map((step) => ({ ...step, share: step.survival }));
  return { steps, isSettled: anyEnd[anyEnd.length - 1].survival === 0 };
}

export function atTimesPart(compared: Compared): Partial<Part> {
  const { outcome, options } = compared;
  const chosen = chosenTimes(options);
  const times = chosen.length > 0 ? chosen : roundTimes(extent(outcome.values)[1]).slice(1);
  if (times.length === 0) return {};
  const isIncidence = hasCompeting(compared);
  const measure = isIncidence ? 'Cumulative incidence' : 'Survival';
  const findings = splitByGroup(compared).flatMap(({ name, own }) => {
    const { steps, isSettled } = shareSteps(asCompeting(own), isIncidence);
    return times.map((time) => {
      const subjects = own.values.filter((followed) => !isLater(time, followed)).length;
      const step = stepAt(steps, time);
      const estimate = subjects > 0 || isSettled ? (step?.share ?? +!isIncidence) : null;
      const limits = estimate !== null && estimate > 0 && estimate < 1 ? step : undefined;
      const [low, high] = [limits?.low ?? null, limits?.high ?? null];
      return { measure: measure.toLowerCase(), term: name, time, estimate, low, high, subjects };
    });
  });
  const table: Block = {
    type: 'table',
    id: `${compared.id}-at-times`,
    title: `${measure} at ${chosen.length > 0 ? 'chosen' : 'round'} times`,
    columns: [
      { title: 'Group' },
      { title: 'Time', format: 'number' },
      { title: 'At risk', format: 'integer' },
      ...[measure, 'Lower 95%', 'Upper 95%'].map((title) => ({
        title,
        format: 'percent' as const,
        decimals: 1,
      })),
    ],
    rows: findings.map(({ term, time, subjects, estimate, low, high }) => [
      term,
      time,
      subjects,
      estimate,
      low,
      high,
    ]),
    footnotes: [
      `${isIncidence ? 'Aalen–Johansen' : 'Kaplan–Meier'} estimates, at times in the unit of "${outcome.name}". There is no estimate beyond a group’s follow-up, and no interval at 0% or 100%.`,
    ],
  };
  return { blocks: [table], findings };
}

function incidencePlot(compared: Compared, title: string, pick: typeof swapped): Plot {
  const { outcome } = compared;
  const layers = splitByGroup(compared).flatMap(({ name, colour, own }): Layer[] => {
    const steps = cumulativeIncidence(pick(asCompeting(own)));
    const curve = (key: 'time' | 'incidence' | 'low' | 'high') => [
      0,
      ...steps.map((step) => step[key]),
    ];
    const shared = { name, colour, step: true, x: curve('time') };
    return [
      { type: 'band', ...shared, low: curve('low'), high: curve('high') },
      { type: 'line', ...shared, y: curve('incidence') },
    ];
  });
  const frame = survivalPlot({ ...compared, ...asCompeting(outcome), timeLabel: outcome.name });
  return { ...frame, title, y: { ...frame.y, label: 'Cumulative incidence' }, layers };
}

/** In place of Kaplan–Meier curves, which would overstate how many have the event. */
export function incidencePart(compared: Compared, title: string, isTested: boolean): Part {
  const kinds = [
    { term: 'The event', pick: (same: CompetingFollowUp) => same },
    { term: 'Competing events', pick: swapped },
  ];
  const tests = kinds
    .filter(() => isTested)
    .map(({ term, pick }) => ({
      term,
      ...grayTest(pick(asCompeting(compared.outcome)), compared.labels),
    }))
    .filter(({ degrees, p }) => degrees > 0 && Number.isFinite(p));
  const stated = tests.map(
    ({ term, p }) => `Gray’s test for ${term.toLowerCase()}: ${statePValue(p)}.`,
  );
  const figure: Block = {
    type: 'figure',
    id: compared.id,
    title,
    caption: [
      'Cumulative incidence (Aalen–Johansen) with 95% bands.',
      ...(isTested ? stated : ['Descriptive only.']),
    ].join(' '),
    chart: {
      type: 'panels',
      panels: kinds.map(({ term, pick }) => incidencePlot(compared, term, pick)),
    },
  };
  const table: Block = {
    type: 'table',
    id: `${compared.id}-summary`,
    title: `${title}: summary`,
    columns: [
      { title: 'Group' },
      ...['Members', 'Events', 'Competing events'].map((title) => ({
        title,
        format: 'integer' as const,
      })),
    ],
    rows: splitByGroup(compared).map(({ name, own }) => {
      const { times, events, competing } = asCompeting(own);
      return [name, times.length, sum(events), sum(competing)];
    }),
    footnotes: stated,
  };
  return {
    blocks: [figure, table],
    findings: tests.map(({ term, p }) => ({ measure: 'Gray test', term, p })),
  };
}

/** The event's incidence alone, for one of several panels. */
export const eventIncidencePlot = (compared: Compared): Plot =>
  incidencePlot(compared, '', (same) => same);
