import { counted, listed } from '../../text';
import { quote } from '../context';
import { findLayout, layoutBelow, noData, type Layout, type SplitRow } from '../layout';
import { looksLikeMatrix, planMatrix, type MatrixPlan } from '../matrix-plan';
import { describesFeatures, labelsSamples, simplified } from '../names';
import { isWord, looksNumeric } from '../numbers';
import { finishMatrix, readMatrixRows, type MatrixReading } from '../read-matrix';
import { readTable } from '../read-table';
import { headerWith, type Format, type OpenFile } from './format';

/** Rows of labels between the column names and the values: a sample's class, a protein's accession. */
function annotationRows({ sample }: Layout, plan: MatrixPlan): SplitRow[] {
  const end = sample.findIndex(({ cells }) => {
    const label = plan.idColumn === null ? '' : String(cells[plan.idColumn]);
    if (
      plan.samplesIn === 'columns' ? labelsSamples(label) : label !== '' && describesFeatures(label)
    )
      return false;
    const values = plan.valueColumns.map((at) => cells[at] ?? '');
    return values.some(looksNumeric) || values.filter(isWord).length < 2;
  });
  return sample.slice(0, Math.max(0, end));
}

function readAsMatrix({ context, grid, request }: OpenFile, whole: Layout): MatrixReading {
  if (whole.sample.length === 0) throw noData(context);
  const plan = planMatrix(context, whole, request.knownSampleIds);
  const labels = plan.labelColumns
    .map((at) => whole.names[at])
    .filter(Boolean)
    .map(quote);
  if (labels.length > 0) {
    const use =
      plan.samplesIn === 'rows' ? 'clinical data, not as features' : 'annotation, not as samples';
    context.warn(`read ${counted(labels.length, 'column')} as ${use}: ${listed(labels, 10)}.`);
  }
  const annotations = annotationRows(whole, plan);
  if (annotations.length > 0) {
    const rows = `${counted(annotations.length, 'row')} of labels`;
    const done =
      plan.samplesIn === 'rows'
        ? `skipped ${rows} below the feature names`
        : `read ${rows} below the sample names as clinical data`;
    context.warn(`${done}, from row ${annotations[0].line}.`);
  }
  const layout = {
    ...whole,
    after: annotations.at(-1)?.line ?? whole.after,
    sample: whole.sample.slice(annotations.length),
  };
  const rows = readMatrixRows(context, grid, layout, plan);
  return finishMatrix(context, grid, layout, plan, rows, { annotations });
}

export const plain: Format = {
  recognises: () => true,
  read(file) {
    const { context, grid, head, request } = file;
    const layout = findLayout(context, grid, head);
    const isMatrix =
      request.as === 'auto' ? looksLikeMatrix(context, layout) : request.as === 'matrix';
    return isMatrix ? readAsMatrix(file, layout) : { table: readTable(context, grid, layout) };
  },
};

export const cbioportal: Format = {
  id: 'cbioportal',
  description: 'cBioPortal table',
  recognises: ({ head }) =>
    head[0].cells[0] === 'Hugo_Symbol' ||
    (String(head[0].cells[0]).startsWith('#') &&
      head.slice(0, 20).some(({ cells }) => cells.includes('PATIENT_ID'))),
  read: plain.read,
};

const COUNT_ANNOTATIONS = ['Geneid', 'Chr', 'Start', 'End', 'Strand', 'Length'];

export const featureCounts: Format = {
  id: 'featurecounts',
  description: 'featureCounts table',
  recognises: ({ head, request }) =>
    request.as !== 'table' && headerWith(head, COUNT_ANNOTATIONS) !== undefined,
  read({ context, grid, head }) {
    const layout = layoutBelow(head, headerWith(head, COUNT_ANNOTATIONS) ?? head[0]);
    const plan = planMatrix(context, layout);
    // The exon lists are long, and of no use here.
    plan.labelColumns = plan.labelColumns.filter(
      (at) => !COUNT_ANNOTATIONS.map(simplified).includes(simplified(layout.names[at])),
    );
    return finishMatrix(context, grid, layout, plan, readMatrixRows(context, grid, layout, plan));
  },
};
