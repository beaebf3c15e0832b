import type { Run } from '../../analysis/run';
import type { Section } from '../../analysis/sections';
import { asMatrixData } from '../../data/dataset';
import type { Outcome } from '../../data/outcome';
import { counted, formatCount, listed } from '../../data/text';
import { describeTime } from '../../models/survival/baseline';
import { kaplanMeier, medianSurvival } from '../../models/survival/kaplan-meier';
import { sum } from '../../numeric/vector';
import { namesIn } from '../outcomes';
import { groupNouns } from '../subjects';

export const REMARK_PAPER =
  'McShane LM, Altman DG, Sauerbrei W, Taube SE, Gion M, Clark GM (2005). Reporting recommendations for tumor marker prognostic studies (REMARK). Journal of the National Cancer Institute 97(16), 1180–1184.';

/** What the held-out check knows of the study. */
export interface Study {
  outcome: Outcome;
  covariates: string[];
  /** The held-out figures, as a sentence. */
  performance: string;
}

function describeEvents(outcome: Outcome): string {
  if (outcome.kind === 'continuous') return '';
  if (outcome.kind === 'survival') return `, with ${counted(sum(outcome.events), 'event')}`;
  return `, ${formatCount(sum(outcome.values))} of them with "${outcome.levels[1]}"`;
}

function describeFollowUp(outcome: Outcome): string {
  if (outcome.kind !== 'survival') return '';
  const censorings = outcome.events.map((event) => 1 - event);
  const { median } = medianSurvival(kaplanMeier({ times: outcome.values, events: censorings }));
  if (median === null) return 'Too few patients were censored to estimate the median follow-up.';
  return `Median follow-up was ${describeTime(median, outcome.name)} (reverse Kaplan–Meier).`;
}

function describeEndpoint({ options }: Run, { kind, name }: Outcome): string {
  const [[, status], events] = [options.survival, options.event].map(namesIn);
  if (kind !== 'survival') return `The column "${name}".`;
  return `The time in "${name}" until "${status}" is ${events.map((event) => `"${event}"`).join(' or ')}; other statuses are censored.`;
}

type Item = [asked: string, known: string, left: string];

function designItems(run: Run, { outcome, covariates }: Study): Item[] {
  const [given, used] = [run.raw, run.data].map((data) => asMatrixData(data).matrix.values);
  const analysed = `${counted(outcome.values.length, 'sample')}${describeEvents(outcome)}`;
  return [
    [
      'The marker, the aim and any prior hypothesis',
      `A signature of ${counted(run.fit.features?.length ?? 0, 'feature')}, found in these data and not fixed beforehand.`,
      'The aim.',
    ],
    ['Who the patients were, and who was eligible', '', 'All.'],
    ['Their treatments, and how these were chosen', '', 'All.'],
    ['The specimens, and how they were kept', '', 'All.'],
    [
      'The assay, its quality control, and blinding to the outcome',
      'The preparation of the values is under Methods.',
      'The laboratory’s part.',
    ],
    [
      'How and when cases were selected, and for how long they were followed',
      describeFollowUp(outcome),
      'Selection and dates.',
    ],
    ['Each endpoint', describeEndpoint(run, outcome), 'Its clinical definition.'],
    [
      'Every variable that was considered',
      `${counted(given.rows, 'feature')}, of which ${formatCount(used.rows)} remained after preparation. Covariates: ${listed(covariates, Infinity) || 'none'}.`,
      'Any that other analyses tried.',
    ],
    ['Why this many patients', `${analysed}.`, 'The reason.'],
    [
      'The statistical methods, and how gaps were handled',
      `${run.method.title}: see Methods. Samples without the outcome or a covariate were left out.`,
      '',
    ],
    [
      'How marker values were used, and how cut points were found',
      run.fit.groups?.areRanges
        ? `One continuous score, cut at quantiles into ${run.fit.k} ${groupNouns(run)}. No cut was searched for.`
        : `${run.fit.k} ${groupNouns(run)}, assigned from the features alone.`,
      '',
    ],
    [
      'The flow of patients, with numbers and events',
      `Of ${counted(given.columns, 'sample')} with usable measurements, the analysis used ${analysed}. The warnings give the reasons for losses.`,
      'Losses before the files were made.',
    ],
  ];
}

function resultItems({ covariates, performance }: Study): Item[] {
  const comparing = 'Add the comparison of outcomes between the groups, which uses held-out labels';
  return [
    ['Age, sex, stage and other usual factors, with their gaps', '', 'All.'],
    [
      'How the marker relates to the usual factors',
      'Under Clinical columns, for the columns that were supplied.',
      '',
    ],
    [
      'The marker against the outcome, by itself',
      'The outcome by group is under Held-out patients.',
      `${comparing}, for effect sizes.`,
    ],
    [
      'The full model, with intervals',
      'The genes are under Signature. Penalised or selected weights have no valid intervals.',
      `${comparing}, for intervals.`,
    ],
    [
      'The marker’s effect beside the usual factors',
      covariates.length > 0
        ? `Its gain over ${listed(covariates, Infinity)} is under Held-out patients and Validation.`
        : 'Not known: no covariates were named.',
      covariates.length > 0
        ? 'Whether these are all the usual factors.'
        : 'Run the analysis again with them.',
    ],
    [
      'Checks of assumptions, and validation',
      `${performance} Calibration is under Validation.`,
      'Validation in another cohort.',
    ],
    [
      'What the results mean, and their limits',
      'The verdict says how far these data go.',
      'Their place among other studies.',
    ],
    ['What follows for research and for care', '', 'All.'],
  ];
}

/** The twenty reporting items for a prognostic marker, in our words and in REMARK's order. */
export function remarkSection(run: Run, study: Study): Section {
  const items = [...designItems(run, study), ...resultItems(study)];
  return {
    id: 'remark',
    title: 'REMARK',
    blocks: [
      {
        type: 'table',
        id: 'remark-items',
        title: 'What a paper on a prognostic marker should report (REMARK)',
        columns: [
          { title: 'Item', format: 'integer' },
          ...['What to report', 'From this analysis', 'For you to add'].map((title) => ({ title })),
        ],
        rows: items.map((item, at) => [at + 1, ...item]),
        footnotes: ['The items are paraphrased. A journal may ask for the published checklist.'],
      },
    ],
  };
}
