import { strToU8, zipSync } from 'fflate';
import { InputError } from '@core/data/errors';
import type { OptionValues } from '@core/data/options';
import type { HostApi } from '../../host/api';
import { inputsOf, type DataSpec } from '../../host/specs';
import { writeAtomically } from '../../storage/atomic';
import { BlobStore } from '../../storage/blobs';
import type { Manifest } from '../../storage/manifest';
import { readProjectFile, writeProjectFile, type OnDisk } from '../../storage/project-file';
import { extraFiles, type Extra } from './apply-model';
import { documentOf, filesOf, type Shown } from './present';
import { openShown, pathsIn, type Located } from './project-results';
import { simulateFiles, type SimulationRequest } from './simulation';
import { load } from './sources';

interface ExportOrder {
  store: string;
  source: Located | { extra: string };
  what: Parameters<HostApi['exportResult']>[0]['what'];
}

/** A result saved by an earlier version lists only the matched ids, and a note may name others. */
function openToExport(source: Located, maskIds = false): Shown {
  const shown = openShown(source);
  const { result } = shown;
  if (!maskIds || !result.spec.clinical || !source.record.notes) return shown;
  const { joinedIds = [] } = load(result.spec, pathsIn(source.store, inputsOf(result.spec)));
  const subjectIds = [...new Set([...result.subjectIds, ...joinedIds])];
  return { ...shown, result: { ...result, subjectIds } };
}

async function exportBytes({ store, source, what }: ExportOrder) {
  const subject =
    'extra' in source
      ? new BlobStore(store).get<Extra>(source.extra)
      : openToExport(source, what.maskIds);
  const allFiles = async () =>
    'document' in subject
      ? extraFiles(subject, what.maskIds)
      : (await filesOf(subject, what.maskIds)).files;
  switch (what.format) {
    case 'files': {
      const entries = Object.entries(await allFiles()).map(([name, text]) => [name, strToU8(text)]);
      return { name: 'results.zip', bytes: zipSync(Object.fromEntries(entries)) };
    }
    case 'model':
    case 'recipe': {
      const name = `${what.format}.json`;
      const text = (await allFiles())[name];
      if (text) return { name, bytes: strToU8(text) };
      const reason = what.maskIds ? 'while ids are replaced by numbers' : 'for this result';
      throw new InputError('not-exportable', `The ${what.format} cannot be saved ${reason}.`);
    }
    default: {
      const { exportDocument } = await import('../../export');
      return exportDocument('document' in subject ? subject.document : documentOf(subject), what);
    }
  }
}

/** Returns the name to offer the file under. */
export async function exportToFile(order: ExportOrder & { path: string }): Promise<string> {
  const { name, bytes } = await exportBytes(order);
  await writeAtomically(order.path, bytes);
  return name;
}

export async function simulateIntoStore(
  request: SimulationRequest & { store: string },
): Promise<{ spec: DataSpec; options: OptionValues }> {
  const blobs = new BlobStore(request.store);
  const { spec, options } = await simulateFiles(request, async (name, text) => ({
    ...(await blobs.add([strToU8(text)])),
    name: `simulated-${name}`,
  }));
  return { spec, options };
}

export function saveProject(request: {
  path: string;
  manifest: Manifest;
  store: string;
  replacing?: string | null;
}): Promise<string> {
  const { path, manifest, store, replacing } = request;
  return writeProjectFile(path, manifest, new BlobStore(store), replacing);
}

export function openProject(request: {
  path: string;
  name: string;
  store: string;
}): Promise<OnDisk> {
  return readProjectFile(request.path, request.name, new BlobStore(request.store));
}
