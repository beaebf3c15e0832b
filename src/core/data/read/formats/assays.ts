// What Olink's and SomaScan's exports share: a row per sample, with controls and quality flags.
import { counted, listed } from '../../text';
import { numberRepeats, repeated } from '../cells';
import { quote, type Context } from '../context';
import type { Layout } from '../layout';
import type { MatrixPlan } from '../matrix-plan';
import { simplified } from '../names';
import { finishMatrix, type MatrixReading, type MatrixRows } from '../read-matrix';
import type { OpenFile } from './format';

const CONTROL_TYPE = /control|ctrl|^(calibrator|qc|buffer|blank)$/i;
/** Olink's own names for its controls, for files that do not give each sample's type. */
const CONTROL_ID =
  /^(control[ _]sample|(sample|plate|negative)[ _]control|neg[ _]?ctrl|inter-?plate[ _]control|IPC(?![a-z]))/i;
/** An analyst's own column of this name can say "Control" of a healthy volunteer. */
const VENDOR_TYPE = /^(sample|calibrator|qc|buffer|blank|.+[ _]control|control)$/i;
const QUALITY_COLUMN = /^(qcwarning|sampleqc|rowcheck)$/;
const POOR_QUALITY = /^(warn|fail|flag|manual_warn)/i;

/** Whether these controls are to be analysed after all. Either way, they are named. */
export function keepsControls(context: Context, names: string[], noun: string): boolean {
  const { keepFlagged } = context.choices;
  if (names.length === 0) return keepFlagged;
  context.understood.keepFlagged = keepFlagged;
  const shown = listed([...new Set(names)].map(quote));
  context.warn(`${keepFlagged ? 'kept' : 'left out'} ${counted(names.length, noun)}: ${shown}.`);
  return keepFlagged;
}

function studySamples(context: Context, { ids, labels }: MatrixRows): boolean[] {
  const types = labels
    .find(({ name }) => simplified(name) === 'sampletype')
    ?.cells.map((cell) => String(cell));
  const isVendors = types?.some((type) => /^sample$/i.test(type));
  const hasControlType = (type = '') => VENDOR_TYPE.test(type) && CONTROL_TYPE.test(type);
  const isControl = (id: string, row: number) =>
    CONTROL_ID.test(id) || (isVendors && hasControlType(types?.[row]));
  const keepsAll = keepsControls(context, ids.filter(isControl), 'control sample');
  return ids.map((id, row) => keepsAll || !isControl(id, row));
}

/** A sample that bridges two plates is on both, under one id. */
function numberReruns(context: Context, rows: MatrixRows, keeps: boolean[]): void {
  const kept = [...rows.ids.keys()].filter((row) => keeps[row] && rows.ids[row] !== '');
  const ids = kept.map((row) => rows.ids[row]);
  const reruns = repeated(ids);
  if (reruns.length === 0) return;
  numberRepeats(ids).forEach((id, at) => (rows.ids[kept[at]] = id));
  context.warn(
    `found ${counted(reruns.length, 'sample')} measured more than once (${listed(reruns.map(quote))}), ` +
      `and numbered the later runs, as in ${quote(`${reruns[0]} (2)`)}. Leave out all but one run of each.`,
  );
}

function warnOfPoorQuality(context: Context, { ids, labels }: MatrixRows, keeps: boolean[]): void {
  const checks = labels.filter(({ name }) => QUALITY_COLUMN.test(simplified(name)));
  const flagged = ids.filter(
    (_, row) => keeps[row] && checks.some(({ cells }) => POOR_QUALITY.test(String(cells[row]))),
  );
  if (flagged.length === 0) return;
  context.warn(
    `kept ${counted(flagged.length, 'sample')} that ${quote(checks[0].name)} flags for quality: ` +
      `${listed(flagged.map(quote), 10)}. Consider leaving such samples out.`,
  );
}

export const isQualityColumn = (name: string): boolean => QUALITY_COLUMN.test(simplified(name));
export const isPoorQuality = (flag: string): boolean => POOR_QUALITY.test(flag);

/** `symbols` has one entry per column of the layout. */
export function finishAssays(
  { context, grid }: OpenFile,
  layout: Layout,
  plan: MatrixPlan,
  rows: MatrixRows,
  symbols?: string[],
): MatrixReading {
  const keeps = studySamples(context, rows);
  numberReruns(context, rows, keeps);
  warnOfPoorQuality(context, rows, keeps);
  return finishMatrix(context, grid, layout, plan, rows, { keeps, symbols });
}
