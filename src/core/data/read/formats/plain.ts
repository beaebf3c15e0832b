import { counted, listed } from '../../text';
import { quote } from '../context';
import { findLayout, layoutBelow, noData, type Layout, type SplitRow } from '../layout';
import { looksLikeMatrix, planMatrix, type MatrixPlan } from '../matrix-plan';
import { labelsSamples } from '../names';
import { isWord, looksNumeric } from '../numbers';
import { finishMatrix, readMatrixRows, type MatrixReading } from '../read-matrix';
import { readTable } from '../read-table';
import { headerWith, type Format, type OpenFile } from './format';

/** Rows of labels between the sample names and the values, such as each sample's class. */
function annotationRows({ sample }: Layout, plan: MatrixPlan): SplitRow[] {
  if (plan.samplesIn === 'rows') return [];
  const end = sample.findIndex(({ cells }) => {
    if (plan.idColumn !== null && labelsSamples(String(cells[plan.idColumn]))) return false;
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
    context.warn(
      `read ${counted(annotations.length, 'row')} of labels below the sample names as clinical data, from row ${annotations[0].line}.`,
    );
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
    (String(head[0].cells[0]).startsWith('#') && headerWith(head, ['PATIENT_ID']) !== undefined),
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
      (at) => !COUNT_ANNOTATIONS.includes(layout.names[at]),
    );
    return finishMatrix(context, grid, layout, plan, readMatrixRows(context, grid, layout, plan));
  },
};
