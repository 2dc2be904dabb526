import { InputError, messageOf } from '../../base/errors.ts';

/** Faults in the path that the user gave, as opposed to faults of the machine. */
const PATH_FAULTS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is a file, not a folder',
  EEXIST: 'a part of its path is a file, not a folder',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'its name is too long',
  EROFS: 'the file system is read-only',
  ERR_INVALID_ARG_VALUE: 'its name has a null character',
};

const SPACE_FAULTS: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than this system allows',
};

/** The code of a system error, such as `ENOENT`. */
export function codeOf(cause: unknown): string {
  return cause instanceof Error && 'code' in cause ? String(cause.code) : '';
}

export function isOutOfSpace(cause: unknown): boolean {
  return codeOf(cause) in SPACE_FAULTS;
}

function explain(what: string, cause: unknown): Error {
  const code = codeOf(cause);
  if (code in PATH_FAULTS) return new InputError(`${what}: ${PATH_FAULTS[code]}`, { cause });
  return Object.assign(new Error(`${what}: ${SPACE_FAULTS[code] ?? messageOf(cause)}`, { cause }), { code });
}

export function readError(path: string, cause: unknown): Error {
  return cause instanceof InputError ? cause : explain(`cannot read ${path}`, cause);
}

export function writeError(path: string, cause: unknown): Error {
  return explain(`cannot write ${path}`, cause);
}
