import { InputError } from '@core/data/errors';
import type { Problem } from './host/api';

/** Carries a problem that arose in another process. */
export class ProblemError extends Error {
  constructor(
    readonly problem: Problem,
    /** The stack trace of an error that is our fault. */
    readonly trace?: string,
  ) {
    super(problem.message);
  }
}

const OUT_OF_MEMORY =
  /allocation failed|Maximum memory size|Unable to grow|Invalid typed array length/i;

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'does not exist. Check the name and the folder',
  EACCES: 'is not open to you. Check its permissions, or choose another place',
  EPERM: 'is not open to you. Close any program that is using it, or choose another place',
  EBUSY: 'is in use by another program. Close it there, and try again',
  EROFS: 'is on a read-only disk. Choose another place',
  ENOSPC: 'could not be written because the disk is full. Free some space, or choose another disk',
  EDQUOT: 'could not be written because your disk quota is used up. Free some space',
  EFBIG: 'is too large for that disk. Choose another disk',
  EISDIR: 'is a folder, where a file is needed',
  ENOTDIR: 'lies inside something that is not a folder. Check the path',
  EEXIST: 'is a file, where a folder is needed',
  ENAMETOOLONG: 'has too long a name. Choose a shorter one',
};

/** A session's folder, whose names would mean nothing to the analyst. */
const WORKING_FILE = /[\\/]sessions[\\/]\d+-[0-9a-f]{8}([\\/]|$)/;

/** Rewords the system's refusal to read or write `path`; any other error is returned as it is. */
export function asFileError(error: unknown, path?: string): unknown {
  const system: Partial<NodeJS.ErrnoException> = error instanceof Error ? error : {};
  const reason = FILE_ERRORS[system.code ?? ''];
  if (!reason) return error;
  const named = path ?? system.path ?? 'The file';
  if (!WORKING_FILE.test(named)) return new InputError('file-access', `${named} ${reason}.`);
  const message =
    system.code === 'ENOSPC'
      ? 'The disk is full, so Stratiscope cannot keep its working files. Free some space on the disk that holds your home folder, and try again.'
      : `One of Stratiscope's working files ${reason}.`;
  return new InputError('file-access', message);
}

export function toProblemError(thrown: unknown): ProblemError {
  const error = asFileError(thrown);
  if (error instanceof ProblemError) return error;
  if (error instanceof InputError) {
    const { code, message, remedy } = error;
    return new ProblemError({ code, message, ...(remedy && { remedy }) });
  }
  const cause = error instanceof Error ? error : new Error(String(error));
  if (cause instanceof RangeError && OUT_OF_MEMORY.test(cause.message)) {
    const message =
      'There was not enough memory for this. Keep fewer features, or close other programs, and try again.';
    return new ProblemError({ code: 'out-of-memory', message });
  }
  const message = `Stratiscope ran into a fault of its own, and your data are unharmed. (${cause.message})`;
  return new ProblemError({ code: 'internal', message }, cause.stack);
}
