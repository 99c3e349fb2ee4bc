// Runs the user's compiler. Commands are lists of words, and no shell ever splits or expands them.
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import type { Readable } from "node:stream";
import { Refusal } from "../support/errors.js";
import { LIMITS, pastLimit } from "../support/limits.js";
import { splitWords } from "../support/shell-words.js";
import { deferSignals, endWithUs, isOwnProcess, pendingSignals } from "../support/signals.js";
import { startThroughShell } from "./starter.js";

export interface CompilerRun {
  status: number;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  input?: string;
  folder?: string | undefined;
  /** Variables on top of our own. */
  environment?: Record<string, string> | undefined;
}

const MOST_ERROR_LINES = 12;

/** `cc` may hold flags or a launcher, as Make's CC may. A path with spaces needs no quotes. */
export function compilerCommand(cc: string | undefined): string[] {
  const text = cc ?? (process.env.CC || "cc");
  const words = text.includes("/") && fs.existsSync(text) ? [text] : splitWords(text);
  if (words.length === 0) throw new Refusal("the compiler's name is empty", "name one with --cc");
  return words;
}

let startsMany = false;

/** For a command that will run the compiler often. */
export function expectManyRuns(): void {
  startsMany = isOwnProcess();
}

export async function runCompiler(command: string[], options: RunOptions = {}): Promise<CompilerRun> {
  const isPlain = options.input === undefined && (options.folder ?? process.cwd()) === process.cwd();
  const finished = startsMany && isPlain ? await startThroughShell(command, options.environment) : undefined;
  if (!finished) return runDirectly(command, options);
  await pendingSignals();
  return { status: finished.status, stdout: asText(finished.stdout), stderr: asText(finished.stderr) };
}

function asText(bytes: Buffer): string {
  return bytes.toString().replace(/\r?\n$/, "");
}

/** On plain `spawn`, because execa takes as long to load and set up as a header takes to preprocess. */
function runDirectly([program = "", ...args]: string[], options: RunOptions): Promise<CompilerRun> {
  return new Promise((resolve, reject) => {
    deferSignals();
    const detached = isOwnProcess();
    const env = options.environment && { ...process.env, ...options.environment };
    const child = spawn(program, args, { cwd: options.folder, env, detached });
    // With SIGTERM a compiler removes its own temporary files.
    if (detached) endWithUs(child, "SIGTERM");

    let size = 0;
    const collect = (stream: Readable): (() => string) => {
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size <= LIMITS.textBytes) return void chunks.push(chunk);
        stream.destroy();
        reject(pastLimit("textBytes", `the output of ${program}`));
      });
      return () => asText(Buffer.concat(chunks));
    };
    const [stdout, stderr] = [collect(child.stdout), collect(child.stderr)];
    child.on("error", (error: NodeJS.ErrnoException) => reject(cannotRun(program, error.code)));
    child.on("close", async (status) => {
      // Signals get their usual effect back before the caller starts on what may be a long job.
      await pendingSignals();
      resolve({ status: status ?? 1, stdout: stdout(), stderr: stderr() });
    });
    // A compiler that fails early does not read its input.
    child.stdin.on("error", () => undefined).end(options.input);
  });
}

function cannotRun(program: string, code: string | undefined): Refusal {
  const why = code === "ENOENT" ? "it is not installed, or not on the PATH" : `the system says ${code}`;
  return new Refusal(`cannot run the compiler ${program}: ${why}`, "install it, or name another compiler");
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

/** Runs the compiler with our own input and output, and returns its exit status. `edit` may change what it says. */
export async function runInForeground(
  [program = "", ...args]: string[],
  edit?: (stderr: string) => string,
): Promise<number> {
  const { execa } = await import("execa");
  const { exitCode, signal, code, stderr } = await execa(program, args, {
    stdio: ["inherit", "inherit", edit ? "pipe" : "inherit"],
    stripFinalNewline: false,
    reject: false,
  });
  if (exitCode === undefined && signal === undefined) throw cannotRun(program, code);
  if (edit) process.stderr.write(edit(String(stderr)));
  return exitCode ?? 128 + os.constants.signals[signal!];
}
