import { groupsFromProbabilities, type Groups, type Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { counted, formatNumber } from '@core/data/text';
import {
  readVisits,
  selectMeasures,
  selectSubjects,
  visitTable,
  type Visits,
} from '@core/data/visits';
import { measuredValues, withYesNoAsNumbers } from '@core/data/visits/measure-types';
import { extrapolationWarnings } from '@core/families/trajectories/covariate-classes';
import type { Curve } from '@core/families/trajectories/figures';
import { likeliestEffects } from '@core/models/latent-class/draw';
import {
  expectationOf,
  latentMoments,
  loadingsOf,
  rangeOf,
} from '@core/models/latent-class/expected';
import { HazardPart } from '@core/models/latent-class/hazard-part';
import { Likelihood } from '@core/models/latent-class/likelihood';
import type { Problem } from '@core/models/latent-class/problem';
import { cellOf, rowOf } from '@core/numeric/matrix';
import { dot, extent, linearSpace, sum } from '@core/numeric/vector';
import {
  designRow,
  problemOf,
  structureOf,
  type Design,
  type EventDesign,
  type GrowthModel,
} from './design';
import { lastVisitTimes, selectEndings, type Endings } from './endings';
import { requireExposure } from './input';
import { requireKind } from './measurements';
import type { Options } from './options';

function readNewVisits(
  { codings, measures = [] }: Design,
  given: Dataset,
  options: Options,
): Visits {
  const data = withYesNoAsNumbers(given, options.value);
  const read = readVisits(data, options, {
    codings,
    ...(measures.length > 1 && { severalMeasures: 'any' }),
  });
  const visits =
    measures.length > 1
      ? selectMeasures(
          read,
          measures.map(({ name }) => name),
        )
      : read;
  const table = visitTable(data, visits.usedColumns[0]);
  requireExposure(table, visits, options.exposure);
  const warnings = measures.flatMap(({ name, kind, scale }, measure) => {
    const levels = 'levels' in scale ? scale.levels : null;
    requireKind(
      table,
      visits,
      measure,
      kind,
      { levels, floor: 'floor' in scale ? scale.floor : null },
      true,
    );
    const [low, high] = rangeOf(scale);
    const outside = measuredValues(visits, measure).filter(
      (value) => value < low || value > high,
    ).length;
    if (outside === 0) return [];
    return `"${name}" is outside the model’s range (${formatNumber(low)} to ${formatNumber(high)}) at ${counted(outside, 'visit')}, and was taken to be at the nearer end.`;
  });
  return { ...visits, warnings: [...visits.warnings, ...warnings] };
}

/** All that a new patient's visits say of the event: it had not come by the last of them. */
function aliveAtLastVisit(visits: Visits, events: EventDesign | undefined) {
  const exits = Float64Array.from(lastVisitTimes(visits), (time) =>
    Math.max(0, time * (events?.clock ?? 0)),
  );
  return { entries: exits.map(() => 0), exits, causes: new Uint8Array(exits.length) };
}

function risksOf(
  { structure, followUp }: Problem,
  { classes }: GrowthModel,
  events: EventDesign,
  { probabilities }: Groups,
  horizon: number,
): Pick<Groups, 'extra'> & { warnings: string[] } {
  if (!followUp || events.clock === null) {
    const warning = `No risks are given, because the model does not know how "${events.timeLabel}" relates to the times of the visits. Fit it again with the follow-up units.`;
    return { warnings: [warning] };
  }
  const hazards = classes.map((row) => {
    const hazard = new HazardPart(structure, followUp);
    hazard.set(row);
    return hazard;
  });
  const from = Array.from(followUp.exits);
  const risks = events.names.map((name, cause): [string, number[]] => [
    cause === 0 ? 'risk' : `risk of ${name}`,
    from.map((time, subject) => {
      const own = hazards.map(
        (one) => one.incidence(subject, cause, time, [time + horizon / events.unit])[0],
      );
      return dot(own, rowOf(probabilities, subject));
    }),
  ]);
  const riskFrom = from.map((time) => Number((time * events.unit).toPrecision(12)));
  const riskTo = riskFrom.map((time) => Number((time + horizon).toPrecision(12)));
  const beyond = riskTo.filter((time) => time > events.span[1]).length;
  const warnings = [
    `The risk is that of ${events.names[0]} within ${formatNumber(horizon)} (in the units of "${events.timeLabel}") after each subject’s last visit, for a subject who was free of it then.`,
    events.isClockDoubtful &&
      `These risks hold only if "${events.timeLabel}" is counted from the same origin as the visits’ times, which the fitted data left in doubt.`,
    beyond > 0 &&
      `For ${counted(beyond, 'subject')} that reaches beyond the longest follow-up that was fitted, ${formatNumber(events.span[1])}, so the hazard had to be extended.`,
  ].filter((warning) => warning !== false);
  return { extra: { ...Object.fromEntries(risks), riskFrom, riskTo }, warnings };
}

export function predictClasses(model: GrowthModel, data: Dataset, options: Options): Prediction {
  const { design, classes, timeRange } = model;
  const { events } = design;
  const visits = readNewVisits(design, data, options);
  const problem = problemOf({ visits, endings: aliveAtLastVisit(visits, events) }, design);
  const { probabilities } = new Likelihood(problem, classes.length).posterior(classes);
  const groups = groupsFromProbabilities(visits.ids, probabilities);
  const warnings = [...visits.warnings, ...extrapolationWarnings(visits, { timeRange })];
  if (!events) return { groups, warnings };
  const { extra, warnings: ofRisks } = risksOf(
    problem,
    model,
    events,
    groups,
    options.horizon ?? events.horizon,
  );
  return { groups: { ...groups, ...(extra && { extra }) }, warnings: [...warnings, ...ofRisks] };
}

/**
 * A subject's predicted course: each class's curve plus the subject's random effects in that class,
 * weighted by the probabilities of membership. With covariates it is known only at the visits.
 */
export function ownCurve(
  { design, classes }: GrowthModel,
  everyone: { visits: Visits; endings?: Endings | null },
  subject: number,
  measure = 0,
): Curve {
  const visits = selectSubjects(everyone.visits, [subject]);
  const endings = everyone.endings && selectEndings(everyone.endings, [subject]);
  const problem = problemOf({ visits, endings }, design);
  const structure = structureOf(design);
  const { probabilities } = new Likelihood(problem, classes.length).posterior(classes);
  const { outcomeColumns, exposureColumn } = design;
  const isExposed = exposureColumn !== undefined && problem.series[measure].logExposures;
  const times =
    outcomeColumns.length > 0 || isExposed
      ? Array.from(visits.times)
      : linearSpace(...extent(visits.times), 25);
  const rows = times.map((time, visit) =>
    designRow(
      design,
      time,
      outcomeColumns.map((column) => cellOf(visits.covariates, visit, column)),
    ),
  );
  const courses = classes.map((row, group) => {
    const effects = likeliestEffects(problem, row, measure).values;
    const expected = expectationOf(structure, row, measure);
    return rows.map((own, visit) => {
      const [mean] = latentMoments(structure, row, measure, own, 0);
      const value = expected(mean + dot(loadingsOf(structure, row, measure, own), effects), 0);
      const exposure = isExposed ? cellOf(visits.covariates, visit, exposureColumn) : 1;
      return probabilities.values[group] * value * exposure;
    });
  });
  return { times, mean: times.map((_, at) => sum(courses.map((course) => course[at]))) };
}
