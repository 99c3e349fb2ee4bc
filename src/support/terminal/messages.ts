import { Refusal, UsageError } from "../errors.js";
import { systemRefusal } from "../files/files.js";

export const EXIT = { done: 0, refused: 1, usage: 2 } as const;

export function say(file: string, level: "warning" | "error", message: string, remedy: string): void {
  process.stderr.write(`${file}: ${level}: ${message}\n  ${remedy}\n`);
}

/** Prints the error, and returns the exit status that it calls for. */
export function reportError(error: unknown, file = "objmock"): number {
  if (error instanceof Refusal) {
    say(error.file ?? file, "error", error.message, error.remedy);
    return error instanceof UsageError ? EXIT.usage : EXIT.refused;
  }
  const { syscall, path } = (error ?? {}) as NodeJS.ErrnoException;
  if (syscall) return reportError(systemRefusal(syscall, path ?? "standard input or output", error));
  if (process.env.OBJMOCK_DEBUG) console.error(error);
  const message = error instanceof Error ? error.message : String(error);
  say(
    file,
    "error",
    `internal error: ${message}`,
    "this is a bug in objmock: please report it, with the output of a run with OBJMOCK_DEBUG=1",
  );
  return EXIT.refused;
}

export function fail(status: number): void {
  process.exitCode = Math.max(status, Number(process.exitCode ?? 0));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
