import { formatCount, listed, statePValue } from '@core/data/text';
import { sum } from '@core/numeric/vector';
import type { Input } from './input';
import type { IntervalKind, Options } from './options';
import type { Details } from './result';
import { isSameRoot, preferredRoots } from './roots';

const NOTABLE_FAILURES = 0.025;
const DISAGREEMENT_P = 0.01;
const EVENTS_PER_COEFFICIENT = 10;

export const WHY_WITHHELD: Record<IntervalKind, string> = {
  percentile: 'over a tenth of the resamples had no sound solution',
  'bootstrap-profile': 'the profile could not be found in the data or in too many resamples',
  profile: 'the likelihood of the conditional score has no peak',
  wald: 'no standard error exists without a sound root of the conditional score',
};

function describeInterval({ interval }: Options, { solutions }: Details): string | null {
  const { combined } = solutions;
  const opening = `The chosen kind of interval is withheld: ${WHY_WITHHELD[interval]}.`;
  if (combined?.intervals.includes(null))
    return `${opening} No other kind can replace it, so do not quote the corrected odds ratio.`;
  if (!combined || combined.intervalKind === interval) return null;
  return `${opening} The profile likelihood interval is given instead.`;
}

/** The combined likelihood sometimes peaks far from any sound root. */
function hasStrayed({ solutions: { combined, conditional } }: Details): boolean {
  if (!combined || !conditional) return false;
  return conditional.intervals.some((interval, at) => {
    const value = combined.coefficients[at + 1];
    return interval !== null && (value < interval[0] || value > interval[1]);
  });
}

export function describeRoots({ roots, solutions }: Details): string | null {
  if (roots.length < 2) return null;
  const opening = `The correction has several mathematical solutions here: ${roots.length} roots of the conditional score were found, and at most one can be right.`;
  const reported = solutions.conditional?.coefficients;
  const { empirical, distance } = preferredRoots(roots);
  if (
    reported &&
    [empirical, distance].every((at) => isSameRoot(roots[at].coefficients, reported))
  ) {
    return `${opening} That is usual with a noisy biomarker. The one reported is both the best supported and the nearest to the uncorrected estimate.`;
  }
  return `${opening} The rules for choosing do not agree on a sound one, so treat the corrected odds ratios with caution.`;
}

export function warningsOf(input: Input, options: Options, details: Details): string[] {
  const { solutions, failedResamples, agreement } = details;
  const { combined, conditional, weighted } = solutions;
  const rootless = [
    ...(conditional ? [] : ['conditional score']),
    ...(weighted ? [] : ['weighted correction']),
  ];
  const rarer = (input.signs.length - Math.abs(sum(input.signs))) / 2;
  return [
    !combined &&
      'The recommended correction found no solution. The error is too large for a study of this size; more people or more repeats would help.',
    describeRoots(details),
    rootless.length > 0 &&
      `The ${listed(rootless)} had no sound root, a sign that the error is large for a study of this size. Any corrected odds ratio is very uncertain.`,
    combined?.intervalKind === 'percentile' &&
      failedResamples > NOTABLE_FAILURES * options.resamples &&
      `The correction failed in ${formatCount(failedResamples)} of ${formatCount(options.resamples)} resamples, so its interval is less certain.`,
    describeInterval(options, details),
    details.isConditionalOnly &&
      'The two corrections could not be combined, as happens when odds ratios are near 1 and the two coincide. The corrected odds ratio is that of the conditional score.',
    hasStrayed(details) &&
      'The corrected estimate lies outside the 95% interval of the conditional score, and is probably a false peak of the likelihood. Prefer the conditional score in the table of all six estimators.',
    agreement &&
      agreement.p < DISAGREEMENT_P &&
      `The two corrections that are combined disagree (${statePValue(agreement.p)}, a rough test). Check for outliers, and whether the biomarker needs a logarithm.`,
    rarer < EVENTS_PER_COEFFICIENT * input.design.columns &&
      `Only ${rarer} people have the rarer outcome, which is few for ${input.design.columns} coefficients.`,
  ].filter((warning) => typeof warning === 'string');
}
