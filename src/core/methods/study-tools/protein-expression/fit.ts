import { chainSummary, convergenceWarnings } from '@core/analysis/blocks/chain-sections';
import type { Fitted } from '@core/analysis/method';
import type { EstimateFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { compareIds, counted, formatPercent } from '@core/data/text';
import {
  chooseRule,
  FEWEST_FOR_NULL,
  testProteins,
  wantedRule,
  type NullModels,
  type Rule,
  type Tests,
} from './discoveries';
import { estimateRatios, type Estimation, type Workings } from './estimate';
import type { Options } from './options';
import { intervalsOf, type RatioEstimate } from './random-effects';
import type { Input } from './input';

export interface ProteinResult {
  name: string;
  peptides: number;
  occurrences: number;
  value: number;
  /** Null for a protein that was not tested. */
  interval: [number, number] | null;
  z: number | null;
  p: number | null;
  q: number | null;
  localRate: number | null;
  called: boolean;
  note: string;
}

export interface Details extends Workings, NullModels {
  /** Strongest evidence first. */
  proteins: ProteinResult[];
  rule: Rule;
}

export type Result = Fitted<Options, Input, EstimateFit<null, Details>>;

type Measured = Pick<ProteinResult, 'name' | 'peptides' | 'occurrences'> & {
  estimate: RatioEstimate;
};

/** Beyond this share of calls, the centre of the ratios may not be the unchanged proteins. */
const MANY_CHANGED = 0.2;
const LEADS = 'Treat the calls as leads; the moderated estimate keeps its stated rates.';
const BOOTSTRAP_CAUTION = `Resampling a protein’s few peptides gives intervals that are too narrow, and p-values so coarse that even large changes usually go uncalled. ${LEADS}`;
const CAUTIONS: Partial<Record<Options['estimator'], string>> = {
  minque: `MINQUE intervals are too narrow for proteins with few peptides, and in simulations about half its calls were false, far more than stated. ${LEADS}`,
  bootstrap: BOOTSTRAP_CAUTION,
  regression: BOOTSTRAP_CAUTION,
  replicates:
    'The thesis only outlines this model. Its estimates are shrunk towards no change, and it takes the replicates’ errors as independent although they share peptides.',
};

export const isTested = ({ interval }: ProteinResult): boolean => interval !== null;

function measuredProteins({ proteins }: Input, { estimates, ratios }: Estimation): Measured[] {
  return proteins.flatMap(({ name }, at) => {
    const estimate = estimates[at];
    return estimate
      ? { name, estimate, peptides: ratios[at].length, occurrences: ratios[at].flat().length }
      : [];
  });
}

function testedResults(tested: Measured[], tests: Tests, rule: Rule): ProteinResult[] {
  const intervals = intervalsOf(tested.map(({ estimate }) => estimate));
  const rates = rule.by === 'list' ? tests.q : (tests.local ?? tests.q);
  const results = tested.map(({ estimate, ...counts }, at) => ({
    ...counts,
    value: estimate.value,
    interval: intervals[at],
    z: tests.z?.[at] ?? null,
    p: tests.p?.[at] ?? null,
    q: tests.q[at],
    localRate: tests.local?.[at] ?? null,
    called: rates[at] <= rule.cut,
    note: [counts.peptides === 1 && 'One peptide only', estimate.note].filter(Boolean).join('; '),
  }));
  return results.sort(
    (a, b) =>
      +b.called - +a.called ||
      a.q - b.q ||
      (a.p ?? 0) - (b.p ?? 0) ||
      Math.abs(b.value) - Math.abs(a.value) ||
      compareIds(a.name, b.name),
  );
}

function untestedResult({ estimate, ...counts }: Measured): ProteinResult {
  const note = `Not tested: ${counts.occurrences === 1 ? 'measured once' : 'its ratios are identical'}`;
  return {
    ...counts,
    value: estimate.value,
    interval: null,
    z: null,
    p: null,
    q: null,
    localRate: null,
    called: false,
    note,
  };
}

function warningsOf(
  { proteins, rule, resampling, sampling }: Details,
  input: Input,
  options: Options,
): string[] {
  const tested = proteins.filter(isTested);
  const called = proteins.filter((protein) => protein.called);
  const single = called.filter(({ peptides }) => peptides === 1).length;
  const [unmeasured, untested] = [
    input.proteins.length - proteins.length,
    proteins.length - tested.length,
  ];
  return [
    CAUTIONS[options.estimator],
    unmeasured > 0 &&
      `Left out ${counted(unmeasured, 'protein')} with no complete pair of intensities.`,
    untested > 0 &&
      `No interval or test is given for ${counted(untested, 'protein')} measured once or without variation.`,
    single > 0 &&
      `Of the calls, ${counted(single, 'rests', 'rest')} on a single peptide, which may be misidentified or modified.`,
    tested.length < FEWEST_FOR_NULL &&
      !sampling &&
      `With fewer than ${FEWEST_FOR_NULL} tested proteins, the scatter of unchanged ones cannot be learned. The tests allow for measurement error only, so they may call too many.`,
    rule.by !== wantedRule(options) &&
      'Local rates could not be estimated, so proteins were called by the false discovery rate of the list.',
    called.length > MANY_CHANGED * tested.length &&
      `${formatPercent(called.length / tested.length)} of the tested proteins were called. The analysis assumes that most are unchanged.`,
    resampling?.dropped &&
      `The reliability filter left out ${counted(resampling.dropped, 'intensity pair')} (${formatPercent(resampling.dropped / resampling.pairs)}).`,
    ...(sampling ? convergenceWarnings(sampling.diagnostics) : []),
  ].filter((warning) => typeof warning === 'string');
}

function hasConverged({ twoGroups, betaUniform, sampling }: Details): boolean {
  const parts = [
    twoGroups?.nullShape,
    twoGroups?.overall,
    betaUniform,
    ...(sampling?.diagnostics ?? []),
  ];
  return parts.every((part) => part?.converged ?? true);
}

export async function fitProteins(
  input: Input,
  options: Options,
  context: Context,
): Promise<EstimateFit<null, Details>> {
  const split = options.componentsBy === 'test' ? 0.2 : 0.9;
  const { estimates, ratios, ...workings } = await estimateRatios(
    input,
    options,
    context.stage('Estimating the ratios', 0, split),
  );
  const measured = measuredProteins(input, { estimates, ratios });
  const isTestable = ({ estimate, occurrences }: Measured) => occurrences > 1 && estimate.error > 0;
  const tested = measured.filter(isTestable);
  const tests = await testProteins(
    tested.map(({ estimate }) => estimate),
    options,
    context.stage('Estimating false discovery rates', split, 1),
  );
  const rule = chooseRule(tests, options);
  const untested = measured.filter((protein) => !isTestable(protein));
  const proteins = [...testedResults(tested, tests, rule), ...untested.map(untestedResult)];
  const details: Details = { ...workings, ...tests.models, proteins, rule };
  const called = proteins.filter((protein) => protein.called);
  return {
    k: 1,
    converged: hasConverged(details),
    warnings: warningsOf(details, input, options),
    estimates: proteins.map(({ name, value, interval }) => ({ name, value, interval })),
    features: called
      .map(({ name, value }) => ({ id: name, score: Math.abs(value) }))
      .sort((a, b) => b.score - a.score),
    summary: {
      estimator: options.estimator,
      proteins: proteins.length,
      tested: tested.length,
      changed: called.length,
      calledBy: rule.by,
      rate: rule.cut,
      ...(details.sampling && chainSummary(details.sampling.diagnostics)),
    },
    model: null,
    details,
  };
}
