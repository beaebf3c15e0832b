import {
  paragraph,
  type Cell,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { counted, formatNumber, statePValue } from '@core/data/text';
import { indices } from '@core/numeric/vector';
import { ESTIMATOR_IDS, ESTIMATORS } from './estimators';
import { assumptionFigure, forestFigure, profileFigures } from './figures';
import type { Input } from './input';
import { labelOf, logOddsRatio, oddsRatio, stateInterval } from './odds';
import { INTERVAL_KINDS, type IntervalKind } from './options';
import type { Result } from './result';
import { preferredRoots } from './roots';
import { errorCovariance, meanError, sampleOf } from './sample';
import type { Solution } from './solutions';
import { describeRoots, WHY_WITHHELD } from './warnings';

const OUTDATED =
  'This result was saved by an earlier release, whose profile, Wald, Huang–Wang and calibration intervals could be far too narrow. Run the analysis again before quoting an interval.';

const numbers = (...titles: string[]): TableColumn[] =>
  titles.map((title) => ({ title, format: 'number' }));

const withheldNotes = (kinds: IntervalKind[]): string[] =>
  [...new Set(kinds)].map(
    (kind) => `${INTERVAL_KINDS[kind]} interval withheld: ${WHY_WITHHELD[kind]}.`,
  );

const withheldKinds = (solutions: (Solution | null)[]): IntervalKind[] =>
  solutions.flatMap((one) => (one?.intervals.includes(null) ? [one.intervalKind] : []));

/** Saved by a release whose intervals were too narrow. */
const isOutdated = ({ fit }: Result): boolean => fit.details.isConditionalOnly === undefined;

function oddsCells({ predictors }: Input, solution: Solution | null, at: number): Cell[] {
  if (!solution) return [null, 'no solution'];
  return [
    oddsRatio(predictors[at], solution.coefficients[at + 1]),
    stateInterval(predictors[at], solution.intervals[at]),
  ];
}

function sideBySide({ input, fit }: Result): ResultTable {
  const { naive, combined } = fit.details.solutions;
  return {
    type: 'table',
    id: 'odds-ratios',
    title: `Odds ratios for ${input.event}`,
    columns: [
      { title: 'Predictor' },
      ...['Uncorrected', 'Corrected'].flatMap((kind) => [
        ...numbers(`${kind} odds ratio`),
        { title: `${kind} 95% interval` },
      ]),
    ],
    rows: input.predictors.map((predictor, at) => [
      labelOf(predictor),
      ...oddsCells(input, naive, at),
      ...oddsCells(input, combined, at),
    ]),
    footnotes: [
      'Per unit unless stated, with the other predictors held fixed. The uncorrected odds ratio and its interval are for the biomarker as measured, not for its true level.',
      ...withheldNotes(withheldKinds([naive, combined])),
    ],
  };
}

function estimatorTable({ input, fit }: Result): ResultTable {
  return {
    type: 'table',
    id: 'estimators',
    title: 'All six estimators',
    columns: [
      { title: 'Predictor' },
      { title: 'Estimator' },
      ...numbers('Odds ratio'),
      { title: '95% interval' },
      { title: 'Kind of interval' },
    ],
    rows: input.predictors.flatMap((predictor, at) =>
      ESTIMATOR_IDS.map((estimator) => {
        const solution = fit.details.solutions[estimator];
        return [
          labelOf(predictor),
          ESTIMATORS[estimator],
          ...oddsCells(input, solution, at),
          solution && INTERVAL_KINDS[solution.intervalKind],
        ];
      }),
    ),
    footnotes: [
      'Regression calibration understates a steep slope, so its interval is extended away from 1 to allow for that. It is also biased when the true level is skewed, which the interval does not allow for.',
      'The Huang–Wang interval is built on the conditional score’s. Where the likelihood is lopsided, the other corrections have a profile interval in place of Wald’s, which would fall short.',
      ...withheldNotes(withheldKinds(Object.values(fit.details.solutions))),
    ],
  };
}

function intervalTable({ input, fit, options }: Result): ResultTable {
  const { allIntervals, agreement, failedResamples } = fit.details;
  const kinds = (Object.keys(INTERVAL_KINDS) as IntervalKind[]).filter(
    (kind) => kind !== 'bootstrap-profile' || kind === options.interval,
  );
  const footnotes = [
    `The correction failed in ${failedResamples} of ${counted(options.resamples, 'resample')}. The profile and Wald intervals are built on the conditional score, widened for its distance from the corrected estimate. An end at 0 or ∞ means that the data set no limit on that side.`,
    ...withheldNotes(kinds.filter((kind) => allIntervals.some((own) => !own[kind]))),
  ];
  if (agreement) {
    footnotes.push(
      `Agreement of the two combined corrections: χ² = ${formatNumber(agreement.statistic)} on ${input.design.columns} degrees of freedom, ${statePValue(agreement.p)}. The test is rough in small studies and when all odds ratios are near 1.`,
    );
  }
  return {
    type: 'table',
    id: 'interval-kinds',
    title: '95% intervals of the corrected odds ratio, by kind',
    columns: [{ title: 'Predictor' }, ...kinds.map((kind) => ({ title: INTERVAL_KINDS[kind] }))],
    rows: allIntervals.map((own, at) => [
      labelOf(input.predictors[at]),
      ...kinds.map((kind) => stateInterval(input.predictors[at], own[kind])),
    ]),
    footnotes,
  };
}

export function errorTable(input: Input): ResultTable {
  const { evidence, signs, predictors, design } = input;
  const [single, average] = [
    errorCovariance(evidence, indices(signs.length)),
    meanError(sampleOf(input)),
  ];
  return {
    type: 'table',
    id: 'measurement-error',
    title: 'How noisy each biomarker is',
    columns: [
      { title: 'Biomarker' },
      { title: 'Source' },
      ...numbers('Error variance', 'Error in the mean', 'True variance', 'Error ÷ true'),
    ],
    rows: evidence.variances.map((entered, at) => {
      const { name, scale } = predictors[at];
      const error = average.values[(at + 1) * (design.columns + 1)];
      const variances = [single.values[at * (evidence.markers + 1)], error, 1 - error].map(
        (one) => one * scale ** 2,
      );
      return [
        name,
        entered === null ? 'estimated from repeats' : 'as entered',
        ...variances,
        error / (1 - error),
      ];
    }),
    footnotes: [
      'The error variance is of one measurement. The analysis uses the mean of a person’s repeats; taking its error from its variance leaves the true variance.',
    ],
  };
}

function rootTable({ input, fit, options }: Result): ResultTable {
  const { roots } = fit.details;
  const markers = input.predictors.slice(0, input.evidence.markers);
  const { empirical, quasi, distance } = preferredRoots(roots);
  const rules = Object.entries({ Dn: empirical, Qn: quasi, distance });
  return {
    type: 'table',
    id: 'roots',
    title: 'Roots of the conditional score',
    columns: [
      ...numbers(...markers.map(({ name }) => `Coefficient of ${name}`), 'Dn', 'Qn', 'Distance'),
      { title: 'Preferred by' },
    ],
    rows: roots.map((root, at) => [
      ...markers.map((marker, place) => logOddsRatio(marker, root.coefficients[place + 1])),
      ...[root.empirical, root.quasi].map((value) => (Number.isFinite(value) ? value : null)),
      root.distance,
      rules
        .filter(([, preferred]) => preferred === at)
        .map(([rule]) => rule)
        .join(', '),
    ]),
    footnotes: [
      `Found from the uncorrected fit and ${counted(options.starts, 'random start')}. Distance is from the uncorrected fit, with predictors in SDs; smaller is better.`,
      'Dn is the corrected empirical likelihood (empty where it rules the root out) and Qn the corrected quasi-likelihood. Larger is better; Dn is the more reliable.',
    ],
  };
}

export function sections(result: Result): Section[] {
  const warning = describeRoots(result.fit.details);
  return [
    {
      id: 'odds-ratios',
      title: 'Odds ratios',
      blocks: [
        ...(isOutdated(result) ? [paragraph(OUTDATED, 'warning')] : []),
        sideBySide(result),
        forestFigure(result),
        estimatorTable(result),
        intervalTable(result),
      ],
    },
    {
      id: 'error',
      title: 'Measurement error',
      blocks: [errorTable(result.input), assumptionFigure(result)],
    },
    {
      id: 'roots',
      title: 'Roots',
      blocks: [
        ...(warning ? [paragraph(warning, 'warning')] : []),
        rootTable(result),
        ...profileFigures(result),
      ],
    },
  ];
}
