import type { Fitted } from '@core/analysis/method';
import type { GroupFit } from '@core/analysis/results';
import type { ResultTable, Section } from '@core/analysis/sections';
import type { Cohort } from '@core/families/subtyping/cohort';
import { effectsSections } from '@core/families/subtyping/effects-section';
import {
  geneLabeller,
  highestSubtypes,
  outcomeSection,
  signatureHeatmap,
} from '@core/families/subtyping/sections';
import { TUNING_FOLDS } from '@core/models/cross-validation';
import { tuningFigure } from '@core/families/subtyping/tuning-figure';
import { describeCohort } from '@core/families/subtyping/wording';
import { counted } from '@core/data/text';
import type { Details, Model, Options } from './fit';

type Shown = Fitted<Options, Cohort, GroupFit<Model, Details>>;

function signatureSection(result: Shown): Section {
  const { details, features = [] } = result.fit;
  const label = geneLabeller(result);
  const peaks = highestSubtypes(result);
  const table: ResultTable = {
    type: 'table',
    id: 'signature-genes',
    title: 'Genes',
    columns: [
      { title: 'Gene' },
      { title: 'Highest in' },
      { title: 'Correlation with the outcome', format: 'number' },
    ],
    rows: details.rows.map((row, at) => [
      label(row),
      result.groupName(peaks[at] + 1),
      features[at].score,
    ]),
    footnotes: [
      'Without its sign, and after adjusting the outcome for any covariates. These are the largest of many, so they are overstated.',
    ],
  };
  return { id: 'signature', title: 'Signature', blocks: [signatureHeatmap(result), table] };
}

function gridSection({ fit }: Shown): Section {
  const points = fit.details.grid.map(({ k, genes, gain }) => ({
    series: `${k} subtypes`,
    category: k - 1,
    setting: genes,
    gain,
    chosen: k === fit.k && genes === fit.details.rows.length,
  }));
  return {
    id: 'tuning',
    title: 'Settings tried',
    blocks: [tuningFigure(points, { label: 'Genes', log: true })],
  };
}

export function sections(result: Shown): Section[] {
  const { fit } = result;
  return [
    outcomeSection(result),
    ...(fit.k > 1 ? [signatureSection(result)] : []),
    ...effectsSections(result),
    ...(fit.details.grid.length > 1 ? [gridSection(result)] : []),
  ];
}

export function methodsParagraph({ fit, input, options }: Shown): string {
  return [
    'Subtypes were sought by supervised clustering (Bair and Tibshirani, 2004): genes were ranked by their correlation ' +
      `with the covariate-adjusted outcome, and samples were clustered on the top genes by k-means from ${counted(options.starts, 'start')}.`,
    describeCohort(input),
    fit.details.grid.length > 1 &&
      `${fit.details.grid.length} combinations of the numbers of genes and of subtypes were compared by held-out ` +
        `log-likelihood in ${TUNING_FOLDS}-fold cross-validation, with a one-standard-error rule in favour of fewer subtypes.`,
    fit.k > 1
      ? `The model has ${fit.k} subtypes and ${counted(fit.details.rows.length, 'gene')}.`
      : 'No genes were selected, so the samples were not divided.',
  ]
    .filter(Boolean)
    .join(' ');
}
