import { paragraph, type Section } from '../../analysis/sections';
import { isEmpty } from '../../data/option-values';
import type { OptionValues } from '../../data/options';
import type { Outcome } from '../../data/outcome';
import { capitalised, counted, listed, statePValue } from '../../data/text';
import { cellOf, decimalColumn, withInterval } from '../cells';
import { FOLDS } from '../folds';
import {
  knownOnly,
  outcomePlot,
  outcomeTable,
  PLOT_CAPTIONS,
  type GroupedOutcome,
} from '../outcomes';
import { labelNotes, MEASURES, type Performance } from '../performance';
import type { Judgement } from '../verdict/judgement';
import type { Continuum } from './continuum';

/** With its gain over the covariates, and the forward test's p-value. */
type Tested = Performance & { gain: Performance; p: number };

export interface HeldOut {
  kind: Outcome['kind'];
  hasCovariates: boolean;
  labels: Tested;
  /** The model's own continuous score, which is the labels' again unless `hasScore`. */
  score: Tested;
  hasScore: boolean;
  areRanges: boolean;
  covariates: Performance;
  /** The better of the risk score and a supervised principal component. */
  rival: Performance;
  /** Null when the result is itself one. */
  riskScore: Record<'score' | 'groups', Performance> | null;
  /** What one group is called, in lower case. */
  noun: string;
  continuum: Continuum;
  /** The number of subtypes that is shown, and that each fold chose. */
  k: number;
  counts: number[];
}

export const predicts = ({ p, gain }: Tested): boolean => p <= 0.05 && gain.value > 0;

function describeFigures({
  noun,
  kind,
  hasCovariates,
  labels,
  score,
  hasScore,
  covariates,
}: HeldOut) {
  const stated = ({ value, interval, gain, p }: Tested) =>
    withInterval(value, interval) +
    (hasCovariates ? `, a gain of ${withInterval(gain.value, gain.interval)}` : '') +
    `; ${statePValue(p)}`;
  const { name } = MEASURES[kind];
  const own = hasCovariates
    ? `${name} is ${covariates.value.toFixed(2)} from the covariates alone, and with the ${noun} labels added it is`
    : `the ${name} of the ${noun} labels is`;
  const graded = hasCovariates
    ? 'With the model’s continuous score added instead, it is'
    : 'That of the model’s continuous score is';
  return (
    `In held-out patients, labelled by genes alone, ${own} ${stated(labels)}.` +
    (hasScore ? ` ${graded} ${stated(score)}.` : '')
  );
}

function describeOtherCounts({ noun, k, counts }: HeldOut): string {
  const others = counts.filter((count) => count !== k);
  if (others.length === 0) return '';
  const found = [...new Set(others)].sort((a, b) => a - b);
  const numbers = found.map((count) => (count === 1 ? 'none' : count)).join(' or ');
  return ` Of the ${counts.length} held-out fits, ${others.length} did not find ${k} ${noun}s but ${numbers}, so these figures judge the method more than this very division.`;
}

/** The subtypes are judged by their labels, which are all that an analyst gets of them. */
export function judgePrediction(heldOut: HeldOut): Judgement {
  const { hasCovariates, labels, score, hasScore, noun } = heldOut;
  const claim = `predict the outcome${hasCovariates ? ' beyond the covariates' : ''}`;
  const figure = `held-out ${MEASURES[heldOut.kind].name} ${labels.value.toFixed(2)}`;
  const line = {
    question: 'predictive' as const,
    figure: hasCovariates
      ? `${figure} against ${heldOut.covariates.value.toFixed(2)} without`
      : figure,
    detail: describeFigures(heldOut) + describeOtherCounts(heldOut),
  };
  if (predicts(labels)) return { ...line, reply: 'yes', sentence: `The ${noun}s ${claim}.` };
  const useScore =
    hasScore &&
    predicts(score) &&
    `The model’s continuous score does predict the outcome. Report that score (the prediction that applying the model gives) rather than the ${noun}s, and confirm it in another cohort.`;
  // Ranges are only a coarse reading of their score, so its gain also speaks for them a little.
  const gains = [labels, ...(heldOut.areRanges ? [score] : [])].map(({ gain }) => gain);
  if (labels.p <= 0.1 || gains.some(({ interval }) => interval[0] > 0)) {
    return {
      ...line,
      reply: 'unclear',
      sentence: `There is only slight evidence that the ${noun}s ${claim}.`,
      advice:
        useScore || `Treat the ${noun}s as a hypothesis, and apply the model to another cohort.`,
    };
  }
  return {
    ...line,
    reply: 'no',
    sentence: `There is no evidence that the ${noun}s ${claim}.`,
    advice:
      useScore ||
      `Do not report these ${noun}s as a finding: genes that were chosen by an outcome separate it even in noise. More patients, or more events, may reveal a weak signal.`,
  };
}

export function judgeContinuum({
  noun,
  kind,
  hasCovariates,
  rival: simple,
  areRanges,
  continuum,
}: HeldOut): Judgement {
  const rival = 'a simple continuous gene score';
  const reached = `${MEASURES[kind].name} ${simple.value.toFixed(2)}`;
  const line = {
    question: 'separate' as const,
    figure: `${reached} from a score`,
    detail: `In held-out patients, ${rival} reaches ${reached}${hasCovariates ? ' with the covariates' : ''}.`,
  };
  if (continuum.beatsScore && !areRanges) {
    return {
      ...line,
      reply: 'yes',
      sentence:
        kind === 'continuous'
          ? `The held-out outcomes are likelier under a mixture of these ${noun}s than under ${rival}.`
          : `The ${noun}s describe the held-out outcomes better than ${rival}.`,
    };
  }
  const asWell = areRanges
    ? `The ${noun}s were cut from one continuous score`
    : `The ${noun}s do not explain the outcome clearly better than ${rival}`;
  if (continuum.hasGap) {
    return {
      ...line,
      reply: 'yes',
      sentence: `${asWell}, but the held-out patients’ genes do fall into separate groups.`,
    };
  }
  return {
    ...line,
    reply: 'no',
    sentence: `${asWell}, and the genes show no clear gap between them: they ${areRanges ? 'are best read as' : 'may be'} slices of a gradient.`,
    advice: `Present the ${noun}s as ranges of risk, or use the predicted outcome as a continuous score, instead of claiming distinct diseases.`,
  };
}

function performanceRows(heldOut: HeldOut) {
  const withCovariates = heldOut.hasCovariates ? ' and covariates' : '';
  const { hasCovariates, hasScore, labels, score, riskScore, noun } = heldOut;
  const rows: [shown: boolean, string, Performance | undefined][] = [
    [true, `${capitalised(noun)} labels${withCovariates}`, labels],
    [hasScore, `The model’s continuous score${withCovariates}`, score],
    [true, `A risk score (penalised regression)${withCovariates}`, riskScore?.score],
    [true, `Risk groups cut from it${withCovariates}`, riskScore?.groups],
    [true, `A simple continuous gene score${withCovariates}`, heldOut.rival],
    [hasCovariates, 'Covariates alone', heldOut.covariates],
    [hasCovariates && hasScore, 'Gain of the model’s score over covariates', score.gain],
    [hasCovariates, `Gain of ${noun} labels over covariates`, labels.gain],
  ];
  return rows.flatMap(([shown, name, own]) =>
    shown && own ? [[name, ...[own.value, ...own.interval].map(cellOf)]] : [],
  );
}

export function heldOutSection(heldOut: HeldOut, everyone: GroupedOutcome): Section {
  const { name, guide } = MEASURES[heldOut.kind];
  const { noun, riskScore } = heldOut;
  const grouped = knownOnly(everyone);
  const unlabelled = everyone.labels.length - grouped.labels.length;
  const section: Section = {
    id: 'held-out',
    title: 'Held-out patients',
    blocks: [
      paragraph(
        `The patients were split into ${FOLDS} parts. For each part, the preparation, the fit and its tuning were redone ` +
          `without it, and its patients were then labelled by their genes alone. These fits chose ${listed(heldOut.counts.map(String))} ${noun}s.` +
          (unlabelled > 0
            ? ` A fit with one ${noun} labels no one, so the figure by ${noun} leaves out ${counted(unlabelled, 'patient')}.`
            : ''),
      ),
      {
        type: 'table',
        id: 'held-out-performance',
        title: 'Prediction in held-out patients',
        columns: [
          { title: 'Prediction from' },
          decimalColumn(`Held-out ${name}`, 3),
          decimalColumn('Lower 95%', 3),
          decimalColumn('Upper 95%', 3),
        ],
        rows: performanceRows(heldOut),
        footnotes: [
          guide,
          ...labelNotes(heldOut.kind, heldOut.hasScore),
          riskScore
            ? 'The risk score was tuned, and cut into groups, in the same training patients; run it by itself for its formula. The simple score is the better of it and the first principal component of the genes that follow the outcome.'
            : 'The simple score is the first principal component of the genes that follow the outcome.',
          'The intervals allow for the choice of patients but not for refitting, so they are somewhat narrow.',
          `The test of the labels (${statePValue(heldOut.labels.p)}, one-sided) predicts each of the last three parts from the parts before it, because ordinary cross-validation gives p-values that are too small.`,
        ],
      },
    ],
  };
  if (grouped.labels.length === 0) return section;
  section.blocks.push(
    {
      type: 'figure',
      id: 'held-out-outcome',
      title: `The outcome by ${noun} in held-out patients`,
      caption: `${PLOT_CAPTIONS[heldOut.kind]} Each patient was labelled by a model that never saw them. Groups from different parts are matched by their order of outcome in the training patients.`,
      chart: outcomePlot(grouped),
    },
    outcomeTable('held-out-subtypes', `Held-out patients by ${noun}`, grouped),
  );
  return section;
}

export function heldOutMethods({
  noun,
  riskScore,
  kind,
  hasCovariates,
  hasScore,
}: HeldOut): string {
  const baseline = kind === 'survival' ? 'Cox regression' : 'linear regression';
  return (
    `Prediction was assessed by ${FOLDS}-fold cross-validation, with preparation, gene selection and tuning repeated in every ` +
    `training set and held-out patients labelled by genes alone. Held-out ${MEASURES[kind].name}${kind === 'continuous' ? '' : ' (over pairs within folds)'} ` +
    `was measured for the ${noun} labels${hasScore ? ' and for the model’s continuous score' : ''}, and ` +
    `compared with that of ${hasCovariates ? `${baseline} on the covariates, and of ` : ''}a supervised principal component` +
    `${riskScore ? ' and an elastic-net risk score, tuned and cut into groups in each training set' : ''}. ` +
    'The one-sided p-value combines score tests' +
    `${hasCovariates ? ', adjusted for the covariates,' : ''} in folds 3 to 5, each predicted only from the folds before it. ` +
    `Stability was the Jaccard index between each ${noun} and the patients assigned to it when held out.`
  );
}

export function unprotectedNote({ protect, protectCategories }: OptionValues): string {
  if (isEmpty(protect) && isEmpty(protectCategories)) return '';
  return ' Within the folds, batches were removed without protecting any column, lest one pass the outcome to held-out patients.';
}
