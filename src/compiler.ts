// Runs the user's compiler. Commands are lists of words, and never go through a shell.
import fs from "node:fs";
import { Refusal } from "./errors.js";
import { splitWords } from "./shell-words.js";

export interface CompilerRun {
  status: number;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  input?: string;
  folder?: string | undefined;
}

const MOST_OUTPUT_BYTES = 500_000_000;
const MOST_ERROR_LINES = 12;

/** `cc` may hold flags or a launcher, as Make's CC may. A path with spaces needs no quotes. */
export function compilerCommand(cc: string | undefined): string[] {
  const text = cc ?? (process.env.CC || "cc");
  const words = text.includes("/") && fs.existsSync(text) ? [text] : splitWords(text);
  if (words.length === 0) throw new Refusal("the compiler's name is empty", "name one with --cc");
  return words;
}

export async function runCompiler(
  [program = "", ...args]: string[],
  options: RunOptions = {},
): Promise<CompilerRun> {
  const { execa } = await import("execa");
  const result = await execa(program, args, {
    input: options.input ?? "",
    cwd: options.folder ?? process.cwd(),
    reject: false,
    maxBuffer: MOST_OUTPUT_BYTES,
  });
  if (result.exitCode === undefined && result.signal === undefined) throw cannotRun(program, result.code);
  return { status: result.exitCode ?? 1, stdout: result.stdout, stderr: result.stderr };
}

function cannotRun(program: string, code: string | undefined): Refusal {
  const why = code === "ENOENT" ? "it is not installed, or not on the PATH" : `the system says ${code}`;
  return new Refusal(`cannot run the compiler ${program}: ${why}`, "install it, or name another with --cc");
}

/** The start of what the compiler said, indented to stand under one of our messages. */
export function quoted({ stderr, status }: CompilerRun): string {
  const lines =
    stderr.trim() === ""
      ? [`(it said nothing, and exited with status ${status})`]
      : stderr.trim().split("\n");
  return lines
    .slice(0, MOST_ERROR_LINES)
    .map((line) => `\n    ${line}`)
    .join("");
}

/** A file name that no tool will take for an option. */
export function asArgument(file: string): string {
  return /^[-@]/.test(file) ? `./${file}` : file;
}

/** Runs the compiler with our own input and output, and returns its exit status. */
export async function runInForeground([program = "", ...args]: string[]): Promise<number> {
  const { execa } = await import("execa");
  const { exitCode, signal, code } = await execa(program, args, { stdio: "inherit", reject: false });
  if (exitCode === undefined && signal === undefined) throw cannotRun(program, code);
  return exitCode ?? 1;
}
