// What predicts class, and what class predicts, corrected for misclassification.
import type { Estimate } from '@core/analysis/results';
import {
  combine,
  withClassUncertainty,
  type Classification,
  type Estimates,
  type Quantity,
} from '@core/models/three-step/inference';
import {
  classHazards,
  classLogOdds,
  classMeans,
  membershipOdds,
  type Membership,
  type Regression,
} from '@core/models/three-step/regressions';
import { columnsOf, largestColumns, withIntercept } from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { standardiseColumns } from '@core/numeric/standardise';
import { indices, mean, standardDeviation, sum } from '@core/numeric/vector';
import type { RelatedColumns } from './related-columns';

export interface Relation {
  kind: 'predictor' | 'continuous' | 'binary' | 'survival';
  name: string;
  /** How many had the values. */
  subjects: number;
  /** Of each class but the first, against the first: an odds ratio, a difference or a hazard ratio. */
  contrasts: Quantity[];
  /** Of the test that all classes are alike in it. */
  p: number | null;
  /** Each class's mean or chance. */
  levels?: Quantity[];
  /** Uncorrected, among the subjects assigned to each class: the mean, the chance or the number of events. */
  assigned?: (number | null)[];
}

interface Planned {
  regression: Regression;
  describe(estimates: Estimates): Relation[];
}

const unit = (size: number, at: number) => indices(size).map((place) => +(place === at));

function contrasted(estimates: Estimates, rows: number[][], transform: (value: number) => number) {
  const { quantities, p } = combine(estimates, rows, transform);
  return { contrasts: quantities, p };
}

function planPredictors(
  membership: Membership,
  { subjects, names, values }: NonNullable<RelatedColumns['predictors']>,
): Planned {
  const design = withIntercept(standardiseColumns(values));
  const spreads = columnsOf(values).map(standardDeviation);
  const others = indices(membership.posterior.columns - 1);
  const describe = (estimates: Estimates) =>
    names.map((name, at): Relation => {
      const term = values.columns - names.length + at;
      const rows = others.map((run) =>
        unit(estimates.point.length, run * design.columns + 1 + term),
      );
      const perUnit = (slope: number) =>
        Math.min(Math.exp(slope / spreads[term]), Number.MAX_VALUE);
      const found = contrasted(estimates, rows, perUnit);
      return { kind: 'predictor', name, subjects: subjects.length, ...found };
    });
  return { regression: membershipOdds(membership, subjects, design), describe };
}

function planOutcome(
  membership: Membership,
  { subjects, outcome }: RelatedColumns['outcomes'][number],
): Planned {
  const { kind, values } = outcome;
  const classes = indices(membership.posterior.columns);
  const labels = largestColumns(membership.posterior);
  const ofAssigned = (own: Float64Array | Uint8Array, summarise: typeof mean) =>
    classes.map((group) => {
      const theirs = own.filter((_, member) => labels[subjects[member]] === group);
      return theirs.length > 0 ? summarise(theirs) : null;
    });
  const name = outcome.kind === 'binary' ? `${outcome.name} = ${outcome.levels[1]}` : outcome.name;
  const common = { kind, name, subjects: subjects.length };
  if (outcome.kind === 'survival') {
    const { events } = outcome;
    return {
      regression: classHazards(membership, subjects, { times: values, events }),
      describe(estimates) {
        const rows = classes.slice(1).map((group) => unit(estimates.point.length, group - 1));
        const assigned = ofAssigned(events, sum);
        return [{ ...common, ...contrasted(estimates, rows, Math.exp), assigned }];
      },
    };
  }
  const [centre, spread] = [mean(values), standardDeviation(values)];
  const standardised = values.map((value) => (value - centre) / spread);
  const [regression, toLevel, toContrast] =
    kind === 'binary'
      ? [classLogOdds(membership, subjects, values), logistic, Math.exp]
      : [
          classMeans(membership, subjects, standardised),
          (value: number) => centre + spread * value,
          (value: number) => spread * value,
        ];
  const each = classes.map((group) => unit(classes.length, group));
  const differences = each.slice(1).map((row) => row.with(0, -1));
  return {
    regression,
    describe: (estimates) => [
      {
        ...common,
        ...contrasted(estimates, differences, toContrast),
        levels: combine(estimates, each, toLevel).quantities,
        assigned: ofAssigned(values, mean),
      },
    ],
  };
}

/** For two classes or more. The classification's subjects are those of the visits, in their order. */
export function relateToClasses(
  { predictors, outcomes }: RelatedColumns,
  classification: Classification,
): Relation[] {
  const plans = [
    ...(predictors ? [planPredictors(classification, predictors)] : []),
    ...outcomes.map((one) => planOutcome(classification, one)),
  ];
  const regressions = plans.map(({ regression }) => regression);
  return withClassUncertainty(regressions, classification).flatMap((estimates, at) =>
    plans[at].describe(estimates),
  );
}

export const CONTRAST_NAMES = {
  predictor: 'odds ratio',
  continuous: 'difference',
  binary: 'odds ratio',
  survival: 'hazard ratio',
};

/** For a fit's `estimates`. A ratio that runs off to zero or infinity is left out. */
export function relationEstimates(relations: Relation[]): Estimate[] {
  return relations.flatMap(({ kind, name, contrasts, levels = [] }) => [
    ...levels.map(({ value, interval }, at) => {
      const what = kind === 'binary' ? 'chance' : 'mean';
      return { name: `Class ${at + 1}: ${what} of ${name}`, value, interval };
    }),
    ...contrasts.flatMap(({ value, interval }, at) => {
      const what = `${CONTRAST_NAMES[kind]} ${kind === 'predictor' ? 'by' : 'in'} ${name}`;
      return interval ? { name: `Class ${at + 2} against class 1: ${what}`, value, interval } : [];
    }),
  ]);
}
