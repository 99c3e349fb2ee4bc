// Starts a suite's program, for one test or for several.
import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import { readBytes } from "../../support/files/files.js";
import type { BuiltSuite, Platform, TestCase } from "../model/suite.js";
import { versionOf } from "../steps/stamps.js";
import { isCutPointer } from "./hardware.js";
import { execute, type Execution } from "./process.js";
import { type Order, VALGRIND_STATUS } from "./verdict.js";

export interface RunOptions {
  platform: Platform;
  timeoutSeconds: number;
  valgrind: boolean;
  printCalls: boolean;
}

/** As in runtime/runner/main.c. */
const ORDER = { marker: "\x1eobjmock-order:", bytes: 256 };
const VALGRIND_SLOWDOWN = 10;

/**
 * The system puts the program, its stack and its heap at random addresses, so by chance a register may have the lower
 * half of one. The runner then takes it for a pointer that was cut, and lets it crash.
 * Only a real one does so every time.
 */
const RUNS_TO_BE_SURE = 4;

interface ProgramRun {
  execution: Execution;
  order: Order;
  /** By `performance.now`. */
  started: number;
}

export async function startProgram(
  suite: BuiltSuite,
  tests: TestCase[],
  options: RunOptions,
  /** For --fail-each: the last test runs once for each of these, with the call of that number failing. */
  failingCalls?: number[],
): Promise<ProgramRun> {
  for (let count = 1; ; count++) {
    const run = await startOnce(suite, tests, options, failingCalls);
    if (!run.execution.records.some(isCutPointer) || count === RUNS_TO_BE_SURE) return run;
  }
}

async function startOnce(
  suite: BuiltSuite,
  tests: TestCase[],
  options: RunOptions,
  failingCalls: number[] | undefined,
): Promise<ProgramRun> {
  const started = performance.now();
  const { platform, valgrind, printCalls } = options;
  const seconds = options.timeoutSeconds * (valgrind ? VALGRIND_SLOWDOWN : 1);
  const runNumber = Math.floor(Math.random() * 1e9);
  const orderFor = (some: TestCase[]): string =>
    `${Math.ceil(seconds * 1000)} ${Number(printCalls)} ${runNumber} ${choiceOf(suite, some)}`;
  const withFailure = (call: number): string =>
    `!${call} ${Number(suite.sharesProcess ?? false)} ${orderFor(tests)}`;
  const orders = failingCalls
    ? failingCalls.map(withFailure)
    : suite.sharesProcess
      ? [orderFor(tests)]
      : tests.map((test) => orderFor([test]));
  const checker = valgrind
    ? ["valgrind", "-q", "--leak-check=full", `--error-exitcode=${VALGRIND_STATUS}`]
    : [];
  const copy = platform.runner && programWithOrder(suite, tests[0]!, orders[0]!);
  const command = copy
    ? withProgram(platform.runner!, copy)
    : [...checker, path.resolve(suite.program), ...orders];

  const limits = { seconds, isRemote: copy !== undefined, tests: tests.length };
  const execution = await execute(command, limits).catch((error: Error) => {
    throw new Refusal(
      `cannot run it: ${error.message}`,
      "check that it is executable; a program for another CPU needs --runner",
      command[0],
    );
  });
  if (copy) fs.rmSync(copy, { force: true });
  if (versionOf(suite.program) !== suite.version) {
    const remedy = "give each run that has flags of its own a --build-dir of its own";
    throw new Refusal("another run has built it again while its tests were running", remedy, suite.program);
  }
  return { execution, order: { seconds, runNumber }, started };
}

/** The part of an order that says which tests to run: one name, or ranges of places. */
export function choiceOf({ sharesProcess, cases }: BuiltSuite, tests: TestCase[]): string {
  if (!sharesProcess) return tests[0]!.name;
  const places = new Set(tests.map((test) => cases.indexOf(test)));
  const firsts = [...places].filter((place) => !places.has(place - 1));
  const lasts = [...places].filter((place) => !places.has(place + 1));
  return `#${firsts.map((first, index) => `${first}-${lasts[index]},`).join("")}`;
}

/** A board takes no arguments, so it gets a copy of the program that says which test to run. */
export function programWithOrder(suite: BuiltSuite, test: TestCase, order: string): string {
  const bytes = readBytes(suite.program);
  const start = bytes.indexOf(ORDER.marker + "\0".repeat(ORDER.bytes - ORDER.marker.length));
  if (start < 0 || Buffer.byteLength(ORDER.marker + order) >= ORDER.bytes) {
    throw new Refusal(
      `the name of the test ${test.name} does not fit in the program`,
      "give it a name of under 200 characters",
      suite.test,
    );
  }
  bytes.write(order, start + ORDER.marker.length);
  const copy = path.resolve(
    suite.folder,
    `line-${test.line}-${suite.cases.indexOf(test)}-${process.pid}.elf`,
  );
  fs.writeFileSync(copy, bytes, { mode: 0o755 });
  return copy;
}

export function withProgram(runner: string[], program: string): string[] {
  return runner.some((word) => word.includes("{}"))
    ? runner.map((word) => word.replaceAll("{}", () => program))
    : [...runner, program];
}
