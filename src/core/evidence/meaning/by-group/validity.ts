// Whether a grouping may be tested against an outcome at all, and through which labels.
import type { Checks, Run } from '../../../analysis/run';
import { outcomeColumns } from '../../../data/outcome';
import type { Table } from '../../../data/table';
import { counted } from '../../../data/text';
import { idsOf, patientsOf, visitsBehind } from '../../subjects';
import { columnsInFit, isOutcomeGuided, SAVED_GROUPS } from '../variables';
import type { ComparisonOptions } from './options';

/** Where the groups come from: a fit with its checks, if any, or a saved model applied to new data. */
export interface Provenance {
  checked?: Checks['columns'];
  newCohort?: {
    sawOutcome: boolean;
    /** The ids that the model was fitted to; absent when it keeps no record. */
    trained?: string[];
  };
}

export interface Validity {
  /** Why no test would be valid; null when one would. */
  descriptive: string | null;
  /** In place of the result's own, with 0 for those to leave out. */
  labels?: number[];
  areHeldOut?: boolean;
  cautions: string[];
}

const SAW_OUTCOME =
  'Descriptive only: an outcome went into the fit, and groups that have seen an outcome separate it even in noise.';
const HELD_OUT =
  'An outcome went into the fit, so each patient is placed here by a model that never saw them (the held-out labels). Those models share training patients, which makes these p-values and intervals somewhat too small: the held-out test of the verdict, or a new cohort, is the stricter evidence.';
const NO_RECORD =
  'This model has seen an outcome and keeps no record of its training patients. These tests are valid only if none of them is among these.';

function ofGuidedFit(run: Run, { checked }: Provenance): Validity {
  // Held-out labels from whole trajectories would still look ahead.
  const canHoldOut = run.method.checks.kind === 'held-out' && !visitsBehind(run);
  const labels = canHoldOut ? checked?.groupHeldOut?.map(Number) : undefined;
  if (!labels?.some((label) => label > 0)) {
    const way =
      canHoldOut && !checked
        ? 'Run the checks and ask again, to test labels from models that never saw the patient.'
        : 'To test them, apply the model to a new cohort.';
    return { descriptive: `${SAW_OUTCOME} ${way}`, cautions: [] };
  }
  return { descriptive: null, labels, areHeldOut: true, cautions: [HELD_OUT] };
}

function ofNewCohort(
  run: Run,
  { sawOutcome, trained }: NonNullable<Provenance['newCohort']>,
): Validity {
  if (!sawOutcome) return { descriptive: null, cautions: [] };
  if (!trained) return { descriptive: null, cautions: [NO_RECORD] };
  const [seen, ids] = [new Set(trained), idsOf(run)];
  const labels = run.fit.groups?.labels.map((label, at) => (seen.has(ids[at]) ? 0 : label));
  const leftOut = `Left out ${counted(seen.size, 'sample')} that the model was fitted to.`;
  return { descriptive: null, labels, cautions: seen.size > 0 ? [leftOut] : [] };
}

export function validityOf(
  run: Run,
  table: Table | null,
  options: ComparisonOptions,
  provenance: Provenance,
): Validity {
  const names = outcomeColumns(options);
  if (table?.columns.some(({ name, isSavedGroups }) => isSavedGroups && names.includes(name))) {
    return { descriptive: SAVED_GROUPS, cautions: [] };
  }
  // A guiding outcome places no held-out or new patient, but a feature or a measurement does.
  const unguided = { ...run.options, outcome: null, survival: [], censoredTime: null };
  const placing = columnsInFit({ ...run, options: unguided });
  if (names.some((name) => placing.has(name))) return { descriptive: SAW_OUTCOME, cautions: [] };
  if (provenance.newCohort) return ofNewCohort(run, provenance.newCohort);
  return isOutcomeGuided(run) ? ofGuidedFit(run, provenance) : { descriptive: null, cautions: [] };
}

/** A patient's several samples share one outcome, which then counts several times. */
export function repeatedSamples(run: Run): string | null {
  const column =
    run.data.shape === 'matrix' && !visitsBehind(run) && patientsOf(run.data).repeatedIn;
  return column
    ? `"${column}" shows that some patients gave several samples. Each sample counts as a patient here, so p-values and intervals are too small. Keep one sample for each patient before you report them.`
    : null;
}
