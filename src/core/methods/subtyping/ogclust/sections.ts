import type { Fitted } from '@core/analysis/method';
import type { GroupFit } from '@core/analysis/results';
import {
  paragraph,
  type Block,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import type { Cohort } from '@core/families/subtyping/cohort';
import { effectsSections } from '@core/families/subtyping/effects-section';
import {
  geneLabeller,
  highestSubtypes,
  outcomeSection,
  signatureHeatmap,
  subtypeNames,
} from '@core/families/subtyping/sections';
import { tuningFigure } from '@core/families/subtyping/tuning-figure';
import { counted, formatPercent } from '@core/data/text';
import { rowOf } from '@core/numeric/matrix';
import { argMax } from '@core/numeric/vector';
import { isDiffuse, type Options } from './options';
import type { Details, GridCell, Model } from './result';

export type Shown = Fitted<Options, Cohort, GroupFit<Model, Details>>;

/** Genes outside the signature are listed too when this share of resamples selected them. */
const OFTEN = 0.5;

function geneTable(result: Shown): ResultTable {
  const { details, features = [] } = result.fit;
  const { resampling } = details;
  const label = geneLabeller(result);
  const peaks = highestSubtypes(result);
  const frequencies = new Map(resampling?.genes.map(({ row, frequency }) => [row, frequency]));
  const signature = details.rows.map((row, at) => [
    label(row),
    result.groupName(peaks[at] + 1),
    features[at].score,
    ...(resampling ? [frequencies.get(row) ?? 0] : []),
  ]);
  const runnersUp = (resampling?.genes ?? [])
    .filter(({ row, frequency }) => frequency >= OFTEN && !details.rows.includes(row))
    .map(({ row, frequency }) => [label(row), 'Not in the signature', null, frequency]);
  const columns: TableColumn[] = [
    { title: 'Gene' },
    { title: 'Highest in' },
    { title: 'Weight', format: 'number' },
  ];
  const footnotes = [
    "Weight is the length of the gene's coefficients, per standard deviation of its expression.",
  ];
  if (resampling) {
    columns.push({ title: 'Selected in resamples', format: 'percent' });
    footnotes.push(
      `From ${counted(resampling.count, 'bootstrap resample')} with the same settings. A gene ` +
        'that is related to the outcome in these samples by chance is often selected again, so this shows stability and not significance.',
    );
  }
  return {
    type: 'table',
    id: 'signature-genes',
    title: 'Genes',
    columns,
    rows: [...signature, ...runnersUp],
    footnotes,
  };
}

function membershipSection(result: Shown): Section {
  const { ids, labels, probabilities } = result.fit.groups;
  const { withOutcome } = result.fit.details;
  const agreement =
    labels.filter((label, sample) => label === argMax(rowOf(withOutcome, sample)) + 1).length /
    labels.length;
  const chances = (basis: string) =>
    subtypeNames(result).map((name): TableColumn => ({
      title: `${name}, ${basis}`,
      format: 'percent',
    }));
  const blocks: Block[] = [
    paragraph(
      result.fit.model.score
        ? `A sample’s subtype is the range that its gene score falls in. Its probabilities (π) say how clear of the cuts it is, given how far scores move when samples are left out of the fit. Weighing each sample’s own outcome too (w) gives the same subtype for ${formatPercent(agreement)} of samples; do not report or test those.`
        : 'A sample’s subtype comes from its genes alone (π), as a new patient’s would. While it is fitted, the model also ' +
            `weighs each sample’s own outcome (w), and the two point to the same subtype for ${formatPercent(agreement)} of samples. ` +
            'Those with the outcome can simply repeat it, so do not report or test them.',
    ),
    {
      type: 'table',
      id: 'subtype-probabilities',
      title: 'Probabilities without and with the outcome',
      columns: [
        { title: 'Sample', format: 'id' },
        ...chances('genes alone'),
        ...chances('with outcome'),
      ],
      rows: ids.map((id, sample) => [
        id,
        ...rowOf(probabilities, sample),
        ...rowOf(withOutcome, sample),
      ]),
    },
  ];
  return { id: 'probabilities', title: 'Probabilities', blocks };
}

function gridSection({ fit, options }: Shown): Section {
  const { grid, tuning } = fit.details;
  const isScore = grid[0].bic === null;
  const isShown = ({ k, lambda, refitted }: GridCell) =>
    (isScore || k === fit.k) && lambda === tuning?.lambda && refitted === tuning.refitted;
  const points = grid.map((cell) => ({
    series: [
      isScore ? 'One score' : `${cell.k} subtypes`,
      cell.refitted && 'refitted',
      isDiffuse(options, cell.mixing) && 'mostly ridge',
    ]
      .filter(Boolean)
      .join(', '),
    dashed: cell.refitted,
    category: isDiffuse(options, cell.mixing) ? 0 : cell.k - 1,
    setting: cell.lambda * cell.mixing,
    gain: cell.gain,
    chosen: isShown(cell),
  }));
  const table: ResultTable = {
    type: 'table',
    id: 'tuning-table',
    title: isScore ? 'Penalties for the score' : 'Number of subtypes × penalty',
    columns: [
      { title: 'Subtypes', format: 'integer' },
      { title: 'Penalty', format: 'number' },
      { title: 'Share that drops genes', format: 'number' },
      { title: 'Refitted' },
      { title: 'Genes', format: 'integer' },
      { title: 'Gain from the genes', format: 'number', decimals: 1 },
      { title: 'BIC before any refit', format: 'number', decimals: 1 },
      { title: 'Shown' },
    ],
    rows: grid.map((cell) => [
      isScore ? null : cell.k,
      cell.lambda,
      cell.mixing,
      cell.refitted ? 'Yes' : 'No',
      cell.genes,
      cell.gain,
      cell.bic,
      isShown(cell) ? 'Yes' : '',
    ]),
    footnotes: [
      isScore
        ? 'A short list of genes, or a refit, is preferred only when it gains more than one standard error.'
        : 'More subtypes, or a refit, are preferred only when they gain more than one standard error. BIC is not used to choose.',
    ],
  };
  return {
    id: 'tuning',
    title: 'Settings tried',
    blocks: [
      tuningFigure(points, {
        label: 'Penalty × its share that drops genes',
        log: true,
        reversed: true,
      }),
      table,
    ],
  };
}

export function sections(result: Shown): Section[] {
  const { fit } = result;
  const signature = (): Section => ({
    id: 'signature',
    title: 'Signature',
    blocks: [signatureHeatmap(result), geneTable(result)],
  });
  return [
    outcomeSection(result),
    ...(fit.details.rows.length > 0 ? [signature(), membershipSection(result)] : []),
    ...effectsSections(result, fit.details.resampling?.effectRanges),
    ...(fit.details.grid.length > 0 ? [gridSection(result)] : []),
  ];
}
