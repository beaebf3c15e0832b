// Which way round a matrix is.
import { looseId } from '../id-rules';
import { quote, type Context } from './context';
import type { Layout } from './layout';
import {
  describesSamples,
  FEATURE_ID,
  labelsSamples,
  namesAssaySummary,
  namesEitherSide,
  namesFeatures,
  namesSamples,
  SAMPLE_ID,
  shareOf,
  simplified,
  stemOf,
} from './names';
import { looksNumeric } from './numbers';

/** With fewer rows than this, a pattern among them could be chance. */
export const FEWEST_JUDGED = 20;
const CONDITION =
  /(^|[^a-z])(ctl|ctrl|control|wt|ko|rep|veh|vehicle|dmso|mock|sham|healthy|tumou?r|normal|(un)?treated|trt)([^a-z]|$)/i;
const SAMPLE_STEM = /^(|s|p|pt|pat|id|case|sub|subj|obs|row|cell|mouse|rat|donor)$/;
const UNIPROT = /^([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d([A-Z][A-Z\d]{2}\d){1,2})$/;
const FEWEST_IN_SERIES = 4;

/** Samples tend to be numbered in a few series, while genes have names of their own. */
function isSeries(ids: string[]): boolean {
  return new Set(ids.map(stemOf)).size <= ids.length / 2;
}

/** A second row of names that holds accessions, or a row of detection limits, describes columns. */
function signOfFeaturesAcross({ sample }: Layout, down: string[]): string | null {
  const isAccession = (cell: string) => UNIPROT.test(cell) || FEATURE_ID.test(cell);
  const accessions = sample
    .slice(0, 6)
    .find(
      ({ cells }) =>
        shareOf(cells.slice(1, 200).map(String), isAccession) > 0.6 && cells.length > 3,
    );
  if (accessions) return `row ${accessions.line} names the features`;
  const limits = down.slice(-6).find((label) => namesAssaySummary(label));
  return limits === undefined ? null : `there is a row called ${quote(limits)}`;
}

/**
 * What columns such as "age" or "class" say. One name is not enough where the ids point the other
 * way, and "class" or "cluster" can as well describe a feature.
 */
function signFromColumnNames(context: Context, across: string[], down: string[]): string | null {
  const telling = across.filter(describesSamples);
  if (telling.length === 0) return null;
  const measured = across.filter((name) => !describesSamples(name));
  const areNumberedSamples = (ids: string[]) =>
    shareOf(ids, (id) => /\d/.test(id) && SAMPLE_STEM.test(simplified(stemOf(id)))) > 0.8;
  const hasConditions = shareOf(measured, (name) => CONDITION.test(name)) >= 1 / 3;
  const seriesAcross = measured.length >= FEWEST_IN_SERIES && isSeries(measured);
  const seriesDown =
    isSeries(down) && shareOf(down, (id) => /^[\p{L}_ .-]*[\d_.-]+$/u.test(id)) > 0.8;
  const samplesAcross = areNumberedSamples(measured) || (hasConditions && seriesAcross);
  const sure = telling.filter((name) => !namesEitherSide(name));
  if (sure.length === 0 && samplesAcross && !areNumberedSamples(down) && !seriesDown) return null;
  const idsAgree = areNumberedSamples(down) || (seriesDown && !seriesAcross && !hasConditions);
  if (sure.length > 1 || (!samplesAcross && (sure.length > 0 || idsAgree)))
    return `there is a column called ${quote(sure[0] ?? telling[0])}`;
  const message =
    `${context.name} has a column ${quote(telling[0])}, which could describe samples or features. ` +
    `Say whether the samples are in rows (${quote(down[0])}) or in columns (${quote(measured[0] ?? '')}).`;
  throw context.question('which-way-round', message, 'samplesIn');
}

/** Why the samples seem to be in rows, or null when nothing shows it. */
function signOfSamplesInRows(
  context: Context,
  layout: Layout,
  idColumn: number | null,
  known: readonly string[],
): string | null {
  if (idColumn === null) return null;
  const across = layout.names.filter((_, at) => at !== idColumn).slice(0, 5000);
  const down = layout.sample.map(({ cells }) => String(cells[idColumn] ?? ''));
  const knownIds = new Set(known.map(looseId));
  const [knownAcross, knownDown] = [across, down].map((ids) =>
    shareOf(ids, (id) => knownIds.has(looseId(id))),
  );
  const corner = layout.names[idColumn];
  // Gene numbers can equal patient numbers by chance, so a column called "gene" outweighs them.
  const byChance = namesFeatures(corner) && down.every(looksNumeric);
  if (knownDown > knownAcross && knownDown >= 0.3 && !byChance)
    return 'their ids are in the clinical table';
  if (knownAcross >= 0.3) return null;
  const mostly = (ids: string[], pattern: RegExp) => shareOf(ids, (id) => pattern.test(id)) > 0.5;
  if (mostly(across, SAMPLE_ID) || mostly(down, FEATURE_ID)) return null;
  if (mostly(down, SAMPLE_ID)) return `${quote(down[0])} looks like a sample`;
  if (mostly(across, FEATURE_ID)) return 'the column names look like features';
  const described = signOfFeaturesAcross(layout, down);
  if (described) return described;
  if (namesFeatures(corner) || labelsSamples(down[0] ?? '')) return null;
  // Xena and others write "sample" in the corner to name the first row, not the first column.
  if (namesSamples(corner) && down.length >= FEWEST_JUDGED && !isSeries(down) && isSeries(across)) {
    const message =
      `${context.name} calls its first column ${quote(corner)}, but entries such as ` +
      `${quote(down[0])} look more like features. Say whether the samples are in rows or columns.`;
    throw context.question('which-way-round', message, 'samplesIn');
  }
  if (namesSamples(corner)) return `there is a column called ${quote(corner)}`;
  return signFromColumnNames(context, across, down);
}

export function chooseOrientation(
  context: Context,
  layout: Layout,
  idColumn: number | null,
  known: readonly string[],
): 'rows' | 'columns' {
  if (context.choices.samplesIn) return context.choices.samplesIn;
  const sign = signOfSamplesInRows(context, layout, idColumn, known);
  if (sign) context.warn(`each row was read as a sample, because ${sign}.`);
  return sign ? 'rows' : 'columns';
}
