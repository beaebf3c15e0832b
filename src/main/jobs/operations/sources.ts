import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { addColumns } from '@core/data/added-columns';
import { selectCohort } from '@core/data/cohort';
import type { Dataset } from '@core/data/dataset';
import { mapInputs } from '@core/data/inputs';
import { loadDataset } from '@core/data/load';
import type { ByteSource, Loaded, SourceWithChoices } from '@core/data/read/types';
import type { DataSpec, FileRef, InputSpec } from '../../host/specs';
import { rememberLast } from './runtime';

/** Where each opened file lies, by id. */
export type FilePaths = Record<string, string>;

export interface Opener {
  file(file: FileRef): ByteSource;
  input(input: InputSpec): SourceWithChoices;
}

/** Opens files for `work`, and closes them after it. */
export function withFiles<Result>(paths: FilePaths, work: (open: Opener) => Result): Result {
  const descriptors: number[] = [];
  const file = ({ id, name }: FileRef): ByteSource => {
    const descriptor = openSync(paths[id], 'r');
    descriptors.push(descriptor);
    const { size } = fstatSync(descriptor);
    const read = (offset: number, length: number): Uint8Array => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      let filled = 0;
      while (filled < bytes.length) {
        const count = readSync(descriptor, bytes, filled, bytes.length - filled, offset + filled);
        if (count === 0) break;
        filled += count;
      }
      return bytes.subarray(0, filled);
    };
    return { name, size, read };
  };
  try {
    return work({ file, input: (input) => ({ source: file(input.file), choices: input.choices }) });
  } finally {
    for (const descriptor of descriptors) closeSync(descriptor);
  }
}

const lastLoaded = rememberLast<Loaded>();

/** All that decides what the files are read as. */
export function readingKey(spec: Omit<DataSpec, 'preparation'>): unknown[] {
  return [spec.shape, mapInputs(spec, (input) => input), spec.matching];
}

/** The files with any saved groups, before the conditions. */
export function loadWhole(
  spec: Omit<DataSpec, 'preparation'>,
  paths: FilePaths,
  onProgress?: (fraction: number) => void,
): Loaded {
  const { shape, matching, addedColumns } = spec;
  const loaded = lastLoaded(readingKey(spec), () =>
    withFiles(paths, (open) =>
      loadDataset({ ...mapInputs(spec, open.input), shape, matching, onProgress }),
    ),
  );
  const added = addColumns(loaded.data, addedColumns);
  return { ...loaded, data: added.data, warnings: [...loaded.warnings, ...added.warnings] };
}

export interface LoadedCohort extends Loaded {
  /** Before the conditions. */
  whole: Dataset;
  /** Whom each condition left out. */
  steps: string[];
}

/** `proven` conditions come from a fit to other data; see `selectCohort`. */
export function load(
  spec: Omit<DataSpec, 'preparation'>,
  paths: FilePaths,
  onProgress?: (fraction: number) => void,
  proven?: string[],
): LoadedCohort {
  const loaded = loadWhole(spec, paths, onProgress);
  const { data, steps, warnings } = selectCohort(loaded, spec.where, proven);
  return {
    ...loaded,
    data,
    whole: loaded.data,
    steps,
    warnings: [...loaded.warnings, ...warnings],
  };
}
