import { paragraph, type Section } from '../../analysis/sections';
import { isEmpty } from '../../data/option-values';
import type { OptionValues } from '../../data/options';
import type { Outcome } from '../../data/outcome';
import { counted, listed, statePValue } from '../../data/text';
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
  /** The better of two simple gene scores. */
  rival: Performance;
  continuum: Continuum;
  /** The number of subtypes that is shown, and that each fold chose. */
  k: number;
  counts: number[];
}

const predicts = ({ p, gain }: Tested): boolean => p <= 0.05 && gain.value > 0;

function describeFigures({ kind, hasCovariates, labels, score, hasScore, covariates }: HeldOut) {
  const stated = ({ value, interval, gain, p }: Tested) =>
    withInterval(value, interval) +
    (hasCovariates ? `, a gain of ${withInterval(gain.value, gain.interval)}` : '') +
    `; ${statePValue(p)}`;
  const { name } = MEASURES[kind];
  const own = hasCovariates
    ? `${name} is ${covariates.value.toFixed(2)} from the covariates alone, and with the subtype labels added it is`
    : `the ${name} of the subtype labels is`;
  const graded = hasCovariates
    ? 'With the model’s continuous score added instead, it is'
    : 'That of the model’s continuous score is';
  return (
    `In held-out patients, labelled by genes alone, ${own} ${stated(labels)}.` +
    (hasScore ? ` ${graded} ${stated(score)}.` : '')
  );
}

function describeOtherCounts({ k, counts }: HeldOut): string {
  const others = counts.filter((count) => count !== k);
  if (others.length === 0) return '';
  const found = [...new Set(others)].sort((a, b) => a - b);
  const numbers = found.map((count) => (count === 1 ? 'none' : count)).join(' or ');
  return ` Of the ${counts.length} held-out fits, ${others.length} did not find ${k} subtypes but ${numbers}, so these figures judge the method more than this very division.`;
}

/** The subtypes are judged by their labels, which are all that an analyst gets of them. */
export function judgePrediction(heldOut: HeldOut): Judgement {
  const { hasCovariates, labels, score, hasScore } = heldOut;
  const claim = `predict the outcome${hasCovariates ? ' beyond the covariates' : ''}`;
  const figure = `held-out ${MEASURES[heldOut.kind].name} ${labels.value.toFixed(2)}`;
  const line = {
    question: 'predictive' as const,
    figure: hasCovariates
      ? `${figure} against ${heldOut.covariates.value.toFixed(2)} without`
      : figure,
    detail: describeFigures(heldOut) + describeOtherCounts(heldOut),
  };
  if (predicts(labels)) return { ...line, reply: 'yes', sentence: `The subtypes ${claim}.` };
  const useScore =
    hasScore &&
    predicts(score) &&
    'The model’s continuous score does predict the outcome. Report that score (the prediction that applying the model gives) rather than the subtypes, and confirm it in another cohort.';
  if (labels.p <= 0.1 || labels.gain.interval[0] > 0) {
    return {
      ...line,
      reply: 'unclear',
      sentence: `There is only slight evidence that the subtypes ${claim}.`,
      advice:
        useScore || 'Treat the subtypes as a hypothesis, and apply the model to another cohort.',
    };
  }
  return {
    ...line,
    reply: 'no',
    sentence: `There is no evidence that the subtypes ${claim}.`,
    advice:
      useScore ||
      'Do not report these subtypes as a finding: genes that were chosen by an outcome separate it even in noise. More patients, or more events, may reveal a weak signal.',
  };
}

export function judgeContinuum({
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
          ? `The held-out outcomes are likelier under a mixture of these subtypes than under ${rival}.`
          : `The subtypes describe the held-out outcomes better than ${rival}.`,
    };
  }
  const asWell = areRanges
    ? 'The subtypes were cut from one continuous score'
    : `The subtypes do not explain the outcome clearly better than ${rival}`;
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
    advice:
      'Present the subtypes as ranges of risk, or use the predicted outcome as a continuous score, instead of claiming distinct diseases.',
  };
}

function performanceRows(heldOut: HeldOut) {
  const withCovariates = heldOut.hasCovariates ? ' and covariates' : '';
  const { hasCovariates, hasScore, labels, score } = heldOut;
  const rows: [shown: boolean, string, Performance][] = [
    [true, `Subtype labels${withCovariates}`, labels],
    [hasScore, `The model’s continuous score${withCovariates}`, score],
    [true, `A simple continuous gene score${withCovariates}`, heldOut.rival],
    [hasCovariates, 'Covariates alone', heldOut.covariates],
    [hasCovariates && hasScore, 'Gain of the model’s score over covariates', score.gain],
    [hasCovariates, 'Gain of subtype labels over covariates', labels.gain],
  ];
  return rows
    .filter(([shown]) => shown)
    .map(([, name, { value, interval }]) => [name, ...[value, ...interval].map(cellOf)]);
}

export function heldOutSection(heldOut: HeldOut, everyone: GroupedOutcome): Section {
  const { name, guide } = MEASURES[heldOut.kind];
  const grouped = knownOnly(everyone);
  const unlabelled = everyone.labels.length - grouped.labels.length;
  const section: Section = {
    id: 'held-out',
    title: 'Held-out patients',
    blocks: [
      paragraph(
        `The patients were split into ${FOLDS} parts. For each part, the preparation, the fit and its tuning were redone ` +
          `without it, and its patients were then labelled by their genes alone. These fits chose ${listed(heldOut.counts.map(String))} subtypes.` +
          (unlabelled > 0
            ? ` A fit with one subtype labels no one, so the figure by subtype leaves out ${counted(unlabelled, 'patient')}.`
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
      title: 'The outcome by subtype in held-out patients',
      caption: `${PLOT_CAPTIONS[heldOut.kind]} Each patient was labelled by a model that never saw them. Subtypes from different parts are matched by their order of outcome in the training patients.`,
      chart: outcomePlot(grouped),
    },
    outcomeTable('held-out-subtypes', 'Held-out patients by subtype', grouped),
  );
  return section;
}

export function heldOutMethods({ kind, hasCovariates, hasScore }: HeldOut): string {
  const baseline = kind === 'survival' ? 'Cox regression' : 'linear regression';
  return (
    `Prediction was assessed by ${FOLDS}-fold cross-validation, with preparation, gene selection and tuning repeated in every ` +
    `training set and held-out patients labelled by genes alone. Held-out ${MEASURES[kind].name}${kind === 'continuous' ? '' : ' (over pairs within folds)'} ` +
    `was measured for the subtype labels${hasScore ? ' and for the model’s continuous score' : ''}, and ` +
    `compared with that of ${hasCovariates ? `${baseline} on the covariates, and of ` : ''}the better of two continuous gene scores ` +
    '(a supervised principal component and a ridge regression). The one-sided p-value combines score tests' +
    `${hasCovariates ? ', adjusted for the covariates,' : ''} in folds 3 to 5, each predicted only from the folds before it. ` +
    'Stability was the Jaccard index between each subtype and the patients assigned to it when held out.'
  );
}

export function unprotectedNote({ protect, protectCategories }: OptionValues): string {
  if (isEmpty(protect) && isEmpty(protectCategories)) return '';
  return ' Within the folds, batches were removed without protecting any column, lest one pass the outcome to held-out patients.';
}
