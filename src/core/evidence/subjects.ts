import type { Run } from '../analysis/run';
import type { MatrixData } from '../data/dataset';
import { selectTableRows, type Column, type Table } from '../data/table';
import { readVisits, visitOptionsOf, visitTable, type Visits } from '../data/visits';
import { withYesNoAsNumbers } from '../data/visits/measure-types';
import type { Random } from '../numeric/random';
import { indices } from '../numeric/vector';
import { positionsOf } from './features';

const PATIENT_NAME =
  /^(patient|subject|donor|participant|individual|person|pt)[\s._-]*(id|no|number|code)?$/i;

export function namesPatients(column: Column): boolean {
  return PATIENT_NAME.test(column.name);
}

/** Each sample's patient, from a column such as "patient_id"; otherwise the sample itself. */
export function patientsOf({ matrix, clinical }: MatrixData): {
  patients: string[];
  /** The column, when it shows that some patients have several samples. */
  repeatedIn: string | null;
} {
  const column = clinical?.columns.slice(1).find(namesPatients);
  const patients = matrix.sampleIds.map((id, at) => column?.cells[at] ?? `sample ${id}`);
  const distinct = new Set(patients).size;
  // With only a few values, a column called "patient" says who is a patient and who a control.
  if (!column || distinct === patients.length || distinct < 5) {
    return { patients: matrix.sampleIds, repeatedIn: null };
  }
  return { patients, repeatedIn: column.name };
}

/** A patient's samples resemble each other, which a test would mistake for structure. */
export function oneSamplePerPatient(data: MatrixData, random: Random): number[] {
  const { patients } = patientsOf(data);
  const shuffled = random.shuffle(indices(patients.length));
  return [...new Map(shuffled.map((at) => [patients[at], at])).values()].sort((a, b) => a - b);
}

/** The visits behind a result whose method takes the shared visit options. */
export function visitsBehind({ data, options }: Run): Visits | null {
  if (typeof options.subject !== 'string' || !Array.isArray(options.value)) return null;
  // Sequences of events name the same columns, but are not visits with times and measurements.
  if (!('repeatedVisits' in options)) return null;
  const reading = visitOptionsOf(options);
  // The method has accepted these data, so any repeated times are sound, as in a diary's two periods.
  const repeatedVisits = reading.repeatedVisits ?? 'keep';
  return readVisits(
    withYesNoAsNumbers(data, reading.value),
    { ...reading, repeatedVisits },
    { severalMeasures: 'any' },
  );
}

/** Who the result is about. */
export function idsOf(run: Run): string[] {
  const { data, fit } = run;
  if (fit.groups) return fit.groups.ids;
  const subjects = visitsBehind(run)?.ids;
  const member = fit.biclusters?.[0]?.samples[0]?.id;
  if (subjects && (member === undefined || subjects.includes(member))) return subjects;
  return data.shape === 'matrix' ? data.matrix.sampleIds : [];
}

/** The clinical table and each id's row in it (its first visit, or −1). */
function clinicalRows(run: Run, ids: string[]): { table: Table; rows: number[] } | null {
  const { data, options } = run;
  if (run.fit.groups?.memberNoun) return null;
  const visits = visitsBehind(run);
  if (visits && visits.ids.some((id) => id === ids[0])) {
    const rows = positionsOf(ids, visits.ids).map((at) => visits.rows[visits.offsets[at]] ?? -1);
    return { table: visitTable(data, String(options.subject)), rows };
  }
  if (data.shape === 'matrix') {
    return data.clinical && { table: data.clinical, rows: positionsOf(ids, data.matrix.sampleIds) };
  }
  const holdsIds = ({ cells }: Column) => !positionsOf(ids, cells).includes(-1);
  const named = data.table.columns.filter(({ name }) => name === options.subject);
  const subject = [...named, ...data.table.columns].find(holdsIds);
  if (!subject) return null;
  const firstRows = positionsOf(ids, subject.cells.toReversed());
  const rows = firstRows.map((fromEnd) => subject.cells.length - 1 - fromEnd);
  return { table: visitTable(data, subject.name), rows };
}

/** One row per id of the result, in its order: a sample's row, or a subject's at baseline. */
export function baselineTable(run: Run): Table | null {
  const source = clinicalRows(run, idsOf(run));
  if (!source) return null;
  const table = selectTableRows(source.table, source.rows);
  const columns = table.columns.map((column) => ({
    ...column,
    cells: column.cells.map((cell) => cell ?? null),
  }));
  return { ...table, columns };
}

export function groupNoun({ method }: Run): string {
  return method.groupNoun ?? 'Group';
}

/** "groups", "classes", "subtypes". */
export function groupNouns(run: Run): string {
  const noun = groupNoun(run).toLowerCase();
  return noun.endsWith('s') ? `${noun}es` : `${noun}s`;
}
