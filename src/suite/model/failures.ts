// The functions that `--fail-each` makes fail, and how each one does.
import os from "node:os";
import { UsageError } from "../../support/errors.js";

export interface FailureRule {
  /** A name or a glob. */
  pattern: string;
  /** C for the result. Without it, the function is the C library's, and fails as its manual says. */
  value?: string;
}

/** What a call does to memory and files, as in runtime/failing/failing.h. Leaks are found by this. */
export type Effect =
  | "NONE"
  | "ALLOCATES"
  | "ALLOCATES_ITEMS"
  | "ALLOCATES_SECOND"
  | "ALLOCATES_TEXT"
  | "ALLOCATES_THROUGH"
  | "REALLOCATES_THROUGH"
  | "REALLOCATES"
  | "FREES"
  | "OPENS_STREAM"
  | "CLOSES_STREAM"
  | "OPENS_FILE"
  | "CLOSES_FILE";

export interface LibraryFunction {
  /** Absent if it is only watched. */
  failure?: { value: string; errno: number };
  effect: Effect;
}

/** The word for all of the C library's functions. */
export const LIBC = "libc";

const { ECONNRESET, EIO, EMFILE, ENOMEM } = os.constants.errno;

const failing = (
  names: string,
  value: string,
  errno: number,
  effect: Effect = "NONE",
): [string, LibraryFunction][] =>
  names.split(" ").map((name) => [name, { failure: { value, errno }, effect }]);
const watched = (names: string, effect: Effect): [string, LibraryFunction][] =>
  names.split(" ").map((name) => [name, { effect }]);

export const LIBRARY_FUNCTIONS = new Map([
  ...failing("malloc", "0", ENOMEM, "ALLOCATES"),
  ...failing("calloc", "0", ENOMEM, "ALLOCATES_ITEMS"),
  ...failing("aligned_alloc memalign", "0", ENOMEM, "ALLOCATES_SECOND"),
  ...failing("strdup strndup", "0", ENOMEM, "ALLOCATES_TEXT"),
  ...failing("realloc reallocarray", "0", ENOMEM, "REALLOCATES"),
  ...failing("posix_memalign", String(ENOMEM), 0, "ALLOCATES_THROUGH"),
  ...failing("asprintf vasprintf", "-1", ENOMEM, "ALLOCATES_THROUGH"),
  ...failing("getline getdelim __getdelim", "-1", ENOMEM, "REALLOCATES_THROUGH"),
  ...failing("mmap", "-1", ENOMEM),
  ...failing("fopen fdopen tmpfile opendir popen", "0", EMFILE, "OPENS_STREAM"),
  ...failing("fclose closedir pclose", "-1", EIO, "CLOSES_STREAM"),
  ...failing("open openat creat socket accept dup mkstemp", "-1", EMFILE, "OPENS_FILE"),
  ...failing("close", "-1", EIO, "CLOSES_FILE"),
  ...failing("pipe", "-1", EMFILE),
  ...failing("fread fwrite fgets", "0", EIO),
  ...failing(
    "fgetc getc fputc putc fputs fprintf vfprintf fscanf fflush fseek fseeko ftell ftello",
    "-1",
    EIO,
  ),
  ...failing(
    "read write pread pwrite lseek fsync ftruncate stat fstat lstat remove rename unlink mkdir",
    "-1",
    EIO,
  ),
  ...failing("send recv sendto recvfrom connect", "-1", ECONNRESET),
  ...watched("_Znwm _Znam _Znwj _Znaj", "ALLOCATES"),
  ...watched("free _ZdlPv _ZdaPv _ZdlPvm _ZdaPvm _ZdlPvj _ZdaPvj", "FREES"),
]);

/** Each item is `NAME=VALUE`, a function of the C library, or `libc`. */
export function parseFailureRules(items: string[]): FailureRule[] {
  return (items.length > 0 ? items : [""]).map((item) => {
    const [pattern = "", ...rest] = item.split("=").map((part) => part.trim());
    const value = rest.join("=");
    if (pattern !== "" && /^[-+~\w\s()|]+$/.test(value)) return { pattern, value };
    if (rest.length === 0 && (pattern === LIBC || LIBRARY_FUNCTIONS.get(pattern)?.failure))
      return { pattern };
    throw new UsageError(
      `--fail-each does not know how '${item}' fails`,
      `give the result that means failure, as in '${pattern || "flash_*"}=-1'`,
    );
  });
}
