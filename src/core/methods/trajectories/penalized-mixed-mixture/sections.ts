import {
  classesSection,
  coefficientFigures,
  coefficientTable,
  describeClasses,
  varianceTable,
  type ModelledVisits,
} from '@core/families/trajectories/covariate-class-sections';
import type { VisitsInput } from '@core/families/trajectories/covariate-classes';
import type { Fitted } from '@core/analysis/method';
import { describeChoice } from '@core/analysis/search/section';
import type { Block, Section } from '@core/analysis/sections';
import { describeVisits, excludedRowBlocks } from '@core/families/trajectories/figures';
import { classSearchSection } from '@core/families/trajectories/class-search';
import { cohortSection } from '@core/families/trajectories/tables';
import { counted, formatNumber, listed } from '@core/data/text';
import type { SelectionFit } from './fit';
import { CRITERION_NAMES, PENALTY_NAMES, type Options } from './options';

type Result = Fitted<Options, VisitsInput, SelectionFit>;

export function modelled({ input: { visits }, fit, groupName }: Result): ModelledVisits {
  return { visits, groups: fit.groups, groupName, model: fit.model };
}

function tuningFigures({ fit, options, groupName }: Result): Block[] {
  const criterion = CRITERION_NAMES[options.criterion];
  const parts = [
    { title: 'Fixed effects', paths: fit.details.tuning.map(({ fixedPath }) => fixedPath) },
    { title: 'Random effects', paths: fit.details.tuning.map(({ randomPath }) => randomPath) },
  ].filter(({ paths }) => paths.some((path) => path.length > 1));
  if (parts.length === 0) return [];
  const panels = parts.map(({ title, paths }) => ({
    type: 'plot' as const,
    title,
    x: { label: 'Strength of the penalty' },
    y: { label: `${criterion} above its lowest` },
    layers: paths.map((path, at) => ({
      type: 'line' as const,
      x: path.map(({ lambda }) => lambda),
      y: path.map((point) => point.criterion),
      markers: true,
      name: groupName(at + 1),
      colour: { group: at + 1 },
    })),
  }));
  const caption = `Each class’s ${criterion} along one penalty, with the other penalty and the memberships held. Lower is better; a path ends once it is clearly worse.`;
  return [
    {
      type: 'figure',
      id: 'penalty-paths',
      title: 'Choosing the penalties',
      caption,
      chart: { type: 'panels', panels },
    },
  ];
}

export function sections(result: Result): Section[] {
  const view = modelled(result);
  const footnotes = [
    'An empty cell is a term that was not selected in that class. No intervals or p-values are given, as the same data chose the terms. Of two closely related covariates, often only one is selected.',
  ];
  return [
    classesSection(view),
    {
      id: 'selected-covariates',
      title: 'Selected covariates',
      blocks: [coefficientTable(view, footnotes), ...coefficientFigures(view), varianceTable(view)],
    },
    classSearchSection(result.fit, tuningFigures(result)),
    cohortSection(view, result.data),
    { id: 'excluded-rows', title: 'Rows left out', blocks: excludedRowBlocks(view.visits) },
  ];
}

export function finding(result: Result): string {
  const { features = [], model } = result.fit;
  const classes = describeClasses(modelled(result));
  const offered = model.recipe.covariates.length;
  if (offered === 0) return classes;
  const names = features.length > 0 ? listed(features.map(({ id }) => id)) : 'none';
  return `${classes} Of ${counted(offered, 'candidate covariate')}, ${names} ${features.length > 1 ? 'were' : 'was'} selected.`;
}

export function methodsParagraph({ fit, input: { visits }, options }: Result): string {
  const { tuning } = fit.details;
  const criterion = `the complete-data ${CRITERION_NAMES[options.criterion]}`;
  const strengths = (values: number[], given: number | null) =>
    given === null
      ? `strength tuned for each class by ${criterion}: ${listed(
          values.map((value) => formatNumber(value)),
          12,
        )}`
      : `strength ${formatNumber(given)}`;
  const candidates = [...(options.random === 'slope' ? ['time'] : []), ...options.randomCovariates];
  return [
    `We analysed ${describeVisits(visits)}`,
    `${visits.measures[0]} was modelled by a penalised mixture of linear mixed models (Yang and Wu, 2023), in which each class has its own coefficients and variances${options.random === 'none' ? '' : ', including a random intercept'}.`,
    `Fixed effects were selected from a polynomial of degree ${options.degree} in time and ${counted(fit.model.recipe.covariates.length, 'covariate')} by the ${PENALTY_NAMES[options.penalty]} penalty on coefficients in standard-error units (${strengths(
      tuning.map(({ lambda }) => lambda),
      options.lambda,
    )}).`,
    candidates.length > 0 &&
      `Random effects were selected from ${listed(candidates, 12)} by the group ${PENALTY_NAMES[options.randomPenalty]} penalty (${strengths(
        tuning.map(({ randomLambda }) => randomLambda),
        options.randomLambda,
      )}).`,
    `The model was fitted by EM from ${counted(fit.k === 1 ? 1 : options.starts, 'start')}, taking missed visits to be missing at random.`,
    describeChoice(fit),
    `The fit with ${counted(fit.k, 'class', 'classes')} is reported, with each subject in their most probable class and classes numbered by size.`,
  ]
    .filter(Boolean)
    .join(' ');
}
