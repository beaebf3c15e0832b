import { InputError } from '../errors';
import type { OptionValues } from '../options';
import { tableOf, textColumn } from '../table';
import { Context } from './context';
import { adat } from './formats/adat';
import { cls } from './formats/cls';
import { gct } from './formats/gct';
import { geoSeriesMatrix } from './formats/geo';
import { geneSetsOf, gmt, type GeneSet } from './formats/gmt';
import { maxQuantMatrices } from './formats/maxquant';
import { maxQuantEvidence, maxQuantPeptideTable } from './formats/maxquant-evidence';
import { olinkLong, olinkWide } from './formats/olink';
import { cbioportal, featureCounts, plain } from './formats/plain';
import { platformOf } from './formats/platform';
import { redcap } from './formats/redcap';
import { headOf } from './layout';
import { openGrid } from './open';
import type { ByteSource, Reading, ReadRequest } from './types';

export { bytesSource } from './bytes';
export { readingOptions } from './options';
export type { GeneSet };

const FORMATS = [
  gct,
  geoSeriesMatrix,
  cls,
  featureCounts,
  adat,
  olinkWide,
  olinkLong,
  ...maxQuantMatrices,
  maxQuantEvidence,
  maxQuantPeptideTable,
  cbioportal,
  redcap,
  gmt,
];

export function readData(source: ByteSource, request: ReadRequest): Reading {
  const context = new Context(source.name, request.choices, request.onProgress);
  context.forAnalysis = request.forAnalysis ?? false;
  const grid = openGrid(context, source);
  const file = { context, grid, head: headOf(context, grid), request };
  const format = FORMATS.find((candidate) => candidate.recognises(file)) ?? plain;
  const content = format.read(file);
  const { understood, offers, warnings } = context;
  const description = format.description ?? grid.description;
  const about = { format: format.id ?? grid.format, description, understood, offers, warnings };
  const reading: Reading =
    'table' in content
      ? { ...about, shape: 'table', ...content }
      : { ...about, shape: 'matrix', ...content };
  if (request.as === 'auto' || request.as === reading.shape) return reading;
  const needed =
    request.as === 'matrix' ? 'a matrix of measurements' : 'a table with one row per record';
  throw new InputError(
    'wrong-shape',
    `${source.name} (${description}) is not ${needed}. Choose another file.`,
  );
}

/** The sets of a GMT file. */
export function readGeneSets(source: ByteSource): GeneSet[] {
  const context = new Context(source.name, { delimiter: 'tab' });
  return geneSetsOf(context, openGrid(context, source));
}

/** The gene symbol of each probe in a platform's annotation table. */
export function readPlatform(source: ByteSource, choices: OptionValues): Map<string, string> {
  const context = new Context(source.name, choices);
  return platformOf(context, openGrid(context, source));
}

/** The same as a table of two columns, to show how the file was understood. */
export function previewPlatform(source: ByteSource, choices: OptionValues): Reading {
  const context = new Context(source.name, choices);
  const grid = openGrid(context, source);
  const symbols = platformOf(context, grid);
  const columns = [
    textColumn('Probe', [...symbols.keys()]),
    textColumn('Gene', [...symbols.values()]),
  ];
  const { understood, offers, warnings } = context;
  const about = {
    format: grid.format,
    description: grid.description,
    understood,
    offers,
    warnings,
  };
  return { ...about, shape: 'table', table: tableOf(source.name, columns) };
}
