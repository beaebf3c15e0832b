import { readFileSync } from 'node:fs';
import type { Run } from '@core/analysis/run';
import { paragraph } from '@core/analysis/sections';
import { readGeneSets } from '@core/data/read';
import { enrich, parseBundledGeneSets, type Enrichment } from '@core/evidence';
import type { FileRef } from '../../host/specs';
import { withFiles, type FilePaths } from './sources';

export interface SetSource {
  /** A GMT file; without it, the bundled sets. */
  geneSets?: FileRef;
  /** The path of the bundle, whose gene names serve a GMT file too. */
  bundledSets: string;
}

export function enrichFrom(
  run: Run,
  { geneSets, bundledSets }: SetSource,
  paths: FilePaths,
): Enrichment {
  const { sets, aliases, credit } = parseBundledGeneSets(readFileSync(bundledSets));
  const own = geneSets && withFiles(paths, (open) => readGeneSets(open.file(geneSets)));
  const enrichment = enrich(run, own ?? sets, { ...aliases, coversSets: !own });
  const source = geneSets ? `The gene sets are those of ${geneSets.name}.` : credit;
  enrichment.section.blocks.push(paragraph(source, 'note'));
  enrichment.section.methods += ` ${source}`;
  return enrichment;
}
