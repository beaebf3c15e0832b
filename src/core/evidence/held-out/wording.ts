import { paragraph, type Section } from '../../analysis/sections';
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
import { MEASURES, type Performance } from '../performance';
import type { Judgement } from '../verdict/judgement';
import type { Continuum } from './continuum';

export interface HeldOut {
  kind: Outcome['kind'];
  hasCovariates: boolean;
  subtypes: Performance;
  covariates: Performance;
  gain: Performance;
  score: Performance;
  p: number;
  continuum: Continuum;
  /** The number of subtypes that each fold chose. */
  counts: number[];
}

export function judgePrediction({
  kind,
  hasCovariates,
  subtypes,
  covariates,
  gain,
  p,
}: HeldOut): Judgement {
  const beyond = hasCovariates ? ' beyond the covariates' : '';
  const baseline = hasCovariates
    ? `, against ${covariates.value.toFixed(2)} from the covariates alone: a gain of ${withInterval(gain.value, gain.interval)}`
    : '';
  const figures = `In held-out patients, labelled by genes alone, ${MEASURES[kind].name} is ${withInterval(subtypes.value, subtypes.interval)}${baseline}; ${statePValue(p)}.`;
  if (p <= 0.05 && gain.value > 0) {
    return { allows: 'supported', reason: `The subtypes predict the outcome${beyond}. ${figures}` };
  }
  if (p <= 0.1 || gain.interval[0] > 0) {
    return {
      allows: 'weak',
      reason: `There is only slight evidence that the subtypes predict the outcome${beyond}. ${figures}`,
      advice: 'Treat the subtypes as a hypothesis, and apply the model to another cohort.',
    };
  }
  return {
    allows: 'none',
    reason: `There is no evidence that the subtypes predict the outcome${beyond}. ${figures}`,
    advice:
      'Do not report these subtypes as a finding: labels that have seen the outcome separate it even in noise. More patients, or more events, may reveal a weak signal.',
  };
}

export function judgeContinuum({ kind, score, continuum }: HeldOut): Judgement {
  const rival = `one continuous gene score (${MEASURES[kind].name} ${score.value.toFixed(2)})`;
  if (continuum.beatsScore) {
    return {
      allows: 'supported',
      reason: `They describe the held-out outcomes better than ${rival}.`,
    };
  }
  const asWell = `The subtypes do not explain the outcome clearly better than ${rival}`;
  if (continuum.hasGap) {
    return {
      allows: 'supported',
      reason: `${asWell}, but the held-out patients’ genes do fall into separate groups.`,
    };
  }
  return {
    allows: 'weak',
    reason: `${asWell}, and the genes show no clear gap between them: they may be slices of a gradient.`,
    advice:
      'Present the subtypes as ranges of risk, or use the predicted outcome as a continuous score, instead of claiming distinct diseases.',
  };
}

function performanceRows(heldOut: HeldOut) {
  const withCovariates = heldOut.hasCovariates ? ' and covariates' : '';
  const rows: [string, Performance][] = [
    [`Subtypes${withCovariates}`, heldOut.subtypes],
    [`A continuous gene score${withCovariates}`, heldOut.score],
  ];
  if (heldOut.hasCovariates) {
    rows.push(
      ['Covariates alone', heldOut.covariates],
      ['Gain of subtypes over covariates', heldOut.gain],
    );
  }
  return rows.map(([name, { value, interval }]) => [name, ...[value, ...interval].map(cellOf)]);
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
          'The intervals allow for the choice of patients but not for refitting, so they are somewhat narrow.',
          `The test (${statePValue(heldOut.p)}, one-sided) predicts each of the last three parts from the parts before it, because ordinary cross-validation gives p-values that are too small.`,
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

export function heldOutMethods({ kind, hasCovariates }: HeldOut): string {
  const baseline = kind === 'survival' ? 'Cox regression' : 'linear regression';
  return (
    `Prediction was assessed by ${FOLDS}-fold cross-validation, with preparation, gene selection and tuning repeated in every ` +
    `training set and held-out patients labelled by genes alone. Held-out ${MEASURES[kind].name}${kind === 'continuous' ? '' : ' (over pairs within folds)'} ` +
    `was compared with that of ${hasCovariates ? `${baseline} on the covariates, and of ` : ''}the better of two continuous gene scores ` +
    '(a supervised principal component and a ridge regression). The one-sided p-value combines score tests' +
    `${hasCovariates ? ', adjusted for the covariates,' : ''} in folds 3 to 5, each predicted only from the folds before it. ` +
    'Stability was the mean Jaccard index between the gene-based labels of the full fit and of each training set.'
  );
}
