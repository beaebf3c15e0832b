import { formatCount, listed, statePValue } from '@core/data/text';
import { sum } from '@core/numeric/vector';
import type { Input } from './input';
import type { Options } from './options';
import type { Details } from './result';
import { isSameRoot, preferredRoots } from './roots';

const NOTABLE_FAILURES = 0.025;
const DISAGREEMENT_P = 0.01;
const EVENTS_PER_COEFFICIENT = 10;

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
    combined &&
      failedResamples > NOTABLE_FAILURES * options.resamples &&
      `The correction failed in ${formatCount(failedResamples)} of ${formatCount(options.resamples)} resamples, so a bootstrap interval may be too narrow.`,
    combined &&
      combined.intervalKind !== options.interval &&
      'Too many resamples failed for a bootstrap interval. The profile likelihood interval is given instead; it tends to be too narrow in small studies.',
    agreement &&
      agreement.p < DISAGREEMENT_P &&
      `The two corrections that are combined disagree (${statePValue(agreement.p)}, a rough test). Check for outliers, and whether the biomarker needs a logarithm.`,
    rarer < EVENTS_PER_COEFFICIENT * input.design.columns &&
      `Only ${rarer} people have the rarer outcome, which is few for ${input.design.columns} coefficients.`,
  ].filter((warning) => typeof warning === 'string');
}
